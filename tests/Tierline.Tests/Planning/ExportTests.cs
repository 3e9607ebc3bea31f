using System.Text.RegularExpressions;
using Tierline.Markets;
using Tierline.Planning.SingleLevel;
using Tierline.Solvers;
using Tierline.Solvers.Modelling;
using Tierline.Solvers.Scip;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

public sealed partial class ExportTests : Scratch
{
    [Fact]
    public void ScipFindsTheSameOptimumInTheFileWithTheSettingsOfItsHeader()
    {
        Study study = Repository.Load("small/small-1");
        Tool.Succeed("export", Repository.Case("small/small-1"), "--out", At("model.lp"));
        string[] header = [.. File.ReadLines(At("model.lp")).TakeWhile(line => line.StartsWith('\\'))];
        IntegerSolution solution = ScipSolver.SolveFile(
            At("model.lp"),
            header.Where(line => line.Contains(" = ", StringComparison.Ordinal)).Select(line => line[1..].Trim()),
            ["has.L2.1mw.y2", "has.L3.1mw.y3"],
            () => false
        );
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Near.Equal([1, 0], solution.Values!, 1e-6);

        PlanResult result = Planner.Plan(study);
        double Served(int year) =>
            result
                .Dispatch.Where(bid =>
                    bid.Year == year
                    && study.Bidders.First(bidder => bidder.Name == bid.Name).Kind == ParticipantKind.Fixed
                )
                .Sum(bid => bid.ClearedMw * study.Periods.First(period => period.Name == bid.Period).Hours);
        double exact = Enumerable
            .Range(2, 2)
            .Sum(year =>
                (result.Years[year - 1].WholesaleWelfare - (3000 * Served(year)))
                / Math.Pow(1 + study.DiscountRate, year - 1)
            );
        // The MISOCP is approximate: gamma lets the wholesale market lean a little towards the local ones.
        Near.Equal(
            exact,
            solution.Objective * Number(Unit().Match(string.Concat(header)).Groups[1].Value),
            0.01 * result.Totals.ImbalanceCost
        );
    }

    [Fact]
    public void NamesThatClashOrHoldSyntaxStayHarmless()
    {
        Study study = Repository.Load("traps/two-bus");
        string[] names = ["a b\nEnd", "a+b\tEnd", "a<=b: End"];
        Tool.Succeed(
            "export",
            Save(
                study with
                {
                    Name = "x\nEnd",
                    Participants = [.. study.Participants.Select((p, k) => p with { Name = names[k] })],
                }
            ),
            "--out",
            At("model.lp")
        );
        Assert.Single(File.ReadLines(At("model.lp")), line => line.Trim() == "End");
        Near.Equal([1], ScipSolver.SolveFile(At("model.lp"), [], ["has.A_B.40mw.y2"], () => false).Values!, 1e-6);
    }

    [Fact]
    public void ABigMThatBindsIsFound()
    {
        var study = new Studies.Indexed.IndexedStudy(Repository.Load("traps/two-bus"));
        foreach ((double limit, int binding) in new[] { (40.0, 2), (80, 0) })
        {
            // The line's true shadow price is 40 in both years.
            var model = new MisocpModel(
                new StudyMarkets(study),
                new MisocpSettings(0.99, limit, CountsImbalance: true),
                default
            );
            double[] values = ScipSolver.Solve(model.Program, 0, default).Values!;
            Assert.Equal(binding, model.BindingLimits(values, model.Investments.Read(values).Plans[0]).Count());
        }
    }

    [GeneratedRegex(@"objective times ([\d.]+) is")]
    private static partial Regex Unit();
}
