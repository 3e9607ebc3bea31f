using Tierline.Accounts;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>How the plan fares in one scenario.</summary>
/// <param name="Scenario">Its name.</param>
/// <param name="Probability">Its weight in every mean.</param>
/// <param name="Totals">Discounted over the horizon.</param>
/// <param name="Years">Undiscounted, from year 1.</param>
/// <param name="Benefit">
/// What the planner maximises, over building nothing: the company's profit, or market welfare less investment. Null
/// where building nothing is infeasible.
/// </param>
public sealed record ScenarioResult(
    string Scenario,
    double Probability,
    AccountSheet Totals,
    IReadOnlyList<AccountSheet> Years,
    double? Benefit
)
{
    /// <summary>
    /// The benefit of <see cref="OwnPlan"/> here, less the plan's. Null if the appraisal was switched off or stopped,
    /// and the objective does not need it.
    /// </summary>
    public double? Regret { get; init; }

    /// <summary>The best plan if this scenario were certain. Null where <see cref="Regret"/> is.</summary>
    public ScenarioPlan? OwnPlan { get; init; }

    /// <summary>By year, the plain mean of the bus prices, weighted by hours.</summary>
    internal IReadOnlyList<double> MeanPrices { get; init; } = [];

    internal ScenarioResult With(double regret, OwnBestPlan best) =>
        this with
        {
            Regret = regret,
            OwnPlan = new ScenarioPlan(InvestmentsOf(best.Plan), best.IsProven, best.Gap, best.Benefits),
        };

    internal static IEnumerable<PlanRow> RowsOf(ExpansionPlan plan) =>
        plan.Built.Select(row => new PlanRow(row.Candidate, row.Choice, null));

    internal static IReadOnlyList<Investment> InvestmentsOf(ExpansionPlan plan) =>
        [.. RowsOf(plan).Select(row => row.ToInvestment())];
}

/// <summary>One scenario's own best plan, tried in all of them.</summary>
/// <param name="Plan">Its expansions, by year.</param>
/// <param name="IsProven">False if time ran out, so that the regret may be higher than it is said to be.</param>
/// <param name="Gap">As a share of its discounted cost. Null if there is no bound.</param>
/// <param name="Benefits">In the order of the scenarios. Null where it or building nothing is infeasible.</param>
public sealed record ScenarioPlan(
    IReadOnlyList<Investment> Plan,
    bool IsProven,
    double? Gap,
    IReadOnlyList<double?> Benefits
);

/// <summary>What comes of planning for the mean of the scenarios, as if it were certain.</summary>
/// <param name="Plan">The best plan for that future.</param>
/// <param name="IsProven">Whether it is, and how each scenario best continues it once that is known.</param>
/// <param name="Loss">Its objective below the chosen plan's. Null if it is infeasible in some scenario.</param>
public sealed record MeanFutureResult(IReadOnlyList<Investment> Plan, bool IsProven, double? Loss);

/// <summary>The best plan that builds another set of assets than all those ranked before it.</summary>
/// <param name="Rank">The chosen plan is 1.</param>
/// <param name="Loss">Its objective below the chosen plan's.</param>
/// <param name="Gap">As a share of its own discounted cost. Null if there is no bound.</param>
/// <param name="Plan">Its expansions, by year. Empty for building nothing.</param>
public sealed record RankedPlan(int Rank, double Loss, double? Gap, IReadOnlyList<Investment> Plan);
