using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// The candidates as the search sees them. A state is a level for each. A point of a relaxation has each one's share
/// of its largest size, and then a built flag for each new circuit that has several sizes. Immutable.
/// </summary>
internal sealed class Decisions
{
    private readonly IndexedCandidate[] candidates;
    private readonly int?[] flags;

    /// <summary>By candidate and level.</summary>
    private readonly double[][] shares;

    public Decisions(IndexedStudy study)
    {
        candidates = study.Candidates;
        shares = Array.ConvertAll(candidates, candidate =>
            candidate.Sizes.Select(mw => mw / candidate.Sizes[^1]).Prepend(0).ToArray()
        );
        Rules = study.Rules;
        Circuits = [.. Enumerable.Range(0, Count).Where(c => !candidates[c].OnlyRelaxes)];
        flags = new int?[Count];
        Dimensions = Count;
        foreach (int c in Circuits.Where(c => candidates[c].Sizes.Length > 1))
            flags[c] = Dimensions++;
    }

    public int Count => candidates.Length;

    /// <summary>The length of a point.</summary>
    public int Dimensions { get; }

    /// <summary>The decisions that change the topology.</summary>
    public int[] Circuits { get; }

    public PlanRules Rules { get; }

    public IndexedCandidate this[int c] => candidates[c];

    /// <summary>The coordinate of a decision's own built flag, if it has one.</summary>
    public int? FlagOf(int c) => flags[c];

    public double Mw(int c, int level) => level == 0 ? 0 : candidates[c].Sizes[level - 1];

    public double Share(int c, int level) => shares[c][level];

    public double[] AddedMw(int[] levels)
    {
        double[] addedMw = new double[Count];
        for (int c = 0; c < Count; c++)
            addedMw[c] = Mw(c, levels[c]);
        return addedMw;
    }

    /// <summary>The highest level that adds no more than this.</summary>
    public int LevelAtOrBelow(int c, double mw)
    {
        int found = Array.BinarySearch(candidates[c].Sizes, mw);
        return found >= 0 ? found + 1 : ~found;
    }

    public int[] Levels(double[] addedMw) => [.. addedMw.Select((mw, c) => LevelAtOrBelow(c, mw))];

    /// <summary>The new circuits that every state of a box has.</summary>
    public BitSet Settled(StateBox box) => new(Count, c => !candidates[c].OnlyRelaxes && !box[c].MayBeUnbuilt);

    /// <summary>
    /// Whether a box's states differ only in capacities, so that none has less welfare than its lowest.
    /// </summary>
    public bool HasOneTopology(StateBox box) => !Array.Exists(Circuits, c => box[c].IsUndecided);

    /// <summary>The states on one side of a split, as far as the rules allow them. Null if there are none.</summary>
    public StateBox? Side(StateBox box, Split split, bool more)
    {
        LevelRange[] ranges = [.. box.Ranges];
        ranges[split.Candidate] = split.Side(ranges[split.Candidate], more);
        return Tighten(ranges) ? new StateBox(ranges) : null;
    }

    /// <summary>
    /// Removes the levels that the rules between candidates leave no room for. False if none is left.
    /// </summary>
    public bool Tighten(LevelRange[] ranges)
    {
        bool hasChanged = true;
        void Keep(int c, LevelRange kept)
        {
            hasChanged |= kept != ranges[c];
            ranges[c] = kept;
        }

        // If the first is not built, nor is the second.
        void Requires(int second, int first)
        {
            if (!ranges[first].MayBeBuilt)
                Keep(second, ranges[second].UpTo(0));
            if (!ranges[second].MayBeUnbuilt)
                Keep(first, ranges[first].Above(0));
        }

        while (hasChanged)
        {
            hasChanged = false;
            foreach ((int first, int second) in Rules.Twins)
                Requires(second, first);
            foreach (int[] project in Rules.Projects)
            {
                for (int k = 0; k < project.Length; k++)
                    Requires(project[k], project[(k + 1) % project.Length]);
            }
            foreach (int[] rivals in Rules.Rivals)
            {
                int built = Array.FindIndex(rivals, c => !ranges[c].MayBeUnbuilt);
                for (int k = 0; built >= 0 && k < rivals.Length; k++)
                    Keep(rivals[k], k == built ? ranges[rivals[k]] : ranges[rivals[k]].UpTo(0));
            }
            if (Array.Exists(ranges, range => range.IsEmpty) || !FitBudget(ranges, Keep))
                return false;
        }
        return true;
    }

    private bool FitBudget(LevelRange[] ranges, Action<int, LevelRange> keep)
    {
        if (Rules.Budget is not { } budget)
            return true;
        double Cost(int c, int level) => candidates[c].Cost(Mw(c, level));
        double left = budget - ranges.Select((range, c) => Cost(c, range.Lowest)).Sum();
        for (int c = 0; left >= 0 && c < Count; c++)
        {
            int level = ranges[c].Highest;
            while (Cost(c, level) - Cost(c, ranges[c].Lowest) > left)
                level--;
            keep(c, ranges[c].UpTo(level));
        }
        return left >= 0;
    }
}
