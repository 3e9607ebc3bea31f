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
    /// <summary>A subtree is followed this share of the way from its top's bound down to the goal.</summary>
    private const double SubtreeShare = 0.6;

    /// <summary>In one subtree of so many, the first path is followed down to a state whatever its bound.</summary>
    private const int SubtreesPerDive = 4;

    /// <summary>With this many, a search that is not done finds good states too slowly by itself.</summary>
    private const int ManyDecisions = 100;

    private const double WorkPerNeighbourhood = 200;

    /// <summary>Such a search then spends this many times a round's work on small boxes.</summary>
    private const double WanderingPerRound = 2;

    private readonly Decisions decisions;
    private readonly LeafBounder bounder;
    private readonly LeafSplitter splitter;
    private readonly double smallGain;
    private readonly Neighbourhoods neighbourhoods;
    private long subtrees;
    private long wanderings;

    public StageSearch(Decisions decisions, YearCuts[] years, StageScale scale)
    {
        this.decisions = decisions;
        Known = new KnownStates(decisions, Array.ConvertAll(years, year => year.Market));
        smallGain = 0.01 * scale.MoneyUnit;
        neighbourhoods = new Neighbourhoods(decisions);
        bounder = new LeafBounder(decisions, years, Known, scale);
        splitter = new LeafSplitter(decisions, bounder, years[0].Market, scale.MoneyUnit);
    }

    public KnownStates Known { get; }

    /// <summary>All that it has done, counted in relaxations.</summary>
    public double Work => bounder.Work + wanderings;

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
        Frontier searched = Search(from, effort, cancellation);
        bool isHard =
            decisions.Count >= ManyDecisions
            && searched.Bound > Math.Max(effort.Enough, searched.BestScore + effort.Tolerance);
        return isHard ? Wander(searched, effort, cancellation) : searched;
    }

    /// <summary>Looks for a better state in small boxes.</summary>
    private Frontier Wander(Frontier from, Effort effort, CancellationToken cancellation)
    {
        KnownState? best = from.Best;
        double lastWork = Work + (effort.Work * WanderingPerRound);
        while (best is not null && Work < lastWork && !cancellation.IsCancellationRequested)
        {
            (StateBox box, double threshold) = neighbourhoods.Next(from.Box, best, from.Prices);
            var small = new Effort(Math.Min(effort.Tolerance, smallGain), threshold, threshold, WorkPerNeighbourhood);
            KnownState? found = Search(Frontier.Start(box, from.Prices), small, cancellation).Best;
            wanderings++;
            if (found is null || from.Prices.Score(found) <= threshold || !from.Box.Contains(found.Levels))
                continue;
            neighbourhoods.WalkTo(found);
            if (from.Prices.Score(found) > from.Prices.Score(best))
                best = found;
        }
        return new Frontier(from.Box, from.Prices, from.Leaves, best);
    }

    private Frontier Search(Frontier from, Effort effort, CancellationToken cancellation)
    {
        var goal = new StageGoal(from.Prices, effort, from.Best);
        if (from.Bound <= goal.Sufficient)
            return from;
        var open = new PriorityQueue<Leaf, double>(
            from.Leaves.Where(goal.IsUseful).Select(leaf => (leaf, -leaf.Bound))
        );
        double BestOpen() => open.TryPeek(out Leaf top, out _) ? top.Bound : double.NegativeInfinity;

        double lastWork = Work + effort.Work;
        var near = new Stack<Leaf>();
        while (BestOpen() > goal.Sufficient && Work < lastWork && !cancellation.IsCancellationRequested)
        {
            // Boxes near each other share their cuts and basis, so a subtree is followed while it stays promising.
            double top = BestOpen();
            bool isDiving = goal.Best is null || subtrees++ % SubtreesPerDive == 0;
            near.Push(open.Dequeue());
            while (near.TryPop(out Leaf leaf))
            {
                bool isPromising =
                    isDiving || leaf.Bound >= top || leaf.Bound >= top - (SubtreeShare * (top - goal.Sufficient));
                bool isDue = isPromising && leaf.Bound > goal.Sufficient && Work < lastWork;
                if (!isDue || TryExplore(leaf, goal, cancellation) is not { } parts)
                {
                    open.Enqueue(leaf, -leaf.Bound);
                    continue;
                }
                isDiving &= parts.Count > 1;
                foreach (Leaf part in Enumerable.Reverse(parts).Where(goal.IsUseful))
                    near.Push(part);
            }
        }
        return new Frontier(from.Box, from.Prices, [.. open.UnorderedItems.Select(item => item.Element)], goal.Best);
    }

    /// <summary>Null if it was cancelled.</summary>
    private List<Leaf>? TryExplore(Leaf leaf, StageGoal goal, CancellationToken cancellation)
    {
        try
        {
            return cancellation.IsCancellationRequested ? null : Explore(leaf, goal);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>What is left of a leaf: nothing, itself with a lower bound, or its parts.</summary>
    private List<Leaf> Explore(Leaf leaf, StageGoal goal)
    {
        LevelRange[] ranges = [.. leaf.Box.Ranges];
        if (!decisions.Tighten(ranges))
            return [];
        var box = new StateBox(ranges);
        if (box.IsSingle)
        {
            KnownState? state = Known.Clear(decisions.AddedMw(box.Lowest));
            goal.Offer(state);
            return state is null ? [] : [new Leaf(box, goal.Prices.Score(state))];
        }

        Bounded? bounded = bounder.Bound(leaf with { Box = box }, goal);
        if (leaf.Origin is { } origin && double.IsFinite(goal.Sufficient))
        {
            double bound = Math.Max(bounded?.Bound ?? double.NegativeInfinity, goal.Sufficient);
            bounder.Branching.Learn(origin.Fraction, origin.More, origin.ParentBound - bound);
        }
        if (bounded is null)
            return [];
        return bounded.Bound <= goal.Sufficient ? [bounded.Part(box)] : splitter.Split(bounded, goal);
    }
}
