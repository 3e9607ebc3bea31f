using Tierline.Planning;
using Tierline.Reports.Html;

namespace Tierline.Reports.Sections;

/// <summary>How the best plan and the bound came together.</summary>
internal static class ProofSection
{
    /// <summary>Room below and above the lines, as a share of the range that is shown.</summary>
    private const double Margin = 0.06;

    public static void AddTo(HtmlPage page, ReportedPlan plan)
    {
        SelectedPlan selected = plan.Outcome.Selected;
        List<SearchStep> steps = [.. selected.Steps.GroupBy(step => step.Step).Select(same => same.Last())];
        if (steps is not [_, .., { BestBenefit: { } best, Bound: { } bound }] || !Phrases.IsUseful(selected.Gap))
            return;
        // The first bounds are so loose that they would flatten the rest.
        double span = Math.Max(Math.Max(Math.Abs(best), bound - best), plan.Outcome.Totals.InvestmentCost);
        double top = Math.Min(steps.Max(step => step.Bound ?? bound), bound + span);
        var chart = new Chart(
            "Benefit to the planner as the search ran",
            "Step",
            steps.ConvertAll(step => $"{step.Step}"),
            plan.Currency,
            new Series("Best plan", steps.ConvertAll(step => step.BestBenefit), Mark.Steps),
            new Series("Bound", steps.ConvertAll(step => step.Bound), Mark.Steps)
        )
        {
            Positions = steps.ConvertAll(step => (double)step.Step),
            Range = span > 0 ? (Math.Min(0, best) - (Margin * span), top + (Margin * span)) : null,
        };
        const string introduction =
            "No plan can beat the bound, so the search ends when the best plan meets it. The gap is what is left "
            + "between them, as a share of the plan's discounted cost. It says nothing of errors in the input.";
        page.Section("search", "The proof", introduction, () => page.Chart(chart));
    }
}
