using Tierline.Planning.Valuation;

namespace Tierline.Planning.Search.Years;

/// <summary>The sizes of things in one stage.</summary>
/// <param name="MoneyUnit">About the charge of one decision.</param>
/// <param name="QuestionCost">The work of asking one future's markets, counted in relaxations.</param>
internal readonly record struct StageScale(double MoneyUnit, double QuestionCost);

/// <summary>
/// Bounds one leaf of a stage. A relaxation over the known cuts is far cheaper
/// than the markets, so those are asked at every state that it points to, but between states only while that pays.
/// </summary>
internal sealed class LeafBounder
{
    private const int MostRounds = 200;

    /// <summary>
    /// A fractional point is branched on once more cuts could close no more than this share of its room.
    /// </summary>
    private const double TailingOff = 0.2;

    /// <summary>Questions between states that may be asked before the relaxations have earned any.</summary>
    private const int FreeQuestions = 60;

    /// <summary>After those, such questions may take this share of the work that the relaxations have taken.</summary>
    private const double QuestionShare = 0.25;

    /// <summary>
    /// Capacity that costs less than this share of a leaf's room is granted when the markets are asked.
    /// </summary>
    private const double CheapShare = 0.5;

    /// <summary>The weight of the newest excess in the usual one.</summary>
    private const double NewestShare = 0.2;

    private readonly Decisions decisions;
    private readonly YearCuts[] years;
    private readonly KnownStates known;
    private readonly StageScale scale;
    private readonly Stake stake;
    private readonly DirectRelaxation? direct;
    private readonly Roundings roundings;
    private StageRelaxation? relaxation;
    private long relaxations;
    private long optionalQuestions;

    /// <summary>By how much the cuts have lately overstated a new point.</summary>
    private double usualExcess = double.PositiveInfinity;

    public LeafBounder(Decisions decisions, YearCuts[] years, KnownStates known, StageScale scale)
    {
        this.decisions = decisions;
        this.years = years;
        this.known = known;
        this.scale = scale;
        stake = years[0].Market.Stake;
        direct = years is [{ Market.CanChooseCircuits: true } only]
            ? new DirectRelaxation(decisions, only.Market)
            : null;
        roundings = new Roundings(decisions, years, scale.MoneyUnit);
        Branching = new Branching(decisions);
    }

    public double Work => relaxations + (scale.QuestionCost * years.Sum(year => year.Market.Questions));

    public Branching Branching { get; }

    /// <summary>
    /// Adds cuts until the bound suffices, or is better lowered by a split. Null if no state is feasible.
    /// </summary>
    public Bounded? Bound(Leaf leaf, StageGoal goal)
    {
        StateBox box = leaf.Box;
        double rent = Array.Exists(years, year => year.Groups.Length == 0)
            ? double.NegativeInfinity
            : RentAllowance(box, goal.Prices);
        var premises = new Premises(decisions.Settled(box), leaf.Floors);
        bool isLastRound = false;
        int[] visited = [];
        for (int round = 0; ; round++)
        {
            if (double.IsNegativeInfinity(rent) || Relax(box, premises, goal, rent) is not { } relaxed)
                return null;
            var bounded = new Bounded(box, relaxed, premises, Branching.Fractions(box, relaxed.Point, goal.Prices))
            {
                Rent = rent,
                EarlierBound = leaf.Bound,
            };
            int[]? levels =
                bounded.IsState && bounded.Bound > goal.Sufficient ? Branching.LevelsOf(relaxed.Point) : null;
            bool isNewState = levels is not null && !levels.SequenceEqual(visited);
            if (isNewState)
            {
                visited = levels!;
                goal.Offer(known.Clear(decisions.AddedMw(visited)));
            }

            double room = bounded.Bound - goal.Sufficient;
            if (!(room > 0) || relaxed.GroupValues is null || round == MostRounds)
                return bounded;
            double[]? generous = bounded.IsState ? null : Generous(bounded, goal.Prices, room);
            if (!isNewState && (isLastRound || (!bounded.IsState && generous is null && !IsWorthAsking(room, round))))
                return bounded;
            // Floors cost a clearing and make cuts dear, so a box gets its first only where they make it exact.
            bool raisesFloors = isNewState && (premises.Floors is not null || visited.SequenceEqual(box.Lowest));
            if (raisesFloors)
                premises = premises with { Floors = FloorsOf(box) };
            double excess = Separate(relaxed, generous ?? relaxed.Point, premises, goal);
            if (round == 0 && double.IsFinite(excess))
                usualExcess = double.IsFinite(usualExcess) ? double.Lerp(usualExcess, excess, NewestShare) : excess;
            if (excess == 0 && !(raisesFloors && premises.Floors is not null))
                return bounded;
            isLastRound =
                excess <= TailingOff * (generous is null ? Math.Min(room, scale.MoneyUnit * decisions.Count) : room);
        }
    }

    /// <summary>A box's fractions, with what the cuts say of each side where the bound rests on cuts.</summary>
    public List<Fraction> Sized(Bounded bounded, StagePrices prices) =>
        bounded.Relaxed.GroupValues is null || bounded.Fractions.Count == 1
            ? bounded.Fractions
            : roundings.Size(bounded, prices);

    /// <summary>The bound of a box over the cuts as they stand.</summary>
    public double Probe(StateBox box, Premises ofParent, StageGoal goal) =>
        Relax(box, ofParent with { Settled = decisions.Settled(box) }, goal)?.Bound ?? double.NegativeInfinity;

    private RelaxedPoint? Relax(StateBox box, Premises premises, StageGoal goal, double rent = 0)
    {
        relaxations++;
        if (direct?.Solve(box, premises.Settled, goal.Prices) is { } relaxed)
            return relaxed;
        relaxation ??= new StageRelaxation(decisions, years, scale.MoneyUnit);
        return relaxation.Solve(box, premises, goal.Prices, goal.Sufficient - rent);
    }

    /// <summary>
    /// More capacity never lowers the markets' value, so branching on it gains no more than it costs. Where that is
    /// small beside the room, only the markets can lower the bound, and are best asked with the capacity granted: all
    /// of it, or else up to the next size. Null if even that costs too much.
    /// </summary>
    private double[]? Generous(Bounded bounded, StagePrices prices, double room)
    {
        if (stake.CountsRent || !double.IsFinite(room))
            return null;
        double[] point = bounded.Relaxed.Point;
        double[]? Granted(IEnumerable<(int Candidate, int Level)> grants)
        {
            double[] raised = [.. point];
            double cost = 0;
            foreach ((int c, int level) in grants)
            {
                double charge = Math.Abs(prices.Charges[c].At(decisions.Mw(c, level)));
                cost += point[c] < decisions.Share(c, level) ? charge : 0;
                raised[c] = decisions[c].OnlyRelaxes ? Math.Max(point[c], decisions.Share(c, level)) : point[c];
            }
            return cost < CheapShare * room ? raised : null;
        }
        (int, int) NextSize(Fraction fraction)
        {
            (int c, int below) = fraction.Split;
            return (c, Math.Max(below + 1, bounded.Box[c].Smallest));
        }
        return Granted(bounded.Box.Highest.Index()) ?? Granted(bounded.Fractions.Select(NextSize));
    }

    private bool IsWorthAsking(double room, int round)
    {
        const int sampledEvery = 16;
        double affordable = FreeQuestions + (QuestionShare * relaxations / (scale.QuestionCost * years.Length));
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

    /// <summary>Adds those of the cuts at one point that another breaks, and returns by how much it does.</summary>
    private double Separate(RelaxedPoint point, double[] asked, Premises premises, StageGoal goal)
    {
        double excess = 0;
        double noise = goal.Tolerance / 4 / years.Sum(year => year.Groups.Length);
        foreach ((int future, YearCuts year) in years.Index())
        {
            Floors? floors = premises.FloorsOf(future);
            foreach ((Cut cut, int? group) in year.CutsAt(asked, premises.Settled, floors))
            {
                double height = cut.Height(point.Point, premises.Settled, floors);
                if (group is not { } g)
                {
                    year.Limits.Add(cut);
                    excess += height < -Markets.Tolerances.NegligibleMw ? double.PositiveInfinity : 0;
                    continue;
                }
                double breach = goal.Prices.Weights[future] * (point.GroupValues![future][g] - height);
                if (!(breach > noise))
                    continue;
                // The relaxation may rest a little above a cut that it has, and the same cut again would not move it.
                CutPool pool = year.Groups[g].Pool;
                if (pool.Lowest(point.Point, premises.Settled, floors, height + (noise / 2)) is not null)
                    continue;
                pool.Add(cut);
                excess += breach;
            }
        }
        return excess;
    }
}
