using Tierline.Analysis.Verification;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Planning;

/// <summary>Every exact method finds what trying every plan finds. TIERLINE_SEEDS asks for a longer run.</summary>
public sealed class EnumerationTests : Scratch
{
    private static readonly PlanOptions Exact = new()
    {
        Gap = 0,
        Appraise = false,
        Threads = 1,
    };

    /// <summary>The quick run takes a quarter of the seeds.</summary>
    public static TheoryData<int> Seeds(int usual)
    {
        bool isAsked = int.TryParse(Environment.GetEnvironmentVariable("TIERLINE_SEEDS"), out int asked);
        int byDefault = Repository.HasAllTools ? usual : Math.Max(2, usual / 4);
        return [.. Enumerable.Range(1, isAsked ? asked : byDefault)];
    }

    [Theory]
    [MemberData(nameof(Seeds), 100)]
    public void ThePapersModel(int seed) => Check(Draw(seed));

    [Theory]
    [MemberData(nameof(Seeds), 20)]
    public void EightCandidatesOverManyScales(int seed) =>
        Check(new RandomFeatures(seed).Wide(RandomStudy.Draw(seed, seed % 2 == 0)));

    [Theory]
    [MemberData(nameof(Seeds), 25)]
    public void TimeAndRulesBetweenCandidates(int seed) => Check(new RandomFeatures(seed).Timeline(Draw(seed)));

    [Theory]
    [MemberData(nameof(Seeds), 20)]
    public void Storage(int seed) => Check(new RandomFeatures(seed).Storage(Draw(seed)));

    [Theory]
    [MemberData(nameof(Seeds), 30)]
    public void Security(int seed) => Check(new RandomFeatures(seed).Security(Draw(seed)));

    [Theory]
    [MemberData(nameof(Seeds), 10)]
    public void CircuitsThatOneMarketChooses(int seed) => Check(RandomLadder.Draw(seed));

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void CircuitsFarFromAnOutage(int seed)
    {
        Study study = RandomLadder.Draw(seed) with { Security = SecurityRule.NMinusOne, EmergencyFactor = 1.2 };
        Check(study, new Enumeration(study, PlannerKind.Transco), Exact);
    }

    [Theory]
    [MemberData(nameof(Seeds), 25)]
    public void Scenarios(int seed) => Check(new RandomFeatures(seed).Scenarios(Draw(seed)));

    [Theory]
    [MemberData(nameof(Seeds), 25)]
    public void AMerchant(int seed) => Check(new RandomFeatures(seed).Merchant(Draw(seed)));

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void LocalMarketsFirst(int seed) =>
        Check(RandomStudy.Draw(seed) with { MarketOrder = MarketOrder.LocalFirst });

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void EverythingTogether(int seed)
    {
        var features = new RandomFeatures(seed);
        Study study = features.Scenarios(features.Security(features.Storage(RandomStudy.Draw(seed))));
        Check(
            (seed % 3) switch
            {
                0 => features.Merchant(study),
                1 => study with { MarketOrder = MarketOrder.LocalFirst },
                _ => study,
            }
        );
    }

    private static Study Draw(int seed) => RandomStudy.Draw(seed, withFeeders: seed % 5 != 0);

    private void Check(Study study)
    {
        Check(study, new Enumeration(study, PlannerKind.Transco), Exact with { Method = PlanMethod.Search });
        var central = new Enumeration(study, PlannerKind.Central);
        Check(study, central, Exact with { Planner = PlannerKind.Central, Method = PlanMethod.Search });
        if (study.MarketOrder == MarketOrder.WholesaleFirst)
            Check(study, central, Exact with { Planner = PlannerKind.Central, Method = PlanMethod.Milp });
    }

    private void Check(Study study, Enumeration enumeration, PlanOptions options)
    {
        List<Enumerated> all = enumeration.Strategies();
        bool isNothingFeasible = enumeration
            .Study.Futures.Index()
            .All(f => enumeration.Value(ExpansionPlan.Nothing(enumeration.Study), f.Index) is not null);
        if (study.Objective == PlanObjective.Cvar && !isNothingFeasible)
        {
            Exception refusal = Assert.ThrowsAny<Exception>(() => Planner.Plan(study, options));
            Assert.True(refusal is InvalidInputException or InfeasibleStudyException, refusal.Message);
            return;
        }
        if (all.Count == 0)
        {
            Assert.Contains(
                "cannot",
                Assert.Throws<InfeasibleStudyException>(() => Planner.Plan(study, options)).Message,
                StringComparison.Ordinal
            );
            return;
        }
        if (PlanUnlessBigMIsRefused(study, options) is not { } result)
            return;

        bool isExact = study.MarketOrder == MarketOrder.WholesaleFirst;
        Assert.Equal(PlanStatus.Optimal, result.Status);
        Assert.InRange(result.Gap!.Value, 0, isExact ? 0 : 1e-3);
        Assert.DoesNotContain(result.Caveats, caveat =>
            isExact || !caveat.StartsWith("Values are known only", StringComparison.Ordinal)
        );

        double[] values = enumeration.Values(result.Plan);
        double moneyScale = study.ValueOfLostLoad / 3000 * study.BaseMva / 100;
        double tolerance = (isExact ? 0.05 : 2) * moneyScale;
        double best = all.Max(strategy => enumeration.Objective(strategy.Values));
        Near.Equal(best, enumeration.Objective(values), tolerance, $"{options.Planner} by {options.Method}");
        Assert.Contains(all, strategy =>
            strategy.Values.Zip(values).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance)
        );
        if (options.Method == PlanMethod.Milp)
            return;
        result.Save(At("out"), withReport: false);
        Assert.Empty(Verifier.Verify(At("out"), null).Mismatches);
    }

    /// <summary>Only the MILP needs a big-M, and only unrated lines can leave it without one.</summary>
    private static PlanResult? PlanUnlessBigMIsRefused(Study study, PlanOptions options)
    {
        try
        {
            return Planner.Plan(study, options);
        }
        catch (InvalidInputException refusal)
            when (options.Method == PlanMethod.Milp && study.Lines.Any(line => line.CapacityMw is null))
        {
            Assert.Contains("nothing limits the angle", refusal.Message, StringComparison.Ordinal);
            return null;
        }
    }
}
