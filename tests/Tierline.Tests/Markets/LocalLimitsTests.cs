using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Solvers;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

/// <summary>What the local markets say where they cannot give a proven answer.</summary>
public sealed class LocalLimitsTests
{
    private static Study Spur => Repository.Load("traps/phantom-losses");

    [Fact]
    public void AnUnprovenEndIsBoundedByTheRelaxation()
    {
        // The offer pays to run, and losses beyond the rated line would let it run more.
        LocalMarket market = MarketOf(
            Spur with
            {
                FeederLines = [new("spur", "sub", "mid", 1, 1) { CapacityMw = 1 }, new("spur", "mid", "end", 1, 1)],
                LocalParticipants = [new("wind", "town", "end", ParticipantKind.Generator, -30, 1.1)],
            }
        );
        SolvedBand ends = BandOf(market);
        Assert.Equal(DispatchPhysics.Unproven, ends.Low);
        Near.Equal(ends.Band.LowMw, ends.Possible!.Value.Low.Least, 1e-5);
        // No physical dispatch loses over 0.0247 MW, and this one loses 0.01626. Of the rest, what is lost beyond the
        // rated line earns 30 less the reactive price of 5, which pays for losing on the rated line at 100 + 5.
        Near.Equal((0.0247 - 0.01626) * 25 / (25 + 105), ends.DoubtMw(market), 1e-5);
    }

    [Fact]
    public void AProvenBandLeavesNoDoubt()
    {
        LocalMarket market = MarketOf(Spur);
        Assert.Equal(0, BandOf(market).DoubtMw(market));
    }

    [Fact]
    public void AHugeValueOfLostLoadChangesNoBandWhereNothingIsShed()
    {
        Study study = Repository.Load("small/small-1");
        Band ordinary = BandOf(MarketOf(study)).Band;
        Band huge = BandOf(MarketOf(study with { ValueOfLostLoad = 1e12 })).Band;
        Near.Equal([ordinary.LowMw, ordinary.HighMw], [huge.LowMw, huge.HighMw], 1e-6);
    }

    [Fact]
    public void AHugeValueOfLostLoadIsRefusedWhereLoadIsShed()
    {
        LocalMarket market = MarketOf(
            Spur with
            {
                ValueOfLostLoad = 1e12,
                LocalParticipants =
                [
                    new("homes", "town", "end", ParticipantKind.Fixed, null, 8),
                    new("works", "town", "end", ParticipantKind.Consumer, 50, 1),
                ],
            }
        );
        string message = Assert.Throws<SolverException>(() => BandOf(market)).Message;
        Assert.Matches("feeder 'town' in year 1.*shed load.*value_of_lost_load.*Set it below", message);
    }

    [Fact]
    public void ACancelledBatchStops()
    {
        LocalMarket market = MarketOf(Spur);
        LocalClearing clearing = new StudyMarkets(market.Study).Local;
        Assert.Throws<OperationCanceledException>(() => clearing.FindBands([market], new CancellationToken(true)));
    }

    private static LocalMarket MarketOf(Study source)
    {
        var study = new IndexedStudy(source);
        return new LocalMarket(study, 0, study.Blocks[0]);
    }

    private static SolvedBand BandOf(LocalMarket market) => new StudyMarkets(market.Study).Local.FindBands([market])[0];
}
