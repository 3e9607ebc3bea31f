using Tierline.Accounts;
using Tierline.Analysis.Comparisons;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>The page that puts the plans of a comparison side by side.</summary>
internal sealed class ComparisonReport(Comparison comparison)
{
    private const string OnImbalance =
        "Under the paper's order a feeder that imports more than it nominated pays only the penalty, and no generator "
        + "makes that energy. The last column counts it at the bus price instead, and credits extra exports likewise.";

    private readonly ComparisonFindings findings = new(comparison);
    private readonly ComparisonTables tables = new(comparison);

    private Study Study => comparison.Study;

    public void Write(string path)
    {
        string kind = comparison.IsOfPlanners ? "planners" : "market designs";
        var page = new HtmlPage($"{Study.Name}: comparison of {kind}");
        page.Header($"Comparison of {kind}", Study.Name, findings.Verdict, findings.Proofs);
        page.Tiles(Tiles());
        page.Warnings(findings.Notices);
        if (findings.WhoPays.ToList() is [_, ..] sentences)
            page.List("who-pays", sentences);

        page.Section("plans-section", "The designs and their plans", "", () =>
        {
            page.Table("rules", tables.Rules);
            if (tables.Assets is { } assets)
                page.Table("plans", assets);
            else
                page.Paragraph("Nothing is built under any of them.");
        });
        if (tables.OnLikeTerms is { } likeTerms)
            AddLikeTerms(page, likeTerms);
        AddGains(page);
        string years = comparison.ClearsAlike
            ? "Not discounted."
            : "Not discounted. Gains are over building nothing under each design's own rules, so do not compare.";
        page.Section("years", "Year by year", years, () => page.Pairs(() => AddYears(page)));
        page.Section(
            "totals-section",
            "The full accounts",
            "All but capital cost are discounted. Welfare, fee and profit count fixed demand at the value of "
                + "lost load, so only their changes mean anything.",
            () => page.Table("totals", tables.Accounts)
        );
        page.Write(path);
    }

    private IEnumerable<Tile> Tiles()
    {
        Tile Amount(string label, string key, double? amount, string note, string? doubt) =>
            PlanReport.MoneyTile(label, key, amount, Study.Currency, note) with
            {
                Doubt = doubt,
            };

        foreach (ComparedPlan plan in comparison.Plans)
        {
            DesignFigures figures = comparison.FiguresOf(plan);
            string? doubt = Doubt(plan.Outcome.Selected);
            string folder = plan.Design.Folder;
            yield return comparison.ClearsAlike
                ? Amount(
                    plan.Design.Name,
                    $"{folder}.net_benefit",
                    figures.NetBenefit,
                    "net benefit over building nothing",
                    doubt
                )
                : Amount(
                    plan.Design.Name,
                    $"{folder}.like_terms_society",
                    figures.OnLikeTerms?.Society,
                    "society's gain, on like terms",
                    doubt
                );
        }
        if (comparison.CostOfIgnoringLocalMarkets is { } cost)
        {
            string? doubt = findings.DoubtOfDifference(comparison.Plans[1]);
            yield return Amount(
                "Cost of ignoring local markets",
                "cost_of_ignoring_local_markets",
                cost,
                "discounted wholesale welfare",
                doubt
            );
        }
    }

    private void AddLikeTerms(HtmlPage page, TextTable table)
    {
        const string introduction =
            "These designs clear the markets differently, so their net benefits do not compare. Here all are "
            + "measured from one baseline, with local bidders as their local markets cleared them: at revised bids, "
            + "and after losses, reactive payments and penalties. Consumers and generators are those at transmission "
            + "buses, and stores count as generators.";
        page.Section("like-terms-section", "On like terms", introduction, () =>
        {
            page.Subheading(tables.LikeTermsHeading);
            page.Table("like-terms", table);
            if (tables.LikeTermsColumns.Contains(FigureColumn.AtBusPrices))
                page.Note(OnImbalance);
            page.Chart(Differences(FigureColumn.OnLikeTerms));
        });
    }

    private void AddGains(HtmlPage page)
    {
        const string introduction =
            "The gains of the company, consumers and others add up to the net benefit. Consumers pay the incentive "
            + "fee. The others are generators, stores, and feeders as the payers of imbalance.";
        page.Section("gains-section", "Who gains from each plan", introduction, () =>
        {
            page.Subheading(tables.GainsHeading);
            page.Table("gains", tables.Gains);
            if (comparison.ClearsAlike)
                page.Chart(Differences(FigureColumn.Gains));
        });
    }

    private Chart Differences(FigureColumn[] columns)
    {
        Series SeriesOf(ComparedPlan plan) =>
            new(plan.Design.Name, Array.ConvertAll(columns, column => column.Value(comparison.DifferenceOf(plan))))
            {
                Doubts = Array.ConvertAll(columns, _ => findings.DoubtOfDifference(plan)),
            };
        return new Chart(
            $"The difference from {comparison.First.Design.Name}",
            "",
            Array.ConvertAll(columns, column => column.Heading),
            Study.Currency,
            [.. findings.Others.Select(SeriesOf)]
        )
        {
            ColourKeys = [.. comparison.Plans.Select(plan => plan.Design.Name)],
        };
    }

    private void AddYears(HtmlPage page)
    {
        string[] years = YearNames(Study, Enumerable.Range(1, Study.Years));
        Chart Yearly(string key, Func<AccountSheet, double?> figure)
        {
            Series SeriesOf(ComparedPlan plan) =>
                new(ComparisonTables.Marked(plan), [.. plan.Outcome.Years.Select(figure)], Mark.Line);
            return new Chart(Label(key), "Year", years, Study.Currency, [.. comparison.Plans.Select(SeriesOf)]);
        }
        page.Chart(Yearly("net_benefit", year => year.NetBenefit));
        page.Chart(Yearly("profit_gain", year => year.ProfitGain));
        page.Chart(Yearly("merchandising_surplus", year => year.MerchandisingSurplus));
        if (!Study.Feeders.IsEmpty)
            page.Chart(Yearly("imbalance_cost", year => year.ImbalanceCost));
    }
}
