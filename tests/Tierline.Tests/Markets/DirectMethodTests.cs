using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Solvers.Conic;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

/// <summary>The short cuts that spare a cone program, each against the program that it spares.</summary>
public sealed class DirectMethodTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void TheDirectMethodAgreesWithTheConeProgram()
    {
        int posed = 0;
        int solved = 0;
        foreach ((LocalMarket market, Tolerances tolerances) in RandomMarkets())
        {
            (double least, double most) = market.NominationRange();
            var holding = new LocalProblem(market) { TargetMw = (least + most) / 2, Penalty = 200 };
            LocalProblem[] problems =
            [
                new(market) { Price = 20 },
                new(market) { Price = -20 },
                new(market) { Price = 0.98 * market.Study.Source.ValueOfLostLoad },
                Unrewarded(market, tolerances),
                holding,
                holding with
                {
                    IgnoresLosses = true,
                    LossPrice = tolerances.LossTieBreak,
                },
            ];
            var solver = new LocalSolver(new ConicSolver(), tolerances);
            foreach (
                (LocalProblem problem, LocalDispatch? expected) in problems.Zip(
                    solver.SolveAsCones(problems, Cancellation)
                )
            )
            {
                posed++;
                if (solver.SolveDirectly(problem) is not { } direct)
                    continue;
                solved++;
                Assert.True(expected!.IsPhysical);
                Near.Equal(expected.ImportMw, direct.ImportMw, 1e-4);
                Near.Equal(expected.Prices, direct.Prices, 1e-3);
                Near.Equal(expected.ReactivePrices, direct.ReactivePrices, 1e-3);
                Near.Equal(Objective(problem, expected), Objective(problem, direct), 1e-5);
            }
        }
        Assert.InRange(solved, posed / 2, posed - 1);
    }

    [Fact]
    public void ARelaxationThatIsProvedInexactIsSo()
    {
        int proved = 0;
        foreach ((LocalMarket market, Tolerances tolerances) in RandomMarkets())
        {
            var solver = new LocalSolver(new ConicSolver(), tolerances);
            LocalProblem unrewarded = Unrewarded(market, tolerances);
            LocalDispatch? best = solver.SolveDirectly(unrewarded);
            if (best is null || !InventedLosses.WouldPay(unrewarded, best))
                continue;
            proved++;
            Assert.False(solver.SolveAsCones([new(market) { Price = -20 }], Cancellation)[0]!.IsPhysical);
        }
        Assert.InRange(proved, 10, int.MaxValue);
    }

    [Theory]
    [InlineData(3e4)]
    [InlineData(1e12)]
    public void FreeSolarThatIsCurtailedIsSharedToLoseLeast(double valueOfLostLoad)
    {
        Study spur = Repository.Load("traps/phantom-losses");
        var study = new IndexedStudy(
            spur with
            {
                ValueOfLostLoad = valueOfLostLoad,
                FeederLines = [new("spur", "sub", "east", 0.05, 0.03), new("spur", "sub", "west", 0.1, 0.06)],
                LocalParticipants =
                [
                    new("homes", "town", "sub", ParticipantKind.Fixed, null, 40),
                    new("east sun", "town", "east", ParticipantKind.Generator, 0, 15),
                    new("west sun", "town", "west", ParticipantKind.Generator, 0, 15),
                ],
            }
        );
        var market = new LocalMarket(study, 0, study.Blocks[0]);
        LocalClearing clearing = new StudyMarkets(study).Local;
        SolvedBand ends = clearing.FindBands([market], Cancellation)[0];
        LocalDispatch dispatch = clearing.Dispatch([(market, ends, 31)], Cancellation)[0];
        Assert.True(dispatch.IsProven);
        Near.Equal(31, dispatch.ImportMw, 1e-7);
        // The line with half the impedance takes twice the power.
        Near.Equal(2, dispatch.ClearedMw[1] / dispatch.ClearedMw[2], 1e-6);
    }

    [Fact]
    public void MarketsThatDifferOnlyInNameAreSolvedOnce()
    {
        Study source = RandomFeeder.Draw(3);
        var study = new IndexedStudy(
            source with
            {
                Feeders =
                [
                    source.Feeders[0],
                    source.Feeders[0] with
                    {
                        Name = "twin",
                    },
                    source.Feeders[0] with
                    {
                        Name = "weak",
                        BaseKv = 10,
                    },
                ],
                LocalParticipants =
                [
                    .. source.LocalParticipants,
                    .. source.LocalParticipants.Select(bidder => bidder with { Feeder = "twin" }),
                    .. source.LocalParticipants.Select(bidder => bidder with { Feeder = "weak" }),
                ],
            }
        );
        LocalClearing clearing = new StudyMarkets(study).Local;
        LocalDispatch Clear(int feeder, int period)
        {
            var market = new LocalMarket(study, feeder, study.Blocks[period]);
            return clearing.Dispatch([(market, clearing.FindBands([market], Cancellation)[0], -100)], Cancellation)[0];
        }
        Assert.Same(Clear(0, 1), Clear(1, 1));
        Assert.NotEqual(Clear(0, 1).ImportMw, Clear(2, 1).ImportMw);
        Assert.NotEqual(Clear(0, 1).ImportMw, Clear(0, 2).ImportMw);
    }

    private static IEnumerable<(LocalMarket Market, Tolerances Tolerances)> RandomMarkets()
    {
        for (int seed = 1; seed < 25; seed++)
        {
            foreach (Study source in new[] { RandomFeeder.Draw(seed), RandomFeeder.DrawWithTapsAndShunts(seed) })
            {
                var study = new IndexedStudy(source);
                yield return (new LocalMarket(study, 0, study.Blocks[1]), new StudyMarkets(study).Tolerances);
            }
        }
    }

    private static LocalProblem Unrewarded(LocalMarket market, Tolerances tolerances) =>
        new(market)
        {
            Price = -20,
            IgnoresLosses = true,
            LossPrice = tolerances.LossTieBreak,
        };

    private static double Objective(LocalProblem problem, LocalDispatch dispatch)
    {
        double exchange = dispatch.ImportMw - (problem.IgnoresLosses ? dispatch.State.LossesMw : 0);
        return dispatch.Welfare - (problem.Price * exchange) - (problem.Market.ReactivePrice * dispatch.ImportMvar);
    }
}
