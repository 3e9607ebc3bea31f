using Tierline.Studies;

namespace Tierline.Planning;

/// <summary>What a run is busy with.</summary>
public enum PlanPhase
{
    /// <summary>Finding the band of each local market.</summary>
    Bands,

    /// <summary>Searching for the plan.</summary>
    Search,

    /// <summary>Clearing every market under the plan.</summary>
    Clearing,

    /// <summary>Valuing each line on its own.</summary>
    Appraisal,
}

/// <summary>
/// The state of a run. Money is the planner's objective over building nothing, or over the first feasible plan where
/// that is infeasible.
/// </summary>
/// <param name="Phase">What it is busy with.</param>
/// <param name="BestPlan">The best plan so far, if there is one.</param>
/// <param name="BestBenefit">What that plan gains.</param>
/// <param name="Bound">What no plan can beat, once that is known.</param>
/// <param name="Gap">The difference, as a share of the plan's discounted investment cost.</param>
public sealed record PlanProgress(
    PlanPhase Phase,
    IReadOnlyList<Investment>? BestPlan = null,
    double? BestBenefit = null,
    double? Bound = null,
    double? Gap = null
);
