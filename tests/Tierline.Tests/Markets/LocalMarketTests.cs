using Tierline.Analysis.Verification;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

public sealed class LocalMarketTests : Scratch
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 40)];

    private static Study Spur => Repository.Load("traps/phantom-losses");

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheBandGivesTheImportOfADirectSolve(int seed)
    {
        var study = new IndexedStudy(RandomStudy.Draw(seed) with { LocalPhysics = LocalPhysics.Relaxed });
        var market = new LocalMarket(study, 0, study.Blocks[^1]);
        Band band = new StudyMarkets(study).Local.FindBands([market], TestContext.Current.CancellationToken)[0].Band;
        foreach (double nomination in new[] { -2, -0.7, 0, 0.4, 1.1, 2.5 })
        {
            var program = new MathProgram();
            var direct = new LocalModel(program, market, withExportLimits: true);
            direct.AddTarget(nomination, study.Penalty);
            Near.Equal(
                Math.Clamp(nomination, band.LowMw, band.HighMw),
                new ConicSolver().Solve(program).OrThrow("(D.1)").Values[direct.Import],
                2e-4
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void AnAwkwardFeederEndsInADispatchThatVerifyAccepts(int seed)
    {
        PlanResult result = Planner.Evaluate(RandomFeeder.Draw(seed), []);
        Assert.DoesNotContain(result.Exchanges, exchange => exchange.Physics == DispatchPhysics.Inexact);
        result.Save(At("out"), withReport: false);
        Assert.Empty(Verifier.Verify(At("out"), null).Mismatches);
    }

    [Fact]
    public void TheRelaxationHidesPowerAsLossesAndIsFlagged()
    {
        PlanResult result = Planner.Plan(Spur with { LocalPhysics = LocalPhysics.Relaxed });
        FeederExchange exchange = Assert.Single(result.Exchanges);
        Assert.Equal(DispatchPhysics.Inexact, exchange.Physics);
        Near.Equal(1.2, exchange.ActualMw, 1e-6);
        Assert.Contains(
            "inexact in 1 local market: feeder 'town' in year 1",
            Assert.Single(result.Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ATieAtThePenaltyGivesTheWidestBand()
    {
        // At the root nothing is lost, so a bid at exactly the penalty is a straight stretch of the feeder's welfare.
        var study = new IndexedStudy(
            Spur with
            {
                LocalParticipants =
                [
                    new("tie", "town", "sub", ParticipantKind.Consumer, 100, 2),
                    new("firm", "town", "sub", ParticipantKind.Fixed, null, 1),
                ],
            }
        );
        Band band = new StudyMarkets(study)
            .Local.FindBands([new LocalMarket(study, 0, study.Blocks[0])], TestContext.Current.CancellationToken)[0]
            .Band;
        Near.Equal([1, 3], [band.LowMw, band.HighMw], 1e-4);
    }

    [Fact]
    public void ANegativeBidIsMetByConsumptionAndNotByLosses()
    {
        // The wholesale market buys 1.2 MW; locally the consumer wants paying, but less than the penalty.
        PlanResult result = Planner.Plan(
            Spur with
            {
                LocalParticipants = [Spur.LocalParticipants[0] with { RevisedMaxMw = 2, RevisedPrice = -40 }],
            }
        );
        FeederExchange exchange = Assert.Single(result.Exchanges);
        Assert.Equal((DispatchPhysics.Recovered, 1.2), (exchange.Physics, Math.Round(exchange.ActualMw, 6)));
        Near.Equal(1.2 * 1.2 / 121, exchange.LossesMw, 2e-6);
        Near.Equal(-40, result.LocalPrices.Last().Price, 1e-3);
    }

    [Fact]
    public void ABindingExportRatingWithANegativeOfferIsRecoveredAndSaidToBeUnproven()
    {
        PlanResult result = Planner.Plan(
            Exporter(new LocalParticipant("wind", "town", "end", ParticipantKind.Generator, -30, 3)) with
            {
                Years = 2,
                Candidates = [new Candidate("A-B", [10], 1e9, 0)],
            }
        );
        Assert.All(result.Exchanges, exchange => Assert.Equal(DispatchPhysics.Unproven, exchange.Physics));
        // The first line takes 1 MW at its far end, and loses about 1/121 of it.
        Near.Equal(-1 + (1.0 / 121), result.Exchanges.First().ActualMw, 3e-4);
        Assert.Contains(
            "band is not proven in 2 local markets",
            Assert.Single(result.Caveats),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void WhereOnlyInventedLossesCouldMeetALimitTheResultSaysSo()
    {
        PlanResult result = Planner.Plan(
            Exporter(new LocalParticipant("hydro", "town", "end", ParticipantKind.Generator, 0, 1.5) { MinMw = 1.5 })
        );
        Assert.Equal(DispatchPhysics.Inexact, Assert.Single(result.Exchanges).Physics);
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("No dispatch that satisfies the AC equations", StringComparison.Ordinal)
            && warning.Contains("from 'sub' to 'mid' is 0.48", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void TheLinearVoltageBoundLimitsExports()
    {
        // 2 r P = 1.02² - 1, with r = 1/121.
        PlanResult result = Planner.Plan(
            Spur with
            {
                Feeders = [Spur.Feeders[0] with { MaxVoltage = 1.02 }],
                Participants =
                [
                    new("load", "A", ParticipantKind.Fixed, null, 10),
                    new("gen", "A", ParticipantKind.Generator, 30, 20),
                ],
                LocalParticipants = [new("sun", "town", "end", ParticipantKind.Generator, 5, 4)],
            }
        );
        Near.Equal(0.0404 * 121 / 2, Assert.Single(result.LocalDispatch).ClearedMw, 1e-6);
        Near.Equal(5, result.LocalPrices.Last().Price, 1e-4);
    }

    [Fact]
    public void LocalDemandIsShedWithItsReactivePartAndReported()
    {
        PlanResult result = Planner.Plan(
            Spur with
            {
                LocalParticipants = [new("homes", "town", "end", ParticipantKind.Fixed, null, 8) { MaxMvar = 2 }],
            }
        );
        ClearedBid served = Assert.Single(result.LocalDispatch);
        Near.Equal(5, Assert.Single(result.Exchanges).ActualMw, 1e-6);
        Near.Equal(served.ClearedMw / 4, served.ClearedMvar, 1e-9);
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("at node 'end' of feeder 'town'", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AnInfeasibleFeederIsDiagnosed()
    {
        Study study = Spur with
        {
            Feeders = [Spur.Feeders[0] with { MaxVoltage = 1.01 }],
            Participants = [new("load", "A", ParticipantKind.Fixed, null, 10)],
            LocalParticipants = [new("hydro", "town", "end", ParticipantKind.Generator, 0, 3) { MinMw = 3 }],
        };
        string message = Assert
            .Throws<InfeasibleStudyException>(() =>
                Planner.Plan(study, new PlanOptions { Planner = PlannerKind.Central })
            )
            .Message;
        // The linear bound reaches the square root of 1 + 2 x 3 / 121, which is 1.0245.
        Assert.Matches(
            @"feeder 'town' in year 1, period '1'.*voltage at node 'end' is 0\.014.*'hydro' \(3 MW\)",
            message
        );
    }

    private static Study Exporter(LocalParticipant generator) =>
        Spur with
        {
            Participants =
            [
                new("load", "A", ParticipantKind.Fixed, null, 10),
                new("gen", "A", ParticipantKind.Generator, 30, 20),
            ],
            FeederLines = [new("spur", "sub", "mid", 1, 1) { CapacityMw = 1 }, new("spur", "mid", "end", 1, 1)],
            LocalParticipants = [generator],
        };
}
