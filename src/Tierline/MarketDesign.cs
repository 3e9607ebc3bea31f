using Tierline.Planning;
using Tierline.Studies;

namespace Tierline;

/// <summary>One set of rules to compare with others.</summary>
/// <param name="Name">Unique in its comparison.</param>
/// <param name="Study">
/// One study, varied by <c>with</c> in its rules alone: the surplus share, the market order, the imbalance penalty,
/// security, how scenarios are weighed and when they are known, and the budget.
/// </param>
public sealed record MarketDesign(string Name, Study Study)
{
    /// <summary>Who plans under it.</summary>
    public PlannerKind Planner { get; init; }
}
