using Tierline.Accounts;
using Tierline.Studies;

namespace Tierline.Planning;

/// <summary>
/// What one candidate is worth on its own, in discounted wholesale welfare before its cost, by the two methods of
/// ENTSO-E's cost-benefit guideline. A benefit is null where one of the two plans compared is infeasible.
/// </summary>
/// <param name="Line">The candidate.</param>
/// <param name="IsBuilt">Whether the plan builds it.</param>
/// <param name="Year">The plan's year for it, or else the year in which it does best alone.</param>
/// <param name="AddedMw">The plan's size for it, or else the size at which it does best alone.</param>
/// <param name="Cost">Discounted.</param>
/// <param name="TakeOutBenefit">
/// TOOT: what is lost if it alone is taken out of the plan. Null if it is not built.
/// </param>
/// <param name="PutInBenefit">PINT: what is gained if it alone is put into the existing grid.</param>
public sealed record LineAppraisal(
    string Line,
    bool IsBuilt,
    int Year,
    double AddedMw,
    double Cost,
    double? TakeOutBenefit,
    double? PutInBenefit
)
{
    /// <summary>The asset's name, whatever its kind.</summary>
    public string Asset => Line;

    /// <summary>The table in which the asset is listed.</summary>
    public AssetKind Kind { get; init; }

    /// <summary>The TOOT benefit-cost ratio. Null also if the line is free.</summary>
    public double? TakeOutRatio => Cost > 0 ? TakeOutBenefit / Cost : null;

    /// <summary>The PINT benefit-cost ratio. Null also if the line is free.</summary>
    public double? PutInRatio => Cost > 0 ? PutInBenefit / Cost : null;
}

/// <summary>
/// A plan once its markets have been cleared and accounted: all of a result but its block-by-block tables.
/// </summary>
internal sealed record PlanOutcome
{
    public required SelectedPlan Selected { get; init; }

    public required PlanOptions Options { get; init; }

    public required IReadOnlyList<AccountSheet> Years { get; init; }

    public required AccountSheet Totals { get; init; }

    /// <summary>By year, the plain mean of the bus prices, weighted by hours.</summary>
    public required IReadOnlyList<double> MeanPrices { get; init; }

    public required IReadOnlyList<ClearingVolume> Volumes { get; init; }

    public required IReadOnlyList<Gain> Gains { get; init; }

    /// <summary>
    /// Null without scenarios, or if the appraisal was off or stopped and the objective does not need it.
    /// </summary>
    public ScenarioAppraisal? Scenarios { get; init; }

    /// <summary>Null if it was switched off or stopped.</summary>
    public required IReadOnlyList<LineAppraisal>? Appraisals { get; init; }

    public required MarketHealth Health { get; init; }

    /// <summary>About the input.</summary>
    public required IReadOnlyList<string> InputWarnings { get; init; }

    /// <summary>About the result: shed load and inexact physics.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What limits the proof of optimality.</summary>
    public required IReadOnlyList<string> Caveats { get; init; }
}
