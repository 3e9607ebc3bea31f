using System.Collections.Immutable;
using Tierline.Markets;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

public sealed class WholesaleMarketTests
{
    /// <summary>500 MW at 10 in A, 500 MW at 50 and 100 MW of load in B, and a 50 MW line of 0.1 per unit.</summary>
    private static Study TwoBus => Repository.Load("traps/two-bus") with { Years = 1, Candidates = [] };

    [Fact]
    public void APhaseShiftMovesFlowBetweenParallelLines()
    {
        // 0.02 rad across 0.1 per unit is 20 MW, of which each line takes half.
        Study study = TwoBus with
        {
            Lines =
            [
                new("plain", "A", "B", 0.1, null),
                new("shifted", "A", "B", 0.1, null) { PhaseShiftDeg = double.RadiansToDegrees(0.02) },
            ],
        };
        Near.Equal([60, 40], Planner.Plan(study).Flows.Select(flow => flow.FlowMw), 1e-7);
    }

    [Fact]
    public void ADcLinkRunsAtItsRatingWhateverTheAngles()
    {
        PlanResult result = Planner.Plan(
            TwoBus with
            {
                Lines = [.. TwoBus.Lines, new("link", "B", "A", 0, 30) { Kind = LineKind.Dc }],
            }
        );
        Near.Equal([50, 40, -30, 40], result.Flows.SelectMany(flow => new[] { flow.FlowMw, flow.ShadowPrice }), 1e-7);
    }

    [Fact]
    public void AnAngleLimitHoldsBackFlow() =>
        Near.Equal(
            20,
            Planner.Plan(TwoBus with { MaxAngleRad = 0.02, ReferenceBus = "A" }).Flows.Single().FlowMw,
            1e-7
        );

    [Fact]
    public void EachIslandHasItsOwnPrice() =>
        Near.Equal(
            [50],
            Planner
                .Plan(TwoBus with { Lines = [TwoBus.Lines[0] with { CapacityMw = 0 }] })
                .Prices.Where(price => price.Bus == "B")
                .Select(price => price.Price),
            1e-9
        );

    [Fact]
    public void ScaleGrowthAndProfilesMultiply()
    {
        PlanResult result = Planner.Plan(
            TwoBus with
            {
                Years = 2,
                Growth = ImmutableDictionary<string, double>.Empty.Add("fixed_demand", 0.1),
                Scale = ImmutableDictionary<string, ImmutableArray<double>>.Empty.Add("fixed_demand", [1, 2]),
                Periods =
                [
                    new("all", 8760)
                    {
                        Profiles = ImmutableDictionary<string, double>.Empty.Add("load", 0.75).Add("fuel", 1.2),
                    },
                ],
                Participants =
                [
                    TwoBus.Participants[0],
                    TwoBus.Participants[1] with
                    {
                        PriceProfile = "fuel",
                    },
                    TwoBus.Participants[2] with
                    {
                        Profile = "load",
                    },
                ],
            }
        );
        Near.Equal([75, 165], result.Dispatch.Where(bid => bid.Name == "load-B").Select(bid => bid.ClearedMw), 1e-7);
        Near.Equal(60, result.Prices.Last().Price, 1e-9);
    }

    [Fact]
    public void WhereRentHasNoMaximumPricesStayWithinTheValueOfLostLoad()
    {
        PlanResult result = Planner.Plan(
            TwoBus with
            {
                Participants = [TwoBus.Participants[0] with { MinMw = 50 }, .. TwoBus.Participants[1..]],
            }
        );
        Near.Equal([-3000, 50], result.Prices.Select(price => price.Price), 1e-7);
    }

    [Fact]
    public void AnInfeasibleMarketNamesTheUnitTheLineAndTheAmount()
    {
        Study study = Repository.Load("traps/must-run");
        string message = Assert
            .Throws<InfeasibleStudyException>(() =>
                Planner.Plan(study with { Candidates = [study.Candidates[0] with { SizesMw = [4] }] })
            )
            .Message;
        Assert.Matches(
            @"year 2, period '1': 'gen-A' at bus 'A' would have to run "
                + @"6 MW below its min_mw of 60.*line 'A-B' \(54 MW\)",
            message
        );
    }

    [Fact]
    public void TheBigMOfANewCircuitIsItsShortestExistingPath()
    {
        // Four lines of 150 MW and 0.5 per unit span 3 rad, which would drive 30,000 MW through 0.01 per unit.
        Near.Equal(
            [30_000],
            OpenCircuitBounds.SlackMw(new IndexedStudy(Repository.Load("traps/wide-angle")), year: 2),
            1e-6
        );
    }

    [Fact]
    public void ABigMThatCannotBeProvedIsRefusedByTheMilpAndNotNeededByTheSearch()
    {
        Study study = TwoBus with
        {
            Years = 2,
            Lines =
            [
                new("free", "A", "M", 0.3, null),
                new("series", "M", "B", -0.1, null),
                new("new", "A", "B", 0.1, 0),
            ],
            Candidates = [new("new", [10], 1, 0)],
        };
        Assert.Contains(
            "nothing limits the angle across the new line 'new'",
            Assert.Throws<InvalidInputException>(() => Planner.Plan(study, new() { Method = PlanMethod.Milp })).Message,
            StringComparison.Ordinal
        );
        PlanResult searched = Planner.Plan(study);
        Assert.Equal(PlanStatus.Optimal, searched.Status);
        Assert.Empty(searched.Plan);
    }
}
