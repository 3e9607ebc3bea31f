using Tierline.Planning.Search.Years;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Plans;

/// <summary>Finds good plans early by changing one candidate at a time. The proof never depends on it.</summary>
internal sealed class LocalSearch(Incumbent incumbent, StageSearch[] stages)
{
    private readonly PlanGoal goal = incumbent.Goal;
    private readonly PlanMoves moves = new(incumbent.Goal.Space);

    private PlanSpace Space => goal.Space;

    /// <summary>Offers the strategy nearest to a mixture, and returns it.</summary>
    public Strategy Round(Mixture mixture)
    {
        Strategy rounded = moves.Round(mixture);
        Values([rounded]);
        incumbent.Offer(rounded);
        return rounded;
    }

    /// <summary>
    /// Goes on until no change helps. Stages are valued apart and remembered, so trying every year costs no more than
    /// trying one.
    /// </summary>
    public void Improve(Strategy strategy)
    {
        double value = Values([strategy])[0];
        int count = Space.Candidates.Length;
        int unchanged = 0;
        for (int c = 0; unchanged < count; c = (c + 1) % count)
        {
            Strategy[] neighbours = [.. moves.Neighbours(strategy, c)];
            double[] values = Values(neighbours);
            double best = values.DefaultIfEmpty(double.NegativeInfinity).Max();
            unchanged++;
            if (!(best > value + incumbent.Precision))
                continue;
            strategy = neighbours[Array.IndexOf(values, best)];
            value = best;
            unchanged = 0;
            incumbent.Offer(strategy);
        }
    }

    /// <summary>
    /// Drops or puts off whatever does not pay, which a wide gap would let stand and a reader would doubt.
    /// </summary>
    public void Trim()
    {
        for (int c = 0; c < Space.Candidates.Length; c++)
        {
            Strategy plan = incumbent.Plan!;
            double MwOf(Strategy strategy, Stage stage) => Space.AddedMw(strategy, stage)[c];
            bool HasNoMore(Strategy other) =>
                Space.Stages.All(stage => MwOf(other, stage) == 0 || MwOf(other, stage) == MwOf(plan, stage));
            foreach (Strategy leaner in moves.Neighbours(plan, c).Where(HasNoMore))
                incumbent.Offer(leaner);
        }
    }

    /// <summary>
    /// The objectives, with minus infinity for what is infeasible or not admitted. Stages clear in parallel.
    /// </summary>
    private double[] Values(Strategy[] strategies)
    {
        bool[] isAdmitted = Array.ConvertAll(strategies, goal.Admits);
        KnownState?[][] states = goal.Values.Workers.Map(Space.Stages, stage =>
            strategies
                .Select(
                    (strategy, k) =>
                        isAdmitted[k] ? stages[stage.Index].Known.Clear(Space.AddedMw(strategy, stage)) : null
                )
                .ToArray()
        );

        double ValueOf(Strategy strategy, int k)
        {
            double[] values = [.. Space.Futures.Select((_, future) => -Space.PlanOf(strategy, future).PresentCost)];
            foreach (Stage stage in Space.Stages)
            {
                if (states[stage.Index][k] is not { } state)
                    return double.NegativeInfinity;
                foreach ((int position, int future) in stage.Futures.Index())
                    values[future] += state.Values[position];
            }
            return goal.Objective.Of(values);
        }
        return [.. strategies.Select(ValueOf)];
    }
}
