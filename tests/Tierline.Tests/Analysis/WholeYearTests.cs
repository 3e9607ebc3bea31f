using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

/// <summary>
/// The study's one period is the mean of the year's two. With 20 MW more on the line it saves 20 x 40 in each of 1000
/// hours. In truth the line is idle at night, and by day it spares 20 MW of lost load, of 30 that would be shed.
/// </summary>
public sealed class WholeYearTests : Scratch
{
    private const double Estimated = (20 * 40 * 1000) - 200_000;
    private const double Found = (20 * (3000 - 10) * 500) - 200_000;

    private readonly string[] evaluate;

    public WholeYearTests()
    {
        Write("study/study.yaml", "format: 2\nyears: 2\n");
        Write("study/lines.csv", "line,from_bus,to_bus,reactance_pu,capacity_mw\nAB,A,B,0.1,50\n");
        Write("study/candidates.csv", "line,sizes_mw,fixed_cost,cost_per_mw\nAB,20,0,10000\n");
        Write("study/periods.csv", "period,hours,load\nmean,1000,1\n");
        Write(
            "study/participants.csv",
            "name,bus,kind,price,max_mw,profile\n"
                + "wind,A,generator,10,500,\ngas,B,generator,50,80,\ncity,B,fixed,,100,load\n"
        );
        string plan = Write("plan.csv", "line,year,added_mw\nAB,2,20\n");
        string year = Write("year.csv", "period,hours,load\nnight,500,0.4\nday,500,1.6\n");
        evaluate = ["evaluate", At("study"), "--plan", plan, "--periods", year, "--out", At("out"), "--no-report"];
    }

    [Fact]
    public void ItSaysHowFarTheStudysOwnPeriodsWereOff()
    {
        Assert.Contains("98% too low", Tool.Succeed(evaluate).Out, StringComparison.Ordinal);
        JsonNode result = JsonOf("out/result.json");
        JsonNode reduced = result["reduced_study"]!;
        Near.Equal(Found, (double?)result["totals"]!["net_benefit"], 1e-3);
        Near.Equal(Estimated, (double?)reduced["net_benefit"], 1e-3);
        Near.Equal(Estimated - Found, (double?)reduced["net_benefit_error"], 1e-3);
        Near.Equal(-(30 + 10) * 500, (double?)reduced["shed_mwh_error"], 1e-6);
    }

    [Fact]
    public void AGainThatIsReallyALossIsCalledTheWrongSign()
    {
        Write("year.csv", "period,hours,load\nall,1000,0.4\n");
        Assert.Contains(
            "against -200,000 on these 1: the wrong sign.",
            Tool.Succeed(evaluate).Out,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void VerifyReadsThoseSamePeriods()
    {
        Tool.Succeed(evaluate);
        Tool.Succeed("verify", At("out"));
        File.Move(At("year.csv"), At("study/year.csv"));
        Tool.Succeed("verify", At("out"));
        Edit("study/year.csv", "1.6", "1.7");
        Tool.Run("verify", At("out")).Expect(1, "has changed");
    }

    [Fact]
    public void VerifyRejectsAnErrorThatIsUnderstated()
    {
        Tool.Succeed(evaluate);
        JsonNode result = JsonOf("out/result.json");
        result["reduced_study"]!["net_benefit_error"] = 0;
        Write("out/result.json", result.ToJsonString());
        Tool.Run("verify", At("out")).Expect(1, "reduced_study: net_benefit_error is 0; expected");
    }

    [Fact]
    public void AScenariosOwnWeatherIsReplacedOnlyWhenItIsTakenAlone()
    {
        Write("study/scenarios.csv", "scenario,probability,periods\nmild,0.5,\ncold,0.5,periods_cold.csv\n");
        Write("study/periods_cold.csv", "period,hours,load\nmean,1000,1.1\n");
        Tool.Run(evaluate).Expect(0, "this changes nothing in 'cold'");
        Near.Equal(
            Found,
            (double?)Tool.Succeed([.. evaluate, "--scenario", "cold", "--json"]).Json["totals"]!["net_benefit"],
            1e-3
        );
    }

    [Fact]
    public void PeriodsThatDoNotFitAreRefusedOrWarnedOf()
    {
        Edit("year.csv", "night,500", "night,100");
        Tool.Run(evaluate).Expect(0, "add up to 600 hours");
        Edit("year.csv", "1.6", "much");
        Tool.Run(evaluate).Expect(2, "year.csv, line 3");
        Write("year.csv", "period,hours\nall,1000\n");
        Tool.Run(evaluate).Expect(2, "'load'");
    }

    [Fact]
    public void TheLibraryDoesTheSame()
    {
        Study study = StudyFolder.Load(At("study"));
        Period Half(string name, double load) =>
            new(name, 500) { Profiles = study.Periods[0].Profiles.SetItem("load", load) };
        Planner.SavePlan(Planner.Plan(study).Plan, At("best.csv"));
        PlanResult result = Planner.EvaluateOn(
            study,
            [Half("night", 0.4), Half("day", 1.6)],
            Planner.LoadPlan(At("best.csv"))
        );
        Estimate benefit = result.Reduced!.NetBenefit!;
        Assert.Equal((Estimated, Found), (Math.Round(benefit.Reduced), Math.Round(benefit.Whole)));
    }
}
