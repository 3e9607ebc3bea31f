using Tierline.Accounts;
using Tierline.Analysis;
using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>The plans of a comparison side by side, as a page and as the parts that the terminal shows too.</summary>
internal static class ComparisonReport
{
    public static string Verdict(Comparison comparison)
    {
        double cost = comparison.CostOfIgnoringLocalMarkets;
        string amount = RoundMoney(Math.Abs(cost), comparison.Loaded.Study.Source.Currency);
        return comparison.Company.Outcome!.Selected.Plan.Investments.SequenceEqual(
                comparison.Central.Outcome!.Selected.Plan.Investments
            )
                ? "The company and a central planner choose the same plan, so ignoring the local markets costs nothing here."
            : cost >= 0 ? $"Ignoring the local markets leads to a different plan, and costs {amount} of welfare."
            : $"The central planner's plan is better by {amount}, which is within what the company's search left open.";
    }

    public static IEnumerable<string> Notices(Comparison comparison) =>
        comparison.Plans.SelectMany(plan =>
            (plan.Outcome is { } outcome ? outcome.Caveats.Concat(outcome.Warnings) : [plan.Infeasibility!]).Select(
                notice => $"{plan.Title}: {notice}"
            )
        );

    public static string Proofs(Comparison comparison) =>
        $"{Proof(comparison.Company.Outcome!)} {Proof(comparison.Central.Outcome!)}";

    /// <summary>Each line that either plan builds.</summary>
    public static TextTable Lines(Comparison comparison)
    {
        ComparedPlan[] plans = [comparison.Company, comparison.Central];
        string Cell(ComparedPlan plan, string line) =>
            plan.Outcome!.Selected.Plan.Investments.FirstOrDefault(built => built.Line == line) is { } built
                ? $"{Quantity(built.AddedMw)} MW in year {built.Year}"
                : "not built";
        return new TextTable(
            ["Line", .. plans.Select(plan => plan.Title)],
            [
                .. plans
                    .SelectMany(plan => plan.Outcome!.Selected.Plan.Investments)
                    .Select(built => built.Line)
                    .Distinct()
                    .Select(line => (string[])[line, .. plans.Select(plan => Cell(plan, line))]),
            ]
        );
    }

    public static TextTable Totals(Comparison comparison) =>
        new(
            [
                WithCurrency("Discounted", comparison.Loaded.Study.Source.Currency),
                .. comparison.Plans.Select(plan => plan.Title),
            ],
            [
                .. AccountSheet.Figures.Select(figure =>
                    (string[])
                        [
                            Label(figure.Key),
                            .. comparison.Plans.Select(plan =>
                                plan.Outcome is { } outcome ? Money(figure.Value(outcome.Totals)) : "infeasible"
                            ),
                        ]
                ),
            ]
        );

    public static void Write(string path, Comparison comparison)
    {
        Study study = comparison.Loaded.Study.Source;
        (PlanOutcome company, PlanOutcome central) = (comparison.Company.Outcome!, comparison.Central.Outcome!);
        var page = new HtmlPage($"{study.Name}: comparison of planners");
        page.Header("Comparison of planners", study.Name, Verdict(comparison), Proofs(comparison));
        page.Tiles([
            PlanReport.MoneyTile(
                "Company's plan",
                "transco.net_benefit",
                company.Totals.NetBenefit,
                study.Currency,
                "net benefit over building nothing"
            ),
            PlanReport.MoneyTile(
                "Central planner's plan",
                "central.net_benefit",
                central.Totals.NetBenefit,
                study.Currency,
                "net benefit over building nothing"
            ),
            PlanReport.MoneyTile(
                "Cost of ignoring local markets",
                "cost_of_ignoring_local_markets",
                comparison.CostOfIgnoringLocalMarkets,
                study.Currency,
                "discounted wholesale welfare"
            ),
        ]);
        page.Warnings(Notices(comparison));
        if (Lines(comparison) is { Rows.Count: > 0 } lines)
            page.Table("plans", lines);

        ComparedPlan[] feasible = [.. comparison.Plans.Where(plan => plan.Outcome is not null)];
        Chart Yearly(string title, Func<AccountSheet, double?> figure) =>
            new(
                title,
                "Year",
                [.. Enumerable.Range(1, study.Years).Select(year => $"{year}")],
                study.Currency,
                [.. feasible.Select(plan => new Series(plan.Title, [.. plan.Outcome!.Years.Select(figure)]))]
            );
        page.Section(
            "totals-section",
            "The accounts",
            "Each plan is cleared and accounted in the same way, local markets included.",
            () => page.Table("totals", Totals(comparison))
        );
        page.Section("years", "Year by year", "Not discounted.", () => page.Pairs(() =>
            {
                page.Chart(Yearly("Net benefit", year => year.NetBenefit));
                page.Chart(Yearly("Imbalance cost", year => year.ImbalanceCost));
                page.Chart(Yearly("Company profit", year => year.TranscoProfit));
                page.Chart(Yearly("Merchandising surplus", year => year.MerchandisingSurplus));
            }));
        page.Write(path);
    }
}
