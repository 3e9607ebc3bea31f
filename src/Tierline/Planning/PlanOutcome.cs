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

    /// <summary>
    /// The tonnes of CO2 that it adds over the horizon: to the rest of the plan if it is built, and otherwise to the
    /// existing grid. Null if no generator has a <see cref="Bidder.Co2TPerMwh"/>, a plan compared is infeasible, or
    /// a generator that counts is in a local market that clears first.
    /// </summary>
    public double? Co2ChangeT { get; init; }

    /// <summary>The same for <see cref="IndicatorKind.Curtailment"/>.</summary>
    public double? CurtailmentChangeMwh { get; init; }

    /// <summary>The TOOT benefit-cost ratio. Null also if the line is free.</summary>
    public double? TakeOutRatio => Cost > 0 ? TakeOutBenefit / Cost : null;

    /// <summary>The PINT benefit-cost ratio. Null also if the line is free.</summary>
    public double? PutInRatio => Cost > 0 ? PutInBenefit / Cost : null;
}

/// <summary>
/// A plan once its markets have been cleared and accounted: all of a result but its block-by-block tables. With
/// scenarios, the figures outside <see cref="ScenarioResults"/> are means.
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

    /// <summary>Empty if building nothing is infeasible in some future.</summary>
    public required IReadOnlyList<Gain> Gains { get; init; }

    /// <summary>For every year, the system's and then those of each line that is ever congested.</summary>
    public required IReadOnlyList<Indicator> Indicators { get; init; }

    /// <summary>The same over the horizon, and last the benefit-cost ratio.</summary>
    public required IReadOnlyList<Indicator> IndicatorTotals { get; init; }

    /// <summary>Null if the study has security, or the appraisal was off.</summary>
    public OutageScreenResult? OutageScreen { get; init; }

    /// <summary>
    /// Where local markets clear first, the most by which their curves can understate discounted welfare. Else null.
    /// </summary>
    public double? CurveTolerance { get; init; }

    /// <summary>Each scenario's accounts, without what <see cref="Scenarios"/> adds. Empty if there are none.</summary>
    public required IReadOnlyList<ScenarioResult> ScenarioAccounts { get; init; }

    /// <summary>The same with their regrets and own plans, where those are known.</summary>
    public IReadOnlyList<ScenarioResult> ScenarioResults =>
        Scenarios is { } appraisal
            ? [.. ScenarioAccounts.Select((accounts, f) => accounts.With(appraisal.Regrets[f], appraisal.OwnBest[f]))]
            : ScenarioAccounts;

    /// <summary>The plan itself and then its runners-up. Empty if none were asked for.</summary>
    public IReadOnlyList<Alternative> Ranking =>
        Options.Alternatives > 0 && Selected.Method is not null
            ? [new Alternative(Selected.Plan, 0, Selected.Gap), .. Selected.Alternatives]
            : [];

    /// <summary>
    /// Null without scenarios, or if the appraisal was off or stopped and the objective does not need it.
    /// </summary>
    public ScenarioAppraisal? Scenarios { get; init; }

    /// <summary>Null if it was switched off or stopped.</summary>
    public required IReadOnlyList<LineAppraisal>? Appraisals { get; init; }

    /// <summary>Null unless the plan was cleared on other periods than the study's own.</summary>
    public ReducedStudy? Reduced { get; init; }

    public required MarketHealth Health { get; init; }

    /// <summary>About the input.</summary>
    public required IReadOnlyList<string> InputWarnings { get; init; }

    /// <summary>About the result: shed load, inexact physics and a penalty that is too low.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>What limits the proof of optimality.</summary>
    public required IReadOnlyList<string> Caveats { get; init; }
}
