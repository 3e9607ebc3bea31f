using Tierline.Planning.Search.Years;

namespace Tierline.Planning.Search.Plans;

/// <summary>
/// The searches of all the stages of a space. Each stage sees the same questions in the same order whatever the number
/// of threads, so the answers do not depend on it.
/// </summary>
internal sealed class StageTeam(PlanSpace space, StageSearch[] searches, Markets.Workers workers)
{
    /// <summary>A stage is searched to this share of its part in the gap that is left.</summary>
    private const double ShareOfGap = 0.05;

    public StageSearch[] Searches => searches;

    public double Work => searches.Sum(search => search.Work);

    /// <summary>
    /// Carries a node's frontiers to its box and prices, searches each stage for a round, and bounds it.
    /// </summary>
    public PlanNode Refine(PlanNode node, Incumbent incumbent, CancellationToken cancellation)
    {
        Frontier[] carried = workers.Map(space.Stages, stage =>
            searches[stage.Index].Carry(node.Frontiers[stage.Index], node.Box[stage], node.Prices[stage])
        );
        double remainder = node.Prices.Remainder(node.Box);
        double bound = Math.Min(node.Bound, Sum(carried, except: null) + remainder);
        if (bound <= incumbent.Target)
            return node with { Frontiers = carried, Bound = bound };

        double tolerance = Tolerance(bound, incumbent);
        Frontier[] refined = [.. carried];
        Stage[] hardestFirst =
        [
            .. space
                .Stages.OrderByDescending(stage => carried[stage.Index].Slack)
                .ThenByDescending(stage => stage.Year),
        ];
        workers.For(hardestFirst.Length, k =>
        {
            Stage stage = hardestFirst[k];
            double others = Sum(carried, except: stage) + remainder;
            var effort = new Effort(tolerance, incumbent.Target - others, incumbent.Value - others, node.Work);
            refined[stage.Index] = searches[stage.Index].Refine(carried[stage.Index], effort, cancellation);
        });
        return node with { Frontiers = refined, Bound = Math.Min(bound, Sum(refined, except: null) + remainder) };
    }

    /// <summary>By stage, the best few of the states that are known in a box.</summary>
    public KnownState[][] BestStates(PlanBox box, PlanPrices prices, int count) =>
        workers.Map(space.Stages, stage =>
            searches[stage.Index].Known.Within(box[stage], prices[stage]).Take(count).ToArray()
        );

    /// <summary>The bound that some prices would give if no state were better than those known.</summary>
    public double Estimate(PlanBox box, PlanPrices prices)
    {
        double BestScore(Stage stage) =>
            searches[stage.Index].Known.Within(box[stage], prices[stage]).FirstOrDefault() is { } best
                ? prices[stage].Score(best)
                : double.NegativeInfinity;
        return prices.Remainder(box) + workers.Map(space.Stages, BestScore).Sum();
    }

    /// <summary>A stage with no state left makes it minus infinity, even beside one that has no bound yet.</summary>
    private static double Sum(Frontier[] frontiers, Stage? except)
    {
        double sum = 0;
        foreach ((int s, Frontier frontier) in frontiers.Index())
        {
            if (s == except?.Index)
                continue;
            if (double.IsNegativeInfinity(frontier.Bound))
                return frontier.Bound;
            sum += frontier.Bound;
        }
        return sum;
    }

    private double Tolerance(double bound, Incumbent incumbent)
    {
        double allowed = incumbent.Best is null ? incumbent.Precision : incumbent.Target - incumbent.Value;
        double gap = bound - incumbent.Target;
        return Math.Max(allowed / 2, double.IsFinite(gap) ? ShareOfGap * gap : 0) / space.Stages.Length;
    }
}
