using Tierline.Planning.Search.Years;

namespace Tierline.Planning.Search.Plans;

/// <summary>A box of plans, the prices that part its stages, and where the search of each stands. Immutable.</summary>
/// <param name="Box">The plans.</param>
/// <param name="Prices">The present prices.</param>
/// <param name="Frontiers">By stage. They may still be those of a larger box, or of other prices.</param>
/// <param name="Bound">The lowest bound found for it at any prices.</param>
internal sealed record PlanNode(PlanBox Box, PlanPrices Prices, Frontier[] Frontiers, double Bound)
{
    /// <summary>How far prices may move in one step, as a share of the even charges.</summary>
    public double Trust { get; init; } = 0.5;

    /// <summary>The most work that a stage may do in one round.</summary>
    public double Work { get; init; } = 1000;

    public bool IsRoot { get; init; }

    /// <summary>What more search of the stages could take off the bound.</summary>
    public double Slack => Frontiers.Sum(frontier => frontier.Slack);

    public long LeafCount => Frontiers.Sum(frontier => (long)frontier.Leaves.Length);
}
