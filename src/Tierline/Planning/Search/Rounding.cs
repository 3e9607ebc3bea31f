using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>Turns a point of the master problem into a plan.</summary>
internal static class Rounding
{
    /// <summary>
    /// Builds each candidate at the size nearest to its final capacity, from the first year in which it has half its smallest size.
    /// A point that is already a plan gives that plan.
    /// </summary>
    public static ExpansionPlan Nearest(IndexedStudy study, MasterPoint point) => new(study, [.. study.Candidates.Select((candidate, c) =>
    {
        int year = Enumerable.Range(2, study.Years - 1).FirstOrDefault(t => point.States[t].AddedMw[c] >= candidate.Sizes[0] / 2);
        return year == 0 ? default : new Choice(year, candidate.Sizes.MinBy(size => Math.Abs(size - point.States[study.Years].AddedMw[c])));
    })]);
}
