using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>The report of one plan.</summary>
internal sealed class PlanReport
{
    private const int MostGainsCharted = 14;

    private readonly IndexedStudy study;
    private readonly PlanOutcome outcome;
    private readonly HtmlPage page;
    private readonly string currency;
    private readonly string[] years;

    private PlanReport(IndexedStudy study, PlanOutcome outcome)
    {
        (this.study, this.outcome, currency) = (study, outcome, study.Source.Currency);
        page = new HtmlPage($"{study.Source.Name}: expansion plan");
        years = [.. Enumerable.Range(1, study.Years).Select(year => $"{year}")];
    }

    public static void Write(string path, IndexedStudy study, PlanOutcome outcome, BlockViews views)
    {
        var report = new PlanReport(study, outcome);
        report.AddDecision();
        report.AddGrid(views);
        report.AddMoney();
        report.AddGains();
        report.AddAppraisal();
        report.AddFeeders(views);
        report.AddVolumes();
        report.AddSearch();
        report.page.Write(path);
    }

    public static Tile MoneyTile(string label, string key, double? amount, string currency, string note) =>
        new(label, amount is { } value ? RoundMoney(value, currency) : "n/a", key, amount, note);

    private void AddDecision()
    {
        (AccountSheet totals, double? gap) = (outcome.Totals, outcome.Selected.Gap);
        string horizon = $"discounted, over {Wording.Count(study.Years, "year")}";
        page.Header("Transmission expansion plan", study.Source.Name, Decision(outcome, currency), Proof(outcome));
        page.Tiles([
            MoneyTile("Investment cost", "investment_cost", totals.InvestmentCost, currency, horizon),
            MoneyTile(
                "Net benefit",
                "net_benefit",
                totals.NetBenefit,
                currency,
                totals.NetBenefit is null ? "building nothing is infeasible" : "over building nothing"
            ),
            MoneyTile("Company profit", "transco_profit", totals.TranscoProfit, currency, "under the H-R-G-V rule"),
            new Tile(
                "Proven gap",
                gap is { } share ? Percent(share) : "n/a",
                "gap",
                gap,
                outcome.Selected.Method is null ? "the plan was given" : "of the investment cost"
            ),
        ]);
        page.Warnings(outcome.Caveats.Concat(outcome.Warnings));
        if (outcome.InputWarnings.Count > 0)
            page.Warnings([
                $"The input has {Wording.Count(outcome.InputWarnings.Count, "warning")}. The first: {outcome.InputWarnings[0]}",
            ]);
        List<string[]> rows =
        [
            .. outcome
                .Selected.Plan.Built.Select(row =>
                    (
                        row.Candidate,
                        row.Choice,
                        Source: study.Source.Lines.FirstOrDefault(line => line.Name == row.Candidate.Name)
                            ?? new Line(row.Candidate.Name, "", "", 0, 0)
                    )
                )
                .Select(row =>
                    new[]
                    {
                        row.Source.Name,
                        row.Source.FromBus,
                        row.Source.ToBus,
                        $"{row.Choice.Year}",
                        Quantity(row.Source.CapacityMw),
                        Quantity(row.Choice.SizeMw),
                        Money(row.Candidate.Cost(row.Choice.SizeMw)),
                    }
                ),
        ];
        if (rows.Count > 0)
            page.Table(
                "plan",
                new TextTable(
                    ["Line", "From", "To", "Year", "Existing, MW", "Added, MW", WithCurrency("Cost", currency)],
                    rows,
                    TextColumns: 3
                )
            );
    }

    private void AddGrid(BlockViews views) =>
        page.Section(
            "grid",
            "The grid",
            $"Buses are coloured by price and lines by loading. Point at either for its figures, and drag to zoom.{views.Sampling}",
            () =>
            {
                page.Data["grid"] = views.ToJson(outcome.Selected.Plan.Plans[0]);
                page.Selectors(BlockSelectors("map", views));
                page.LiveChart("map", "Prices and flows");
            }
        );

    private (string, string, IEnumerable<string>)[] BlockSelectors(string prefix, BlockViews views) =>
        [
            ($"{prefix}-year", "Year", views.Years.Select(year => $"{year}")),
            ($"{prefix}-period", "Period", views.Periods.Select(period => study.Source.Periods[period].Name)),
        ];

    private void AddMoney() =>
        page.Section(
            "money",
            "Money by year",
            "The company earns the merchandising surplus and the incentive fee, which is already net of imbalance, and pays for the investment.",
            () =>
            {
                Series Yearly(string name, Func<AccountSheet, double> figure, Mark mark = Mark.Bars) =>
                    new(name, [.. outcome.Years.Select(year => (double?)figure(year))], mark);
                page.Chart(
                    new Chart(
                        "The company's accounts, not discounted",
                        "Year",
                        years,
                        currency,
                        Yearly("Merchandising surplus", a => a.MerchandisingSurplus),
                        Yearly("Incentive fee", a => a.IncentiveFee),
                        Yearly("Investment cost", a => a.InvestmentCost),
                        Yearly("Imbalance cost", a => a.ImbalanceCost),
                        Yearly("Company profit", a => a.TranscoProfit, Mark.Line)
                    )
                );
                page.Table(
                    "totals",
                    new TextTable(
                        ["Over the horizon", WithCurrency("Discounted", currency)],
                        [
                            .. AccountSheet.Figures.Select(figure =>
                                new[] { Label(figure.Key), Money(figure.Value(outcome.Totals)) }
                            ),
                        ]
                    )
                );
            }
        );

    private void AddGains()
    {
        if (outcome.Gains.Count == 0 || !outcome.Selected.Plan.Built.Any())
            return;
        Chart Bars(string title, List<(string Who, double BeforeFee, double AfterFee)> rows) =>
            new(
                title,
                "Who",
                rows.ConvertAll(row => row.Who),
                currency,
                new Series("Before the fee", rows.ConvertAll(row => (double?)row.BeforeFee)),
                new Series("After the fee", rows.ConvertAll(row => (double?)row.AfterFee))
            )
            {
                IsHorizontal = true,
            };
        List<(string Who, double BeforeFee, double AfterFee)> places =
        [
            .. outcome
                .Gains.Where(gain => gain.Party != Party.Company)
                .OrderByDescending(gain => Math.Abs(gain.BeforeFee))
                .Select(gain =>
                    (
                        $"{(gain.Party == Party.Feeders ? "imbalance" : gain.Group)} at bus {gain.Bus}",
                        gain.BeforeFee,
                        gain.AfterFee
                    )
                ),
        ];
        page.Section(
            "gains",
            "Who gains and who loses",
            "Against building nothing, discounted. Consumers are taken to pay the fee in proportion to the energy that they buy.",
            () =>
                page.Pairs(() =>
                {
                    page.Chart(Bars("By party", [.. GainsByParty(outcome.Gains)]));
                    page.Chart(
                        Bars(
                            "The largest changes by group and bus",
                            [.. places.Take(MostGainsCharted).OrderByDescending(row => row.BeforeFee)]
                        ),
                        Bars("", places).ToTable()
                    );
                })
        );
    }

    private void AddAppraisal()
    {
        if (outcome.Appraisals is not [_, ..] appraisals)
            return;
        const string introduction =
            "Discounted benefit before cost. TOOT is what is lost if the line alone is taken out of the plan; PINT is what is gained if it alone is put into today's grid. "
            + "A ratio above 1 pays. A line that is not built is shown at its best year and size.";
        static string Ratio(double? ratio) =>
            ratio?.ToString("#,0.00;-#,0.00;0.00", System.Globalization.CultureInfo.InvariantCulture) ?? "n/a";
        page.Section("appraisal", "The value of each line", introduction, () => page.Table(
                "appraisal-table",
                new TextTable(
                    [
                        "Line",
                        "Built",
                        "Year",
                        "MW",
                        WithCurrency("Cost", currency),
                        WithCurrency("TOOT", currency),
                        "Ratio",
                        WithCurrency("PINT", currency),
                        "Ratio",
                    ],
                    [
                        .. appraisals
                            .OrderByDescending(a => (a.IsBuilt, a.TakeOutRatio, a.PutInRatio))
                            .Select(a =>
                                new[]
                                {
                                    a.Line,
                                    a.IsBuilt ? "yes" : "no",
                                    $"{a.Year}",
                                    Quantity(a.AddedMw),
                                    Money(a.Cost),
                                    !a.IsBuilt ? ""
                                    : a.TakeOutBenefit is null ? "essential"
                                    : Money(a.TakeOutBenefit),
                                    a.IsBuilt ? Ratio(a.TakeOutRatio) : "",
                                    Money(a.PutInBenefit),
                                    Ratio(a.PutInRatio),
                                }
                            ),
                    ],
                    TextColumns: 2
                )
            ));
    }

    private void AddFeeders(BlockViews views)
    {
        if (study.Feeders.Length == 0)
            return;
        string introduction =
            "A feeder keeps to its nomination while that lies inside its band, and pays the penalty on the rest. Imports are positive. "
            + $"The largest mismatch against an AC power flow is {Wording.Number(outcome.Health.LargestMismatch)} per unit.";
        page.Section("feeders", "Local markets", introduction, () =>
        {
            page.Selectors([
                ("feeder", "Feeder", views.Feeders.Select(feeder => feeder.Source.Name)),
                .. BlockSelectors("feeder", views),
            ]);
            page.LiveChart("exchange", "Nomination, band and actual import");
            page.Pairs(() =>
            {
                page.LiveChart("local-prices", "Prices along the feeder");
                page.LiveChart("voltages", "Voltages along the feeder");
            });
        });
    }

    private void AddVolumes() =>
        page.Section("volumes", "Clearing volumes", "The mean over each year's hours, by group.", () => page.Pairs(() =>
            {
                foreach (
                    IGrouping<bool, ClearingVolume> market in outcome.Volumes.GroupBy(volume => volume.IsLocalMarket)
                )
                {
                    Series[] groups =
                    [
                        .. market
                            .GroupBy(volume => volume.Group)
                            .Select(group => new Series(
                                group.Key,
                                [.. group.Select(volume => (double?)volume.AverageMw)]
                            )),
                    ];
                    page.Chart(
                        new Chart(market.Key ? "Local markets" : "Wholesale market", "Year", years, "MW", groups)
                        {
                            Format = Quantity,
                            ColourKeys = study.Groups,
                        }
                    );
                }
            }));

    private void AddSearch()
    {
        List<SearchStep> steps = [.. outcome.Selected.Steps.GroupBy(step => step.Step).Select(same => same.Last())];
        if (steps.Count < 2 || steps[^1] is not { BestBenefit: { } best, Bound: { } bound })
            return;
        // The first bounds are so loose that they would flatten the rest.
        double span = Math.Max(Math.Max(Math.Abs(best), bound - best), outcome.Totals.InvestmentCost),
            top = Math.Min(steps.Max(step => step.Bound ?? bound), bound + span);
        page.Section(
            "search",
            "The proof",
            "No plan can beat the bound, so the search ends when the best plan meets it.",
            () =>
                page.Chart(
                    new Chart(
                        "Benefit to the planner as the search ran",
                        "Step",
                        steps.ConvertAll(step => $"{step.Step}"),
                        currency,
                        new Series("Best plan", steps.ConvertAll(step => step.BestBenefit), Mark.Steps),
                        new Series("Bound", steps.ConvertAll(step => step.Bound), Mark.Steps)
                    )
                    {
                        Positions = steps.ConvertAll(step => (double)step.Step),
                        Range = span > 0 ? (Math.Min(0, best) - (0.04 * span), top + (0.08 * span)) : null,
                    }
                )
        );
    }
}
