using System.Collections.Immutable;
using Tierline.Analysis.Verification;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

/// <summary>A cycle that is cleared block by block, under the stores' best schedule.</summary>
public sealed class LongCycleTests : Scratch
{
    [Fact]
    public void ItHasTheWelfareOfOneProgramAndIsInfeasibleWhenThatIs()
    {
        int feasible = 0;
        int infeasible = 0;
        foreach (int seed in Enumerable.Range(1, 80))
        {
            var markets = new StudyMarkets(new IndexedStudy(Drawn(seed, hours: 30)));
            MarketCase market = markets.MarketOf(markets.Study.Timeline.CasesOf(1)[0], countsImbalance: false);
            AssetState state = markets.StateOf(1, new double[markets.Study.Candidates.Length]);
            using var whole = new WholesaleClearing(markets.Tolerances);
            using var byBlocks = new WholesaleClearing(markets.Tolerances) { LongestWholeCycle = 1 };
            CaseTotals? expected = whole.Value(market, state);
            CaseTotals? ours = byBlocks.Value(market, state);
            Assert.True(expected is null == ours is null, $"seed {seed}");
            Near.Equal(expected?.Welfare ?? 0, ours?.Welfare ?? 0, 1e-5, $"seed {seed}");
            feasible += expected is null ? 0 : 1;
            infeasible += expected is null ? 1 : 0;
        }
        Assert.True(feasible > 40 && infeasible > 1, $"{feasible}, {infeasible}");
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void ItsPricesSupportTheDispatchOfEveryStoreAndBidder(int seed)
    {
        Study study = Drawn(seed, hours: 500);
        study = study with { Participants = [.. study.Participants.Select(bidder => bidder with { MinMw = 0 })] };
        PlanResult result = Planner.Evaluate(study, [], new PlanOptions { Appraise = false });
        Assert.Contains(result.StorageDispatch, store => store.DischargeMw > 0);
        result.Save(At("out"), withReport: false);
        Assert.Empty(Verifier.Verify(At("out"), null).Mismatches);
    }

    private static Study Drawn(int seed, int hours)
    {
        var features = new RandomFeatures(seed);
        Study study = features.Storage(RandomStudy.Draw(seed, withFeeders: seed % 4 == 0));
        study = seed % 3 == 0 ? features.Security(study) : study;
        var random = new PortableRandom((ulong)seed);
        Period Hour(int hour) =>
            new($"h{hour}", 8760.0 / hours)
            {
                Cycle = "all",
                Profiles = study
                    .Periods[0]
                    .Profiles.Keys.Order(StringComparer.Ordinal)
                    .ToImmutableDictionary(name => name, _ => 0.2 + (1.3 * random.Uniform())),
            };
        return study with { Years = 1, Candidates = [], Periods = [.. Enumerable.Range(0, hours).Select(Hour)] };
    }
}
