using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// The levels that a candidate may have in one stage. Level 0 is unbuilt, and level k is its k-th size from the
/// smallest. It has no sizes if <paramref name="Smallest"/> is above <paramref name="Largest"/>.
/// </summary>
internal readonly record struct LevelRange(bool MayBeUnbuilt, short Smallest, short Largest)
{
    public static LevelRange Unbuilt => new(true, 1, 0);

    public bool MayBeBuilt => Smallest <= Largest;

    public bool IsEmpty => !MayBeUnbuilt && !MayBeBuilt;

    /// <summary>Whether it is open whether the candidate is built.</summary>
    public bool IsUndecided => MayBeUnbuilt && MayBeBuilt;

    public int Lowest => MayBeUnbuilt ? 0 : Smallest;

    public int Highest => MayBeBuilt ? Largest : 0;

    public bool IsSingle => Lowest == Highest;

    public static LevelRange Any(IndexedCandidate candidate) => new(true, 1, (short)candidate.Sizes.Length);

    public static LevelRange Only(int level) => level == 0 ? Unbuilt : new(false, (short)level, (short)level);

    public bool Contains(int level) => level == 0 ? MayBeUnbuilt : Smallest <= level && level <= Largest;

    public LevelRange Intersect(LevelRange other) =>
        Of(MayBeUnbuilt && other.MayBeUnbuilt, Math.Max(Smallest, other.Smallest), Math.Min(Largest, other.Largest));

    public LevelRange UpTo(int level) => Of(MayBeUnbuilt, Smallest, Math.Min(Largest, level));

    public LevelRange Above(int level) => Of(false, Math.Max(Smallest, level + 1), Largest);

    /// <summary>Ranges without sizes all look the same, so that equal sets are equal.</summary>
    private static LevelRange Of(bool mayBeUnbuilt, int smallest, int largest) =>
        smallest <= largest ? new(mayBeUnbuilt, (short)smallest, (short)largest) : new(mayBeUnbuilt, 1, 0);
}

/// <summary>A way to cut a box in two: whether a candidate's level is above this one.</summary>
internal readonly record struct Split(int Candidate, int Level)
{
    public LevelRange Side(LevelRange range, bool more) => more ? range.Above(Level) : range.UpTo(Level);
}

/// <summary>A set of one stage's states, given by a range for each candidate. Immutable.</summary>
internal sealed class StateBox(LevelRange[] ranges)
{
    public ReadOnlySpan<LevelRange> Ranges => ranges;

    public bool IsSingle => Array.TrueForAll(ranges, range => range.IsSingle);

    public int[] Lowest => Array.ConvertAll(ranges, range => range.Lowest);

    public int[] Highest => Array.ConvertAll(ranges, range => range.Highest);

    public LevelRange this[int candidate] => ranges[candidate];

    public bool Contains(int[] levels)
    {
        for (int c = 0; c < ranges.Length; c++)
        {
            if (!ranges[c].Contains(levels[c]))
                return false;
        }
        return true;
    }

    /// <summary>Itself if it lies inside the other, and null if they share no state.</summary>
    public StateBox? Intersect(StateBox other)
    {
        LevelRange[]? changed = null;
        for (int c = 0; c < ranges.Length; c++)
        {
            LevelRange common = ranges[c].Intersect(other[c]);
            if (common == ranges[c])
                continue;
            if (common.IsEmpty)
                return null;
            changed ??= [.. ranges];
            changed[c] = common;
        }
        return changed is null ? this : new StateBox(changed);
    }
}
