using Tierline.Accounts;
using Tierline.Analysis.Comparisons;
using Tierline.Reports.Html;
using static Tierline.Reports.ComparisonFindings;
using static Tierline.Reports.Phrases;
using static Tierline.Studies.Wording;

namespace Tierline.Reports;

/// <summary>The tables of a comparison that the terminal and the report share.</summary>
internal sealed class ComparisonTables(Comparison comparison)
{
    /// <summary>Tables with a figure this large are given in millions.</summary>
    private const double LeastInMillions = 1e9;

    private readonly ComparisonFindings findings = new(comparison);

    /// <summary>The rules in which the designs differ.</summary>
    public TextTable Rules
    {
        get
        {
            var rules = comparison.Plans.ToDictionary(plan => plan, plan => plan.Design.Rules());
            IEnumerable<string> differing = rules[comparison.First]
                .Keys.Where(key => rules.Values.DistinctBy(own => own[key]).Count() > 1);
            return TextTable.Of(
                comparison.Plans,
                [
                    new("Design", plan => plan.Design.Name) { IsText = true },
                    .. differing.Select(key => new TextColumn<ComparedPlan>(key, plan => rules[plan][key])
                    {
                        IsText = true,
                    }),
                    new("Gap", plan =>
                        IsUseful(plan.Outcome.Selected.Gap) ? Percent(plan.Outcome.Selected.Gap!.Value) : NoUsefulBound
                    ),
                ]
            );
        }
    }

    /// <summary>Each asset that any plan builds. Null if none does.</summary>
    public TextTable? Assets
    {
        get
        {
            string[] assets = [.. comparison.Plans.SelectMany(Investments).Select(built => built.Asset).Distinct()];
            TextColumn<string> ColumnOf(ComparedPlan plan) =>
                new(Marked(plan), asset => WhenBuilt(plan, asset)) { IsText = true };
            return assets.Length == 0
                ? null
                : TextTable.Of(
                    assets,
                    [new("Asset", asset => asset) { IsText = true }, .. comparison.Plans.Select(ColumnOf)]
                );
        }
    }

    public string GainsHeading =>
        $"What each plan gains over building nothing{(comparison.ClearsAlike ? "" : " under its own rules")}, {Basis}";

    /// <summary>A design that clears the markets otherwise has its own baseline, and so no difference here.</summary>
    public TextTable Gains =>
        WithDifferences(
            [FigureColumn.Investment, .. FigureColumn.Gains],
            findings.Others.Where(plan => plan.Design.ClearsLike(comparison.First.Design))
        );

    public string LikeTermsHeading =>
        $"On like terms, over building nothing under {Name(comparison.First)}, before the fee, {Basis}";

    /// <summary>
    /// Null where the markets clear alike under all designs, so that <see cref="Gains"/> says it all.
    /// </summary>
    public TextTable? OnLikeTerms => comparison.ClearsAlike ? null : WithDifferences(LikeTermsColumns, findings.Others);

    public TextTable Accounts
    {
        get
        {
            string[] infeasible = comparison.Nothing is null ? [Comparison.NothingName] : [];
            string[] Row(string key, Func<AccountSheet, double?> value) =>
                [
                    Label(key),
                    .. findings.All.Select(plan => Money(value(plan.Outcome.Totals))),
                    .. infeasible.Select(_ => "infeasible"),
                ];
            return new TextTable(
                [WithCurrency("Totals", Currency), .. findings.All.Select(Marked), .. infeasible],
                [.. AccountSheet.Figures.Select(figure => Row(figure.Key, figure.Value))]
            );
        }
    }

    public FigureColumn[] LikeTermsColumns =>
        findings.Others.Any(findings.RestsOnPenalty)
            ? [.. FigureColumn.OnLikeTerms, FigureColumn.AtBusPrices]
            : FigureColumn.OnLikeTerms;

    private string Currency => comparison.Study.Currency;

    private string Basis =>
        WithCurrency(
            comparison.Study.Scenarios.IsEmpty ? "discounted" : "expected and discounted",
            IsInMillions ? $"million {Currency}".TrimEnd() : Currency
        );

    private bool IsInMillions =>
        comparison
            .Plans.Select(comparison.FiguresOf)
            .Any(figures => DesignFigures.Keys.Any(key => Math.Abs(key.Value(figures) ?? 0) >= LeastInMillions));

    /// <summary>The plan's name, with its gap if it is not proven.</summary>
    public static string Marked(ComparedPlan plan) => WithDoubt(plan.Design.Name, Doubt(plan.Outcome.Selected));

    private static string WhenBuilt(ComparedPlan plan, string asset)
    {
        string Describe(IGrouping<(double AddedMw, int Year), string?> scenarios) =>
            $"{Quantity(scenarios.Key.AddedMw)} MW in {Year(plan.Design.Study, scenarios.Key.Year)}"
            + (scenarios.Contains(null) ? "" : $" if {Joined([.. scenarios.OfType<string>()], "or")}");
        IEnumerable<string> choices = Investments(plan)
            .Where(built => built.Asset == asset)
            .GroupBy(built => (built.AddedMw, built.Year), built => built.Scenario)
            .Select(Describe);
        return string.Join("; ", choices.DefaultIfEmpty("not built"));
    }

    /// <summary>A row for each design, and set apart below them each one's difference from the first.</summary>
    private TextTable WithDifferences(FigureColumn[] columns, IEnumerable<ComparedPlan> compared)
    {
        Func<double?, string> format = IsInMillions ? Millions : Money;
        string Change(double? change) =>
            change > 0 && format(change) != format(0) ? $"+{format(change)}" : format(change);
        string[] Level(ComparedPlan plan) =>
            [Marked(plan), .. columns.Select(column => format(column.Value(comparison.FiguresOf(plan))))];
        string[] Difference(ComparedPlan plan) =>
            [
                WithDoubt($"{plan.Design.Name} less {comparison.First.Design.Name}", findings.DoubtOfDifference(plan)),
                .. columns.Select(column => Change(column.Value(comparison.DifferenceOf(plan)))),
            ];
        return new TextTable(
            ["Design", .. columns.Select(column => column.Heading)],
            [.. comparison.Plans.Select(Level)]
        )
        {
            Totals = [.. compared.Select(Difference)],
        };
    }
}
