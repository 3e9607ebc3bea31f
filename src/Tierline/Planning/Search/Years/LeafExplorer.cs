using Tierline.Planning.Valuation;

namespace Tierline.Planning.Search.Years;

/// <summary>The sizes of things in one stage.</summary>
/// <param name="MoneyUnit">About the charge of one decision.</param>
/// <param name="QuestionCost">The work of asking one future's markets, counted in relaxations.</param>
internal readonly record struct StageScale(double MoneyUnit, double QuestionCost);

/// <summary>
/// Bounds one leaf of a stage, and splits it if that is not enough. A relaxation over the known cuts is far cheaper
/// than the markets, so those are asked at every state that it points to, but between states only while that pays.
/// </summary>
internal sealed class LeafExplorer
{
    private const int MostRounds = 200;

    /// <summary>
    /// A fractional point is branched on once more cuts could close no more than this share of its room.
    /// </summary>
    private const double TailingOff = 0.2;

    /// <summary>Questions between states that may be asked before the relaxations have earned any.</summary>
    private const int FreeQuestions = 60;

    private readonly Decisions decisions;
    private readonly YearCuts[] years;
    private readonly KnownStates known;
    private readonly StageScale scale;
    private readonly Stake stake;
    private readonly Branching branching;
    private StageRelaxation? relaxation;
    private long relaxations;
    private long optionalQuestions;

    /// <summary>By how much the cuts have lately overstated a new point.</summary>
    private double usualExcess = double.PositiveInfinity;

    public LeafExplorer(Decisions decisions, YearCuts[] years, KnownStates known, StageScale scale)
    {
        this.decisions = decisions;
        this.years = years;
        this.known = known;
        this.scale = scale;
        stake = years[0].Market.Stake;
        branching = new Branching(decisions);
    }

    public double Work => relaxations + (scale.QuestionCost * years.Sum(year => year.Market.Questions));

    /// <summary>
    /// What is left of a leaf: nothing, itself with a lower bound, or its sides, the more promising first.
    /// </summary>
    public List<Leaf> Explore(Leaf leaf, StageGoal goal)
    {
        LevelRange[] ranges = [.. leaf.Box.Ranges];
        if (!decisions.Tighten(ranges) || Array.Exists(years, year => year.Groups.Length == 0))
            return [];
        var box = new StateBox(ranges);
        if (box.IsSingle)
            return Visit(box.Lowest, goal) is { } state ? [new Leaf(box, goal.Prices.Score(state))] : [];

        Bounded? bounded = Bound(leaf with { Box = box }, goal);
        if (leaf.Origin is { } origin && double.IsFinite(goal.Sufficient))
            branching.Learn(
                origin.Fraction,
                origin.More,
                origin.ParentBound - Math.Max(bounded?.Bound ?? double.NegativeInfinity, goal.Sufficient)
            );
        if (bounded is null)
            return [];
        if (bounded.Bound <= goal.Sufficient)
            return [new Leaf(box, bounded.Bound) { Floors = bounded.Premises.Floors }];
        return Branch(box, bounded, goal);
    }

    private KnownState? Visit(int[] levels, StageGoal goal)
    {
        KnownState? state = known.Clear(decisions.AddedMw(levels));
        goal.Offer(state);
        return state;
    }

    private RelaxedPoint? Relax(StateBox box, Premises premises, StagePrices prices)
    {
        relaxations++;
        relaxation ??= new StageRelaxation(decisions, years, scale.MoneyUnit);
        return relaxation.Solve(box, premises, prices);
    }

    /// <summary>
    /// Adds cuts until the bound suffices, or is better lowered by branching. Null if no state is feasible.
    /// </summary>
    private Bounded? Bound(Leaf leaf, StageGoal goal)
    {
        StateBox box = leaf.Box;
        var premises = new Premises(decisions.Settled(box), leaf.Floors);
        double rent = RentAllowance(box, goal.Prices);
        bool hasOwnFloors = false;
        bool isLastRound = false;
        for (int round = 0; ; round++)
        {
            if (double.IsNegativeInfinity(rent) || Relax(box, premises, goal.Prices) is not { } point)
                return null;
            var bounded = new Bounded(
                point,
                premises,
                branching.Fractions(box, point.Point, goal.Prices),
                rent,
                leaf.Bound
            );
            if (bounded.Bound > goal.Sufficient && bounded.IsState)
                Visit(branching.LevelsOf(point.Point), goal);
            double room = bounded.Bound - goal.Sufficient;
            if (
                !(room > 0)
                || round == MostRounds
                || (!bounded.IsState && (isLastRound || !IsWorthAsking(room, round)))
            )
                return bounded;

            if (!hasOwnFloors && (bounded.IsState || premises.Floors is not null))
            {
                premises = premises with { Floors = FloorsOf(box) };
                hasOwnFloors = true;
            }
            double excess = Separate(point, premises, goal);
            if (round == 0 && double.IsFinite(excess))
                usualExcess = double.IsFinite(usualExcess) ? double.Lerp(usualExcess, excess, 0.2) : excess;
            if (excess == 0)
                return bounded with { Premises = premises };
            isLastRound = excess <= TailingOff * Math.Min(room, scale.MoneyUnit * decisions.Count);
        }
    }

    private bool IsWorthAsking(double room, int round)
    {
        const int sampledEvery = 16;
        double affordable = FreeQuestions + (relaxations / (scale.QuestionCost * years.Length));
        bool isPromising = round > 0 || usualExcess > TailingOff * room || relaxations % sampledEvery == 1;
        if (stake.SurplusShare == 0 || !isPromising || optionalQuestions > affordable)
            return false;
        optionalQuestions++;
        return true;
    }

    /// <summary>The most that the planner's share of rent adds to the score of a box's states.</summary>
    private double RentAllowance(StateBox box, StagePrices prices)
    {
        if (!stake.CountsRent)
            return 0;
        if (!decisions.HasOneTopology(box))
            return double.PositiveInfinity;
        double[] lowestMw = decisions.AddedMw(box.Lowest);
        double[] highestMw = decisions.AddedMw(box.Highest);
        double[] rents = Array.ConvertAll(years, year => year.Market.Rent.Over(lowestMw, highestMw));
        if (rents.Contains(double.NegativeInfinity))
            return double.NegativeInfinity;
        return (1 - stake.SurplusShare)
            * rents.Zip(prices.Weights, (rent, weight) => weight > 0 ? weight * rent : 0).Sum();
    }

    /// <summary>
    /// The welfare of the lowest corner, which keeps cuts from crediting dispatches that no market would choose.
    /// </summary>
    private Floors?[]? FloorsOf(StateBox box)
    {
        if (!stake.CountsImbalance || !decisions.HasOneTopology(box))
            return null;
        double[] lowestMw = decisions.AddedMw(box.Lowest);
        return Array.ConvertAll(years, year => year.Market.Value(lowestMw)?.Welfare);
    }

    /// <summary>Adds the cuts that a point breaks, and returns by how much it overstates its value.</summary>
    private double Separate(RelaxedPoint point, Premises premises, StageGoal goal)
    {
        double excess = 0;
        double negligible = goal.Tolerance / 4;
        foreach ((int future, YearCuts year) in years.Index())
        {
            Floors? floors = premises.FloorsOf(future);
            foreach ((Cut cut, int? group) in year.CutsAt(point.Point, premises.Settled, floors))
            {
                double height = cut.Height(point.Point, premises.Settled, floors);
                if (group is not { } g)
                {
                    year.Limits.Add(cut);
                    excess += height < -Markets.Tolerances.NegligibleMw ? double.PositiveInfinity : 0;
                    continue;
                }
                double breach = goal.Prices.Weights[future] * (point.GroupValues[future][g] - height);
                if (!(breach > negligible / (years.Length * year.Groups.Length)))
                    continue;
                CutPool pool = year.Groups[g].Pool;
                // The relaxation may rest a hair above a cut that it has, and then the same cut again would not move
                // it.
                if (
                    pool.Lowest(point.Point, premises.Settled, floors, height + (negligible / year.Groups.Length / 2))
                    is null
                )
                    pool.Add(cut);
                else if (breach < 1e-6 * scale.MoneyUnit)
                    continue;
                excess += breach;
            }
        }
        return excess;
    }

    private List<Leaf> Branch(StateBox box, Bounded bounded, StageGoal goal)
    {
        Fraction? fraction = null;
        Split split;
        if (stake.CountsRent)
        {
            split = NarrowingRent(box, bounded);
        }
        else if (bounded.IsState)
        {
            split = branching.TowardsExactness(box, branching.LevelsOf(bounded.Point.Point), bounded.Point.Certificate);
        }
        else
        {
            double room = double.IsFinite(goal.Sufficient)
                ? bounded.Bound - goal.Sufficient
                : scale.MoneyUnit * decisions.Count;
            fraction = branching.Choose(bounded.Fractions, room, (probed, more) =>
                bounded.Bound - Probe(box, probed, more, bounded, goal)
            );
            split = fraction.Value.Split;
        }

        StateBox kept = WithoutUseless(box, bounded, goal.Useless);
        bool prefersMore =
            fraction?.Share >= 0.5
            || bounded.Point.Point[split.Candidate] >= decisions.Share(split.Candidate, split.Level + 1);
        List<Leaf> sides = [];
        foreach (bool more in (bool[])[prefersMore, !prefersMore])
        {
            if (decisions.Side(kept, split, more) is not { } side)
                continue;
            sides.Add(
                new Leaf(side, bounded.Over(side))
                {
                    Floors = bounded.Premises.Floors,
                    Origin = fraction is { } chosen ? new Origin(chosen, more, bounded.Bound) : null,
                }
            );
        }
        return sides;
    }

    private double Probe(StateBox box, Split split, bool more, Bounded parent, StageGoal goal)
    {
        if (decisions.Side(box, split, more) is not { } side)
            return double.NegativeInfinity;
        Premises premises = parent.Premises with { Settled = decisions.Settled(side) };
        return Relax(side, premises, goal.Prices)?.Bound ?? double.NegativeInfinity;
    }

    /// <summary>
    /// The bound on rent grows with the welfare between a box's corners, so the split takes the most of that.
    /// </summary>
    private Split NarrowingRent(StateBox box, Bounded bounded)
    {
        if (!decisions.HasOneTopology(box))
            return branching.TowardsExactness(box, box.Lowest, bounded.Point.Certificate);
        double[] perMw = years[0].Market.WelfareSlopes(decisions.AddedMw(box.Lowest), bounded.Premises.Settled);
        double SpanMw(int c) => decisions.Mw(c, box[c].Highest) - decisions.Mw(c, box[c].Lowest);
        int widest = Enumerable
            .Range(0, decisions.Count)
            .Where(c => !box[c].IsSingle)
            .MaxBy(c => (perMw[c] * SpanMw(c), SpanMw(c)));
        return Branching.Halving(box, widest);
    }

    /// <summary>Drops the choices to build or not that the certificate shows to be part of no better plan.</summary>
    private static StateBox WithoutUseless(StateBox box, Bounded bounded, double useless)
    {
        LevelRange[] ranges = [.. box.Ranges];
        Certificate certificate = bounded.Point.Certificate;
        double room = bounded.Point.Bound + bounded.Rent - useless;
        for (int c = 0; c < ranges.Length; c++)
        {
            if (!ranges[c].IsUndecided)
                continue;
            double gain = certificate.BestGain(c, ranges[c].Above(0));
            if (Math.Abs(gain) > room)
                ranges[c] = gain > 0 ? ranges[c].Above(0) : ranges[c].UpTo(0);
        }
        return new StateBox(ranges);
    }

    /// <summary>A leaf's relaxation, with the allowance for rent and the bound that it came with.</summary>
    private sealed record Bounded(
        RelaxedPoint Point,
        Premises Premises,
        List<Fraction> Fractions,
        double Rent,
        double EarlierBound
    )
    {
        public double Bound => Math.Min(EarlierBound, Point.Bound + Rent);

        public bool IsState => Fractions.Count == 0;

        /// <summary>The bound of a box inside the leaf's.</summary>
        public double Over(StateBox inside) => Math.Min(Bound, Point.Certificate.Maximum(inside) + Rent);
    }
}
