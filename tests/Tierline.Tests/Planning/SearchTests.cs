using Tierline.Accounts;
using Tierline.Analysis.Verification;
using Tierline.Formats;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Planning;

public sealed class SearchTests : Scratch
{
    private static readonly PlanOptions Exact = new() { Gap = 0, Appraise = false };

    /// <summary>TIERLINE_SEEDS asks for a longer run.</summary>
    public static TheoryData<int> Seeds =>
        [
            .. Enumerable.Range(
                1,
                int.TryParse(Environment.GetEnvironmentVariable("TIERLINE_SEEDS"), out int count) ? count : 100
            ),
        ];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void EveryExactMethodEqualsEnumeration(int seed)
    {
        Study study = RandomStudy.Draw(seed, withFeeders: seed % 5 != 0);
        (PlannerKind, PlanMethod)[] runs =
        [
            (PlannerKind.Transco, PlanMethod.Search),
            (PlannerKind.Central, PlanMethod.Search),
            (PlannerKind.Central, PlanMethod.Milp),
        ];
        List<(double Company, double Central)> all = Enumerate(study);
        foreach ((PlannerKind planner, PlanMethod method) in runs)
        {
            PlanResult Plan() => Planner.Plan(study, Exact with { Planner = planner, Method = method });
            if (all.Count == 0)
            {
                Assert.Contains(
                    "cannot clear in year",
                    Assert.Throws<InfeasibleStudyException>(Plan).Message,
                    StringComparison.Ordinal
                );
                continue;
            }
            PlanResult result = Plan();
            Assert.Equal((PlanStatus.Optimal, 0.0), (result.Status, result.Gap));
            Assert.Empty(result.Caveats);
            if (planner == PlannerKind.Central)
            {
                Near.Equal(
                    all.Max(plan => plan.Central),
                    result.Totals.MarketWelfare - result.Totals.InvestmentCost,
                    0.05,
                    $"{method}'s welfare"
                );
                continue;
            }
            Near.Equal(all.Max(plan => plan.Company), result.Totals.WholesaleWelfare, 0.05, "The company's welfare");
            result.Save(At("out"), withReport: false);
            Assert.Empty(Verifier.Verify(At("out"), null).Mismatches);
        }
    }

    [Fact]
    public void ManyNewCircuitsWithFeedersStartFromTheMilpAndStayExact()
    {
        Study drawn = RandomStudy.Draw(7);
        Line[] added = [.. Enumerable.Range(0, 5).Select(k => new Line($"new{k}", "b0", $"b{1 + (k % 2)}", 0.2, 0))];
        Study study = drawn with
        {
            Years = 3,
            UnbuiltLines = UnbuiltLines.Open,
            Lines = [.. drawn.Lines, .. added],
            Candidates = [.. added.Select(line => new Candidate(line.Name, [0.8], 2e4, 0))],
        };
        PlanResult result = Planner.Plan(study, Exact);
        Assert.Equal(PlanMethod.Search, result.Method);
        Near.Equal(Enumerate(study).Max(plan => plan.Company), result.Totals.WholesaleWelfare, 0.05);
        Assert.Equal(PlanMethod.Milp, Planner.Plan(study, Exact with { Planner = PlannerKind.Central }).Method);
    }

    [Theory]
    [InlineData("t6d33")]
    [InlineData("starter")]
    public void EveryFileIsTheSameForAnyNumberOfThreads(string name)
    {
        foreach (string threads in new[] { "1", "2", "7" })
            Tool.Succeed("plan", Repository.Example(name), "--threads", threads, "--out", At(threads));
        Assert.Equal(Snapshot("1"), Snapshot("2"));
        Assert.Equal(Snapshot("1"), Snapshot("7"));
    }

    [Fact]
    public void ALooseGapIsHonoured()
    {
        Study study = StudyFolder.Load(Repository.Example("t6d33"));
        (PlanResult loose, PlanResult best) = (
            Planner.Plan(study, Exact with { Gap = 0.5 }),
            Planner.Plan(study, Exact)
        );
        Assert.InRange(loose.Gap!.Value, 1e-3, 0.5);
        Assert.InRange(
            best.Totals.WholesaleWelfare - loose.Totals.WholesaleWelfare,
            0,
            loose.Gap.Value * loose.Totals.InvestmentCost
        );
    }

    [Theory]
    [InlineData(PlanMethod.Search)]
    [InlineData(PlanMethod.Milp)]
    [InlineData(PlanMethod.Misocp)]
    public void ACancelledSearchReturnsItsBestPlanUnproven(PlanMethod method)
    {
        Study study = StudyFolder.Load(Repository.Example("t6d33"));
        PlanOptions options = Exact with
        {
            Method = method,
            Planner = method == PlanMethod.Milp ? PlannerKind.Central : PlannerKind.Transco,
        };
        PlanResult result = Planner.Plan(
            study with
            {
                Years = 2,
            },
            options,
            null,
            new CancellationToken(canceled: true)
        );
        Assert.Equal(PlanStatus.Cancelled, result.Status);
        Assert.False(result.Gap <= 1e-4);
        Assert.True(result.Totals.NetBenefit >= 0);
    }

    [Fact]
    public void ProgressPassesThroughEachPhaseAndItsBoundNeverRises()
    {
        var seen = new Recorder();
        PlanResult result = Planner.Plan(Repository.Load("small/small-1"), progress: seen);
        Assert.Equal(Enum.GetValues<PlanPhase>(), seen.Select(report => report.Phase).Distinct());
        double[] bounds = [.. seen.Select(report => report.Bound).OfType<double>()];
        Assert.Equal(bounds.OrderDescending(), bounds);
        Near.Equal(
            result.Totals.NetBenefit!.Value,
            seen.Last(report => report.BestBenefit is not null).BestBenefit,
            0.01
        );
    }

    /// <summary>
    /// The discounted objective of every feasible plan for both planners, from the final clearing alone and none of the
    /// search's code.
    /// </summary>
    private static List<(double Company, double Central)> Enumerate(Study source)
    {
        var study = new IndexedStudy(source);
        var markets = new StudyMarkets(study);
        markets.Bands.Fill(study.Blocks, Workers.One, CancellationToken.None);
        using var clearing = new WholesaleClearing(study, markets.Tolerances);
        Dictionary<string, (double Welfare, double Imbalance)?> known = [];
        (double Welfare, double Imbalance)? Year(int year, double[] added)
        {
            var sums = new MarketYear(study);
            foreach (Block block in study.BlocksOf(year))
            {
                if (clearing.Clear(block, added, markets.Bands.Charged(block)) is not { } cleared)
                    return null;
                sums.Add(study.Weight(block), cleared, markets.Bands[block].Select(ends => ends.Band));
            }
            return (sums.Welfare, sums.ImbalanceCost);
        }

        IEnumerable<Choice[]> plans = study.Candidates.Aggregate(
            (IEnumerable<Choice[]>)
                [
                    [],
                ],
            (sofar, candidate) =>
                sofar.SelectMany(chosen =>
                    Enumerable
                        .Range(candidate.FirstYear, study.Years + 1 - candidate.FirstYear)
                        .SelectMany(year => candidate.Sizes.Select(size => new Choice(year, size)))
                        .Append(default)
                        .Select(choice => (Choice[])[.. chosen, choice])
                )
        );
        List<(double, double)> values = [];
        foreach (ExpansionPlan plan in plans.Select(choices => new ExpansionPlan(study, choices)))
        {
            (double Welfare, double Imbalance)?[] years =
            [
                .. Enumerable
                    .Range(1, study.Years)
                    .Select(year =>
                        $"{year} {string.Join(' ', plan.AddedMw(year))}" is var key
                        && known.TryGetValue(key, out var value)
                            ? value
                            : known[key] = Year(year, plan.AddedMw(year))
                    ),
            ];
            if (
                years.All(year => year is not null)
                && years.Sum(year => year!.Value.Welfare) - plan.PresentCost is double central
            )
                values.Add((central - years.Sum(year => year!.Value.Imbalance), central));
        }
        return values;
    }

    private sealed class Recorder : List<PlanProgress>, IProgress<PlanProgress>
    {
        public void Report(PlanProgress value) => Add(value);
    }
}
