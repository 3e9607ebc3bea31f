using Tierline.Accounts;
using Tierline.Reports.Html;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>What the plan changes in money, year by year, and then the full accounts.</summary>
internal sealed class MoneySection(ReportedPlan plan)
{
    private AccountSheet Totals => plan.Outcome.Totals;

    private bool ChangesAnything => plan.BuildsAnything && Totals.NetBenefit is not null;

    public string BriefHeading
    {
        get
        {
            string what = ChangesAnything ? "Against building nothing, over" : "Over";
            return plan.InMoney($"{what} {plan.Horizon}, discounted{(plan.Study.HasScenarios ? ", expected" : "")}");
        }
    }

    /// <summary>What the plan changes or, where there is nothing to compare, what the markets come to.</summary>
    public TextTable Brief => new([], ChangesAnything ? Changes() : Levels());

    public IEnumerable<string> InBrief =>
        ChangesAnything && Benefit is { } benefit && BenefitCostRatio is { } ratio
            ? [$"The benefit before cost is {plan.RoundMoney(benefit)}, or {Ratio(ratio)} times the discounted cost."]
            : [];

    private double? Benefit => Totals.NetBenefit + Totals.InvestmentCost;

    private double? BenefitCostRatio =>
        plan.Outcome.IndicatorTotals.Single(total => total.Kind == IndicatorKind.BenefitCostRatio).WithPlan;

    public void AddTo(HtmlPage page)
    {
        string introduction = $"Charts are not discounted, and totals are.{plan.MeansNote}";
        page.Section("money", "Money", introduction, () =>
        {
            if (ChangesAnything)
            {
                page.Chart(ChangesByYear());
                page.Table("changes", Brief with { Header = ["Against building nothing", plan.InMoney("Discounted")] });
            }
            page.Subheading("The full accounts");
            page.Note(
                "These are the levels that the model defines, and most of each would be there with nothing built. "
                    + "Fixed demand counts at the value of lost load, so welfare and load surplus are very large, and "
                    + "where demand grows so are the fee and the company's profit. Judge the plan by the net benefit "
                    + "and the gain in profit. The company earns the merchandising surplus and the incentive fee, "
                    + "which is already net of imbalance, and pays for the investment."
            );
            page.Pairs(() =>
            {
                IEnumerable<string[]> totals = AccountSheet.Figures.Select(figure =>
                    new[] { Label(figure.Key), Money(figure.Value(Totals)) }
                );
                page.Table("totals", new TextTable(["Over the horizon", plan.InMoney("Discounted")], [.. totals]));
                page.Chart(CompanysAccounts());
            });
        });
    }

    private List<string[]> Changes() =>
        [
            ["Benefit before cost", Money(Benefit)],
            ["Discounted cost", Money(Totals.InvestmentCost)],
            ["Net benefit", WithDoubt(Money(Totals.NetBenefit), plan.Doubt)],
            ["Benefit-cost ratio", Ratio(BenefitCostRatio)],
            [Label("profit_gain"), Money(Totals.ProfitGain)],
        ];

    private List<string[]> Levels()
    {
        List<string[]> rows =
        [
            ["Discounted cost", Money(Totals.InvestmentCost)],
            ["Generation cost", Money(Totals.GenerationCost)],
            ["Merchandising surplus", Money(Totals.MerchandisingSurplus)],
        ];
        if (plan.Study.Penalty > 0)
            rows.Add(["Imbalance cost", Money(Totals.ImbalanceCost)]);
        return rows;
    }

    private Series Yearly(string name, Func<AccountSheet, double?> figure, Mark mark = Mark.Bars) =>
        new(name, [.. plan.Outcome.Years.Select(figure)], mark);

    private Chart ChangesByYear() =>
        new(
            "What the plan gains and costs",
            "Year",
            plan.YearNames,
            plan.Currency,
            Yearly("Benefit before cost", year => year.NetBenefit + year.InvestmentCost),
            Yearly("Cost", year => -year.InvestmentCost),
            Yearly("Net benefit", year => year.NetBenefit, Mark.Line)
        )
        {
            IsStacked = true,
        };

    private Chart CompanysAccounts() =>
        new(
            "The company's accounts",
            "Year",
            plan.YearNames,
            plan.Currency,
            Yearly("Merchandising surplus", year => year.MerchandisingSurplus),
            Yearly("Incentive fee", year => year.IncentiveFee),
            Yearly("Investment cost", year => -year.InvestmentCost),
            Yearly("Company profit", year => year.TranscoProfit, Mark.Line)
        )
        {
            IsStacked = true,
        };
}
