using Tierline.Planning.Valuation;

namespace Tierline.Planning.Search.Years;

/// <summary>Cuts up a box whose bound is too high. The part to look at first comes first.</summary>
internal sealed class LeafSplitter(Decisions decisions, LeafBounder bounder, YearMarket market, double moneyUnit)
{
    private readonly Branching branching = bounder.Branching;

    public List<Leaf> Split(Bounded bounded, StageGoal goal)
    {
        StateBox box = bounded.Above(goal.Useless);
        if (market.Stake.CountsRent)
            return Sides(bounded, box, NarrowingRent(bounded), moreFirst: false);
        if (market.HasConditionalLimits && CircuitInUse(bounded, goal) is { } circuit)
            return Sides(bounded, box, new Split(circuit, 0), moreFirst: bounded.Relaxed.Point[circuit] >= 0.5);
        return bounded.IsState ? AroundState(bounded, box) : OnFraction(bounded, box, goal);
    }

    private List<Leaf> Sides(Bounded bounded, StateBox box, Split split, bool moreFirst, Fraction? fraction = null)
    {
        List<Leaf> sides = [];
        foreach (bool more in (ReadOnlySpan<bool>)[moreFirst, !moreFirst])
        {
            Origin? origin = fraction is { } chosen ? new Origin(chosen, more, bounded.Bound) : null;
            if (decisions.Side(box, split, more) is { } side)
                sides.Add(bounded.Part(side) with { Origin = origin });
        }
        return sides;
    }

    /// <summary>
    /// The dearest undecided circuit that the point uses. Settling it tightens limits that no probe can see.
    /// </summary>
    private int? CircuitInUse(Bounded bounded, StageGoal goal)
    {
        double[] point = bounded.Relaxed.Point;
        double Stakes(int c) => goal.Prices.Charges[c].At(decisions[c].Sizes[^1]) * Math.Min(point[c], 0.5);
        int[] inUse = Array.FindAll(decisions.Circuits, c => bounded.Box[c].IsUndecided && point[c] > 0);
        return inUse.Length > 0 ? inUse.MaxBy(Stakes) : null;
    }

    private List<Leaf> OnFraction(Bounded bounded, StateBox box, StageGoal goal)
    {
        double Drop(Split split, bool more) =>
            bounded.Bound
            - (
                decisions.Side(bounded.Box, split, more) is { } side
                    ? bounder.Probe(side, bounded.Premises, goal)
                    : double.NegativeInfinity
            );
        double room = double.IsFinite(goal.Sufficient) ? bounded.Bound - goal.Sufficient : moneyUnit * decisions.Count;
        Fraction fraction = branching.Choose(bounder.Sized(bounded, goal.Prices), room, Drop);
        return Sides(bounded, box, fraction.Split, moreFirst: fraction.Share >= 0.5, fraction);
    }

    /// <summary>
    /// For a point that is a state, but one worth less than the bound. Cuts are exact once the topology is settled and
    /// the state is its box's lowest corner, so one part after another is split off until that is so. The least
    /// promising go first, since they are the largest. If it is so already, the state is cut out alone.
    /// </summary>
    private List<Leaf> AroundState(Bounded bounded, StateBox box)
    {
        int[] levels = branching.LevelsOf(bounded.Relaxed.Point);
        if (!box.Contains(levels))
            box = bounded.Box;
        IEnumerable<int> all = Enumerable.Range(0, decisions.Count);
        List<Split> splits = [.. all.Where(c => levels[c] > box[c].Lowest).Select(c => new Split(c, levels[c] - 1))];
        if (market.Stake.CountsImbalance)
            splits.AddRange(
                decisions.Circuits.Where(c => box[c].IsUndecided && levels[c] == 0).Select(c => new Split(c, 0))
            );
        if (splits.Count == 0)
            splits.AddRange(all.Where(c => levels[c] < box[c].Highest).Select(c => new Split(c, levels[c])));

        Certificate certificate = bounded.Relaxed.Certificate;
        bool HoldsState(Split split) => levels[split.Candidate] > split.Level;
        double Loss(Split split)
        {
            LevelRange range = box[split.Candidate];
            return certificate.BestGain(split.Candidate, range)
                - certificate.BestGain(split.Candidate, split.Side(range, !HoldsState(split)));
        }

        List<Leaf> parts = [];
        StateBox? rest = box;
        foreach (
            Split split in splits
                .OrderByDescending(HoldsState)
                .ThenByDescending(Loss)
                .ToList()
                .TakeWhile(_ => rest is not null)
        )
        {
            if (decisions.Side(rest!, split, !HoldsState(split)) is { } other)
                parts.Add(bounded.Part(other));
            rest = decisions.Side(rest!, split, HoldsState(split));
        }
        if (rest is not null)
            parts.Add(bounded.Part(rest));
        parts.Reverse();
        return parts;
    }

    /// <summary>
    /// The bound on rent needs one topology, and then grows with the welfare between a box's corners.
    /// </summary>
    private Split NarrowingRent(Bounded bounded)
    {
        StateBox box = bounded.Box;
        if (!decisions.HasOneTopology(box))
            return new Split(Array.Find(decisions.Circuits, c => box[c].IsUndecided), 0);
        double[] perMw = market.WelfareSlopes(decisions.AddedMw(box.Lowest), bounded.Premises.Settled);
        double SpanMw(int c) => decisions.Mw(c, box[c].Highest) - decisions.Mw(c, box[c].Lowest);
        int widest = Enumerable
            .Range(0, decisions.Count)
            .Where(c => !box[c].IsSingle)
            .MaxBy(c => (perMw[c] * SpanMw(c), SpanMw(c)));
        return Branching.Halving(box, widest);
    }
}
