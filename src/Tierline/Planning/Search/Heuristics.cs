using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>
/// Finds good plans early, by rounding the master's points and by local search. The proof never depends on it.
/// </summary>
internal sealed class Heuristics(IndexedStudy study, Incumbent incumbent, Deadline deadline)
{
    private const int NodesBetweenRoundings = 20;

    /// <summary>Most searches end before this many nodes, and would only be slowed by local search.</summary>
    private const int NodesBeforeLocalSearch = 100;

    private long nextLocalSearch = NodesBeforeLocalSearch;
    private ExpansionPlan? polished;

    /// <summary>
    /// Builds each candidate at the size nearest to its final capacity, from the first year in which it has half its
    /// smallest size. A point that is already a plan gives that plan.
    /// </summary>
    public ExpansionPlan Round(MasterPoint point) =>
        new(
            study,
            [
                .. study.Candidates.Select(
                    (candidate, c) =>
                    {
                        int year = Enumerable
                            .Range(2, study.Years - 1)
                            .FirstOrDefault(t => point.States[t].AddedMw[c] >= candidate.Sizes[0] / 2);
                        return year == 0
                            ? default
                            : new Choice(
                                year,
                                candidate.Sizes.MinBy(size => Math.Abs(size - point.States[study.Years].AddedMw[c]))
                            );
                    }
                ),
            ]
        );

    /// <summary>Runs whichever heuristics are due at this node, the dear ones ever more rarely.</summary>
    public void Visit(long node, MasterPoint point)
    {
        if (node % NodesBetweenRoundings == 1)
            incumbent.Offer(Round(point));
        if (node >= nextLocalSearch)
        {
            nextLocalSearch = 2 * node;
            Improve(Round(point));
        }
        if (node >= NodesBeforeLocalSearch && incumbent.Plan is { } best && best != polished)
        {
            Improve(best);
            polished = incumbent.Plan;
        }
    }

    /// <summary>
    /// Changes one candidate at a time until no change helps. Years are valued apart and remembered, so trying every
    /// build year costs no more than trying one.
    /// </summary>
    private void Improve(ExpansionPlan plan)
    {
        double value = incumbent.Offer(plan) ?? double.NegativeInfinity;
        for (
            int c = 0, unchanged = 0;
            unchanged < study.Candidates.Length && !deadline.HasPassed;
            c = (c + 1) % study.Candidates.Length, unchanged++
        )
        {
            foreach (ExpansionPlan neighbour in Neighbours(plan, c))
            {
                if (incumbent.Offer(neighbour) is { } better && better > value + incumbent.Precision)
                    (plan, value, unchanged) = (neighbour, better, 0);
            }
        }
    }

    /// <summary>
    /// The plan without the candidate, and with it in any year at its own size or the next up or down.
    /// </summary>
    private IEnumerable<ExpansionPlan> Neighbours(ExpansionPlan plan, int c)
    {
        IndexedCandidate candidate = study.Candidates[c];
        int size = Array.IndexOf(candidate.Sizes, plan.Choices[c].SizeMw);
        return candidate
            .Sizes.Take(size + 2)
            .Skip(size - 1)
            .SelectMany(mw =>
                Enumerable
                    .Range(candidate.FirstYear, study.Years + 1 - candidate.FirstYear)
                    .Select(year => new Choice(year, mw))
            )
            .Prepend(default)
            .Select(choice => plan.With(c, choice));
    }
}
