using Tierline.Planning.Search.Years;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Plans;

/// <summary>
/// The exact search. Each stage finds its best state apart, at prices that share out the costs, and the sum bounds a
/// box of plans. If the states agree they are its best plan. If not, better prices or a split bring them closer.
/// </summary>
internal sealed class PlanSearch(
    Incumbent incumbent,
    Decisions decisions,
    StageTeam team,
    double moneyUnit,
    CancellationToken cancellation
)
{
    /// <summary>The stages are searched further while that could close this share of a node's gap.</summary>
    private const double WorthSearching = 0.3;

    /// <summary>New prices are tried while they promise to close this share of it.</summary>
    private const double WorthRepricing = 0.2;
    private const double WorthRepricingAtRoot = 0.05;

    /// <summary>
    /// They come before more search if they promise this share of what it could close, since it is cheaper to change
    /// prices while the stages have few leaves.
    /// </summary>
    private const double RepricingOverSearching = 0.2;

    private const int MostPriceSteps = 6;
    private const int MostPriceStepsAtRoot = 40;

    /// <summary>Leaves of waiting nodes, beyond which new nodes forget theirs. About half a gigabyte.</summary>
    private const long MostLeavesKept = 6_000_000;

    /// <summary>The share of all work that local search may take, once the first is done.</summary>
    private const double ShareOfLocalSearch = 0.2;

    private readonly PlanGoal goal = incumbent.Goal;
    private readonly LocalSearch localSearch = new(incumbent, team.Searches);
    private readonly PriceProposer proposer = new(incumbent.Goal, team, moneyUnit);
    private readonly PriorityQueue<PlanNode, (double, long)> open = new();
    private long queued;
    private long leavesKept;
    private double localSearchWork;
    private Strategy? polished;

    private PlanSpace Space => goal.Space;

    private double BestOpen => open.TryPeek(out PlanNode? top, out _) ? top.Bound : double.NegativeInfinity;

    /// <summary>Runs until the incumbent is proven or no plan is left, best bound first.</summary>
    /// <exception cref="OperationCanceledException">It was stopped. The incumbent's plan and bound stand.</exception>
    public void Run()
    {
        if (PlanBox.All(goal, decisions) is { } all)
        {
            var prices = PlanPrices.Even(Space, goal.Objective);
            Frontier[] frontiers = Array.ConvertAll(Space.Stages, stage => Frontier.Start(all[stage], prices[stage]));
            Keep(new PlanNode(all, prices, frontiers, incumbent.Bound) { IsRoot = true });
        }
        do
        {
            Prove();
        } while (Trim() && !incumbent.IsProven);
    }

    private void Prove()
    {
        while (true)
        {
            incumbent.Tighten(BestOpen);
            if (incumbent.IsProven || !open.TryDequeue(out PlanNode? node, out _))
                return;
            cancellation.ThrowIfCancellationRequested();
            leavesKept -= node.LeafCount;
            Explore(node);
        }
    }

    /// <summary>A cheaper plan narrows the gap that is allowed, so the proof may then need more work.</summary>
    private bool Trim()
    {
        Strategy? before = incumbent.Plan;
        if (incumbent.Gap > GapRule.DefaultGap)
            localSearch.Trim();
        return incumbent.Plan != before;
    }

    /// <summary>
    /// A node whose bound meets the target is kept rather than dropped, since a cheaper plan found later narrows the
    /// gap that is allowed.
    /// </summary>
    private void Keep(PlanNode node)
    {
        if (!(node.Bound > incumbent.Value))
            return;
        if (leavesKept > MostLeavesKept || node.Bound <= incumbent.Target)
            node = node with { Frontiers = Array.ConvertAll(node.Frontiers, frontier => frontier.Collapsed()) };
        leavesKept += node.LeafCount;
        open.Enqueue(node, (-node.Bound, -queued++));
    }

    private void Explore(PlanNode node)
    {
        if (node.Box.IsSingle || IsWhollyExcluded(node.Box))
        {
            incumbent.Offer(LowestPlan(node.Box));
            return;
        }

        node = Bound(node);
        for (int priceSteps = 0; node.Bound > incumbent.Target; )
        {
            double gap = incumbent.Best is null ? moneyUnit * decisions.Count : node.Bound - incumbent.Target;
            if (!node.IsRoot && node.Bound < BestOpen - (WorthSearching * gap))
                break;
            Proposal? proposal = proposer.Propose(node, gap, cancellation);
            if (proposal is not null)
                Improve(proposal.Mixture);
            gap = Math.Min(gap, node.Bound - incumbent.Target);
            if (!(gap > 0))
                break;

            Mixture mixture = proposal?.Mixture ?? Mixture.Of(Space, node.Frontiers);
            StageSplit? disagreement = mixture.Disagreement(node.Box);
            double promise = proposal is null
                ? 0
                : team.Estimate(node.Box, node.Prices) - team.Estimate(node.Box, proposal.Prices);
            bool mayReprice =
                priceSteps < (node.IsRoot || disagreement is null ? MostPriceStepsAtRoot : MostPriceSteps);
            bool isWorthRepricing = mayReprice && promise > (node.IsRoot ? WorthRepricingAtRoot : WorthRepricing) * gap;
            if (isWorthRepricing && promise > RepricingOverSearching * node.Slack)
            {
                priceSteps++;
                node = Reprice(node, proposal!.Prices, promise);
            }
            else if (node.Slack > WorthSearching * gap && IsUnfinished(node))
            {
                node = Bound(node with { Work = 2 * node.Work });
            }
            else
            {
                Branch(node, disagreement ?? AnySplit(node.Box, mixture));
                return;
            }
        }
        Keep(node with { IsRoot = false });
    }

    private bool IsUnfinished(PlanNode node) =>
        !(node.Slack <= (incumbent.Target - incumbent.Value) / 2) || incumbent.Best is null;

    private PlanNode Bound(PlanNode node)
    {
        node = team.Refine(node, incumbent, cancellation);
        incumbent.Tighten(Math.Max(node.Bound, BestOpen));
        if (node.Bound > incumbent.Value)
            Improve(Mixture.Of(Space, node.Frontiers));
        return node;
    }

    private void Improve(Mixture mixture)
    {
        localSearch.Round(mixture);
        cancellation.ThrowIfCancellationRequested();
        if (
            incumbent.IsProven
            || incumbent.Plan is not { } best
            || best == polished
            || localSearchWork > ShareOfLocalSearch * team.Work
        )
            return;
        double before = team.Work;
        localSearch.Improve(best);
        polished = incumbent.Plan;
        localSearchWork += team.Work - before;
    }

    /// <summary>Moves to the new prices if they keep some of their promise once the stages have answered.</summary>
    private PlanNode Reprice(PlanNode node, PlanPrices prices, double promise)
    {
        PlanNode trial = Bound(node with { Prices = prices });
        double kept = (team.Estimate(node.Box, node.Prices) - team.Estimate(node.Box, prices)) / promise;
        if (kept > 0.05)
            return trial with { Trust = node.Trust * (kept > 0.6 ? 1.5 : 1) };
        return Bound(node with { Bound = trial.Bound, Trust = node.Trust * (kept < -1 ? 0.5 : 0.8) });
    }

    private void Branch(PlanNode node, StageSplit split)
    {
        foreach (bool more in (bool[])[false, true])
        {
            if (node.Box.Side(split, more) is { } side)
                Keep(node with { Box = side, IsRoot = false });
        }
    }

    /// <summary>For stages that agree on a plan that does not close the box, as when that plan is excluded.</summary>
    private StageSplit AnySplit(PlanBox box, Mixture mixture)
    {
        var open =
            from stage in Space.Stages
            from c in Enumerable.Range(0, decisions.Count)
            where !box[stage][c].IsSingle
            let decidesExclusion = Space.IsLast(stage) && box[stage][c].IsUndecided
            select (Stage: stage, Candidate: c, Rank: (decidesExclusion, mixture.Built(stage, c)));
        (Stage at, int candidate, _) = open.MaxBy(choice => choice.Rank);
        return new StageSplit(
            at,
            box[at][candidate].IsUndecided ? new Split(candidate, 0) : Branching.Halving(box[at], candidate)
        );
    }

    private Strategy LowestPlan(PlanBox box) => Space.StrategyOf((stage, c) => decisions.Mw(c, box[stage][c].Lowest));

    private bool IsWhollyExcluded(PlanBox box) =>
        goal.Excluded.Count > 0
        && Space.Stages.Where(Space.IsLast).All(stage => !box[stage].Ranges.ToArray().Any(range => range.IsUndecided))
        && goal.IsExcluded(LowestPlan(box));
}
