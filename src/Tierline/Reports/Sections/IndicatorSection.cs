using Tierline.Accounts;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>The figures of a cost-benefit analysis, with the plan and with nothing built.</summary>
internal sealed class IndicatorSection(ReportedPlan plan)
{
    private const int MostLinesUnfolded = 8;

    /// <summary>A change below this share of the figure is not worth a board's attention.</summary>
    private const double LeastNotableShare = 1e-4;

    private readonly Indicator[] totals =
    [
        .. plan.Outcome.IndicatorTotals.Where(total =>
            total is { Subject: "", Kind: not IndicatorKind.BenefitCostRatio }
        ),
    ];

    private bool HasChanges => plan.BuildsAnything && plan.Outcome.Totals.NetBenefit is not null;

    /// <summary>The figures that the plan changes, over the horizon. Null if there are none.</summary>
    public TextTable? Changes => totals.Any(IsNotable) ? Table(totals.Where(IsNotable), "", Heading) : null;

    public IEnumerable<string> InBrief
    {
        get
        {
            string Clause(Indicator total) =>
                $"{(total.Change < 0 ? "cuts" : "raises")} {InSentence(total.Kind)} by "
                + RoundQuantity(Math.Abs(total.Change ?? 0), total.Unit);
            string[] clauses =
            [
                .. totals
                    .Where(total =>
                        total.Kind is IndicatorKind.Co2 or IndicatorKind.Curtailment or IndicatorKind.EnergyNotServed
                    )
                    .Where(IsNotable)
                    .Select(Clause),
            ];
            if (clauses.Length > 0)
                yield return $"Over {plan.Horizon}, the plan {Joined(clauses)}.";
        }
    }

    public void AddTo(HtmlPage page)
    {
        string introduction =
            $"Over {plan.Horizon}. Money is discounted in the table, and not in the charts.{plan.MeansNote}";
        page.Section("indicators", "Indicators", introduction, () =>
        {
            page.Table(
                "indicator-totals",
                Table(totals.Where(total => total.WithPlan is not null), "Indicator", Heading)
            );
            IEnumerable<Indicator> noted = totals.Where(total => total.Note.Length > 0);
            page.Note(string.Join(' ', noted.Select(total => $"{Name(total.Kind)}: {total.Note}")));
            page.Pairs(() =>
            {
                foreach (Indicator total in totals.Where(total => total.WithPlan > 0 || total.WithNothing > 0))
                    page.Chart(ByYear(total));
            });
            AddCongestedLines(page);
        });
    }

    private static string Name(IndicatorKind kind) =>
        kind switch
        {
            IndicatorKind.Co2 => "CO2",
            IndicatorKind.Curtailment => "Curtailed renewable energy",
            IndicatorKind.EnergyNotServed => "Energy not served",
            IndicatorKind.TransmissionLosses => "Estimated transmission losses",
            IndicatorKind.GenerationCost => "Generation cost",
            IndicatorKind.ConsumerPayments => "What consumers pay, before the fee",
            IndicatorKind.CongestedHours => "Hours with congestion",
            _ => "Benefit-cost ratio",
        };

    private static string InSentence(IndicatorKind kind) =>
        kind == IndicatorKind.Co2 ? Name(kind) : Name(kind).ToLowerInvariant();

    private static string Heading(Indicator indicator) =>
        indicator.Kind == IndicatorKind.CongestedHours
            ? Name(indicator.Kind)
            : WithCurrency(Name(indicator.Kind), indicator.Unit);

    private bool IsNotable(Indicator total) =>
        HasChanges
        && total is { Change: { } change, WithNothing: { } before }
        && Math.Abs(change) > LeastNotableShare * Math.Abs(before)
        && Money(change) != "0";

    private TextTable Table(IEnumerable<Indicator> indicators, string heading, Func<Indicator, string> name) =>
        TextTable.Of(
            indicators,
            new(heading, name) { IsText = true },
            new("With nothing built", indicator => Money(indicator.WithNothing)) { IsShown = HasChanges },
            new(plan.BuildsAnything ? "With the plan" : "With nothing built", indicator => Money(indicator.WithPlan)),
            new("Change", indicator => Signed(indicator.Change)) { IsShown = HasChanges }
        );

    private Chart ByYear(Indicator total)
    {
        Indicator[] years =
        [
            .. plan.Outcome.Indicators.Where(year => year.Kind == total.Kind && year.Subject.Length == 0),
        ];
        Series Line(string name, Func<Indicator, double?> figure) => new(name, [.. years.Select(figure)], Mark.Line);
        Series[] series = plan.BuildsAnything
            ?
            [
                Line("With nothing built", y => y.WithNothing) with
                {
                    IsMuted = true,
                },
                Line("With the plan", y => y.WithPlan),
            ]
            : [Line("With nothing built", year => year.WithPlan)];
        return new Chart(Name(total.Kind), "Year", plan.YearNames, total.Unit, series);
    }

    private void AddCongestedLines(HtmlPage page)
    {
        Indicator[] lines =
        [
            .. plan
                .Outcome.IndicatorTotals.Where(total => total.Subject.Length > 0)
                .OrderByDescending(line => Math.Max(line.WithPlan ?? 0, line.WithNothing ?? 0)),
        ];
        if (lines.Length == 0)
            return;
        page.Subheading($"Hours congested by line, in all of {Wording.Count(plan.Study.Years, "year")}");
        page.LongTable("congested-lines", Table(lines, "Line", line => line.Subject), MostLinesUnfolded);
    }
}
