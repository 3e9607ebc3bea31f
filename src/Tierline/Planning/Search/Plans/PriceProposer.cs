using Tierline.Planning.Search.Years;

namespace Tierline.Planning.Search.Plans;

/// <summary>
/// Finds better prices for a node from the states that are known. The master is given only those that are good at the
/// present prices, and then those that its own prices favour.
/// </summary>
internal sealed class PriceProposer(PlanGoal goal, StageTeam team, double moneyUnit)
{
    private const int FirstStates = 30;
    private const int StatesPerRound = 15;
    private const int MostRounds = 6;

    /// <summary>
    /// The master is done once the states that it lacks would undo less than this share of the node's gap.
    /// </summary>
    private const double Accuracy = 0.02;

    private PlanSpace Space => goal.Space;

    /// <summary>Null if prices cannot matter, some stage knows no state, or HiGHS fails.</summary>
    public Proposal? Propose(PlanNode node, double gap, CancellationToken cancellation)
    {
        bool pricesMatter = Space.Stages.Length > 1 || !goal.Objective.IsLinear;
        if (!pricesMatter || Array.Exists(node.Frontiers, frontier => frontier.Best is null))
            return null;
        KnownState[][] states = Array.ConvertAll(node.Frontiers, frontier => (KnownState[])[frontier.Best!]);
        states = With(states, team.BestStates(node.Box, node.Prices, FirstStates));
        for (int round = 1; ; round++)
        {
            if (
                new MasterProblem(goal, node.Box, node.Prices, states, node.Trust, moneyUnit).Solve(cancellation)
                is not { } proposal
            )
                return null;
            KnownState[][] favoured = team.BestStates(node.Box, proposal.Prices, StatesPerRound);
            double Missed(Stage stage)
            {
                Func<KnownState, double> score = proposal.Prices[stage].Score;
                double mixed = states[stage.Index].Max(score);
                return favoured[stage.Index].Select(score).Append(mixed).Max() - mixed;
            }
            if (round == MostRounds || Space.Stages.Sum(Missed) <= Accuracy * gap)
                return proposal;
            states = With(states, favoured);
        }
    }

    private static KnownState[][] With(KnownState[][] states, KnownState[][] more) =>
        [.. states.Zip(more, (own, others) => own.Union(others).ToArray())];
}
