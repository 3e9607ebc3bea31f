using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>
/// A candidate's open build years and sizes, ends included. The year after the horizon means never; sizes are positions
/// in its list.
/// </summary>
internal readonly record struct OpenRange(int FirstYear, int LastYear, int SmallestSize, int LargestSize);

/// <summary>
/// A way to cut a box in two: whether a candidate is built by a year, or whether it is built larger than a size.
/// </summary>
internal readonly record struct Split(int Candidate, bool IsOnSize, int At);

/// <summary>A set of plans, given by a range for each candidate. Immutable.</summary>
internal sealed class PlanBox(IndexedStudy study, OpenRange[] ranges)
{
    public OpenRange this[int candidate] => ranges[candidate];

    public bool IsEmpty =>
        Array.Exists(ranges, range => range.FirstYear > range.LastYear || range.SmallestSize > range.LargestSize);

    public static PlanBox All(IndexedStudy study) =>
        new(
            study,
            Array.ConvertAll(study.Candidates, candidate => new OpenRange(
                candidate.FirstYear,
                study.Years + 1,
                0,
                candidate.Sizes.Length - 1
            ))
        );

    /// <summary>The plans on one side of a split: those with more capacity, or the rest.</summary>
    public PlanBox Side(Split split, bool more)
    {
        OpenRange[] changed = [.. ranges];
        OpenRange range = ranges[split.Candidate];
        changed[split.Candidate] = (split.IsOnSize, more) switch
        {
            (false, true) => range with { LastYear = Math.Min(range.LastYear, split.At) },
            (false, false) => range with { FirstYear = Math.Max(range.FirstYear, split.At + 1) },
            (true, true) => range with
            {
                SmallestSize = split.At + 1,
                LastYear = Math.Min(range.LastYear, study.Years),
            },
            (true, false) => range with { LargestSize = split.At },
        };
        return new PlanBox(study, changed);
    }

    /// <summary>The least that its plans have added by a year.</summary>
    public GridState Lowest(int year) =>
        GridState.Of([
            .. ranges.Select((range, c) => range.LastYear <= year ? study.Candidates[c].Sizes[range.SmallestSize] : 0),
        ]);

    public bool IsUndecided(int candidate, int year) =>
        ranges[candidate].FirstYear <= year && year < ranges[candidate].LastYear;

    /// <summary>Whether all its plans have the same grid in a year.</summary>
    public bool IsSettled(int year) =>
        Array.TrueForAll(ranges, range =>
            range.FirstYear > year || (range.LastYear <= year && range.SmallestSize == range.LargestSize)
        );

    /// <summary>
    /// Whether its plans differ only in ratings in a year, so that none has less welfare than <see cref="Lowest"/>.
    /// </summary>
    public bool HasOneTopology(int year) =>
        !study
            .Candidates.Where((candidate, c) => IsUndecided(c, year) && study.Lines[candidate.Line].IsNewCircuit)
            .Any();
}
