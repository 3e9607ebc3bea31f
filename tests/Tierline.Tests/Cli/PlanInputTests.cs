using System.Text.Json.Nodes;

namespace Tierline.Tests.Cli;

/// <summary>
/// Plans as input, and one scenario alone. Each MW of the line saves 40 x 1000 in year 2, as far as the city needs it,
/// and costs 10,000.
/// </summary>
public sealed class PlanInputTests : Scratch
{
    private readonly string study;

    public PlanInputTests()
    {
        study = At("study");
        Write("study/study.yaml", "format: 2\nyears: 2\nbase_year: 2030\nscenarios_known_from: 2031\n");
        Write("study/lines.csv", "line,from_bus,to_bus,reactance_pu,capacity_mw\nAB,A,B,0.1,50\n");
        Write("study/candidates.csv", "line,sizes_mw,fixed_cost,cost_per_mw\nAB,20 50,0,10000\n");
        Write("study/periods.csv", "period,hours,load\nall,1000,1\n");
        Write("study/scenarios.csv", "scenario,probability,scale.fixed_demand\nlow,0.5,0.7\nhigh,0.5,\n");
        Write(
            "study/participants.csv",
            """
            name,bus,kind,price,max_mw,profile
            wind,A,generator,10,500,
            gas,B,generator,50,60,
            city,B,fixed,,100,load
            """
        );
    }

    [Theory]
    [InlineData("low", 600_000)]
    [InlineData("high", 1_500_000)]
    public void AScenarioAloneHasItsOwnPlanWhichVerifies(string scenario, double netBenefit)
    {
        Assert.Equal(netBenefit, NetBenefit(Run("plan", "--scenario", scenario)), 1e-3);
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void AnOverrideBeatsAScenarioAloneAndIsOtherwiseWarnedOf()
    {
        string[] set = ["--set", "scale.fixed_demand=1"];
        Assert.Equal(1_500_000, NetBenefit(Run("plan", ["--scenario", "low", .. set])), 1e-3);
        Run("plan", set).Expect(0, "this changes nothing in 'low'");
    }

    [Fact]
    public void AnUnknownScenarioIsRefused()
    {
        Run("plan", "--scenario", "hihg").Expect(2, "expected one of 'low', 'high'", "Did you mean 'high'?");
        Tool.Run("plan", Repository.Case("traps/two-bus"), "--scenario", "low").Expect(2, "has no scenarios");
    }

    [Fact]
    public void ASweepTakesAScenarioAloneAndNewKeys()
    {
        JsonNode sweep = Run(
                "sweep",
                "--scenario",
                "high",
                "--vary",
                "cost_scale=1 2",
                "--vary",
                "price_scale.generation=1 2"
            )
            .Expect(0)
            .Json;
        double[] benefits = [.. sweep["points"]!.AsArray().Select(point => (double)point!["figures"]!["net_benefit"]!)];
        Assert.Equal([1.5e6, 3.5e6, 1e6, 3e6], benefits.Select(benefit => Math.Round(benefit)));
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void AContingentPlanIsEvaluatedInAllScenariosOrInOne()
    {
        string plan = Write("plan.csv", "asset,year,added_mw,scenario\nAB,2031,20,low\nAB,2031,50,high\n");
        Assert.Equal(1_050_000, NetBenefit(Run("evaluate", "--plan", plan)), 1e-3);
        Assert.Equal(600_000, NetBenefit(Run("evaluate", "--plan", plan, "--scenario", "low")), 1e-3);

        Edit("plan.csv", "high", "hihg");
        Run("evaluate", "--plan", plan, "--scenario", "low").Expect(2, "line 3", "'hihg'");
    }

    [Fact]
    public void ASizeThatIsNotListedIsEvaluatedAndAppraisedButIsNoStart()
    {
        string plan = Write("plan.csv", "line,year,added_mw\nAB,2,33\n");
        Tool.Succeed("evaluate", study, "--scenario", "high", "--plan", plan, "--out", At("out"));
        Dictionary<string, string> appraisal = Assert.Single(Rows("out/appraisal.csv"));
        Assert.Equal(
            ("33", "330000", "1320000"),
            (appraisal["added_mw"], appraisal["cost"], appraisal["toot_benefit"])
        );
        Tool.Succeed("verify", At("out"));

        Run("plan", "--start-from", plan).Expect(2, "plan.csv, line 2", "expected one of 20, 50, found 33");
    }

    [Fact]
    public void ASearchImprovesOnTheResultsThatItStartsFrom()
    {
        Run("plan", "--scenario", "low").Expect(0);
        Assert.Equal(1_050_000, NetBenefit(Run("plan", "--start-from", At("out"))), 1e-3);
    }

    [Theory]
    [InlineData("line,year,added_mw,calendar_year\nAB,2,20,2035\n", "expected nothing or 2031")]
    [InlineData("line,asset,year,added_mw\nBC,AB,2,20\n", "expected nothing or the row's asset")]
    [InlineData("year,added_mw\n2,20\n", "missing from the header")]
    public void APlanThatContradictsItselfIsRefused(string text, string message) =>
        Run("evaluate", "--plan", Write("plan.csv", text)).Expect(2, message);

    private static double NetBenefit(Outcome outcome) => (double)outcome.Expect(0).Json["totals"]!["net_benefit"]!;

    private Outcome Run(string command, params string[] arguments) =>
        Tool.Run([command, study, .. arguments, "--out", At("out"), "--no-report", "--json"]);
}
