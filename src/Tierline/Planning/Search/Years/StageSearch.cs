namespace Tierline.Planning.Search.Years;

/// <summary>How far to search a stage.</summary>
/// <param name="Tolerance">It is done once its bound is within this of its best state.</param>
/// <param name="Enough">It is also done once its bound is down to this, which closes the box of plans.</param>
/// <param name="Useless">A state that scores no more than this is part of no better plan.</param>
/// <param name="Work">The most that it may do, counted in relaxations.</param>
internal readonly record struct Effort(double Tolerance, double Enough, double Useless, double Work);

/// <summary>
/// Finds the best state of one stage at given prices, by branch and cut: best bound first, with dives while a child
/// stays promising. It keeps its cuts and what it has learnt between calls. Not thread-safe.
/// </summary>
internal sealed class StageSearch
{
    /// <summary>
    /// A dive goes on while its bound is within this share of the way from the best open bound down to the goal.
    /// </summary>
    private const double DiveShare = 0.3;

    private readonly Decisions decisions;
    private readonly LeafExplorer explorer;

    public StageSearch(Decisions decisions, YearCuts[] years, StageScale scale)
    {
        this.decisions = decisions;
        Known = new KnownStates(decisions, Array.ConvertAll(years, year => year.Market));
        explorer = new LeafExplorer(decisions, years, Known, scale);
    }

    public KnownStates Known { get; }

    /// <summary>All that it has done, counted in relaxations.</summary>
    public double Work => explorer.Work;

    /// <summary>Carries a frontier over to a box inside its own, and to other prices, without any search.</summary>
    public Frontier Carry(Frontier from, StateBox box, StagePrices prices)
    {
        KnownState? best = Known.Within(box, prices).FirstOrDefault();
        if (
            from.Best is { } before
            && box.Contains(before.Levels)
            && (best is null || prices.Score(before) >= prices.Score(best))
        )
            best = before;
        bool isSame = ReferenceEquals(prices, from.Prices) && box.Ranges.SequenceEqual(from.Box.Ranges);
        if (isSame && ReferenceEquals(best, from.Best))
            return from;
        return new Frontier(box, prices, isSame ? from.Leaves : [.. from.LeavesFor(box, prices, decisions)], best);
    }

    /// <summary>Searches on. If it is cancelled, it returns where it stands.</summary>
    public Frontier Refine(Frontier from, Effort effort, CancellationToken cancellation)
    {
        var goal = new StageGoal(from.Prices, effort, from.Best);
        if (from.Bound <= goal.Sufficient)
            return from;
        var open = new PriorityQueue<Leaf, double>(
            from.Leaves.Where(goal.IsUseful).Select(leaf => (leaf, -leaf.Bound))
        );
        double BestOpen() => open.TryPeek(out Leaf top, out _) ? top.Bound : double.NegativeInfinity;

        double lastWork = Work + effort.Work;
        Leaf? dive = null;
        while (dive is not null || BestOpen() > goal.Sufficient)
        {
            Leaf leaf = dive ?? open.Dequeue();
            if (Work >= lastWork || Explore(leaf, goal, cancellation) is not { } parts)
            {
                open.Enqueue(leaf, -leaf.Bound);
                break;
            }
            parts.RemoveAll(part => !goal.IsUseful(part));
            dive = TakeDive(parts, goal, BestOpen());
            parts.ForEach(part => open.Enqueue(part, -part.Bound));
        }
        return new Frontier(from.Box, from.Prices, [.. open.UnorderedItems.Select(item => item.Element)], goal.Best);
    }

    /// <summary>
    /// The first of a box's sides is the one to dive into. Until a state is known, every dive goes on.
    /// </summary>
    private static Leaf? TakeDive(List<Leaf> parts, StageGoal goal, double bestOpen)
    {
        if (parts is not [Leaf first, ..] || first.Bound <= goal.Sufficient)
            return null;
        if (goal.Best is not null && first.Bound < bestOpen - (DiveShare * (bestOpen - goal.Sufficient)))
            return null;
        parts.RemoveAt(0);
        return first;
    }

    /// <summary>Null if it was cancelled.</summary>
    private List<Leaf>? Explore(Leaf leaf, StageGoal goal, CancellationToken cancellation)
    {
        try
        {
            return cancellation.IsCancellationRequested ? null : explorer.Explore(leaf, goal);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return null;
        }
    }
}
