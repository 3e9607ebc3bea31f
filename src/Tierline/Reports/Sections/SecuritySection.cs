using Tierline.Accounts;
using Tierline.Reports.Html;
using Tierline.Reports.Views;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>The outages that bind or are skipped; or, for a study without security, what outages would do.</summary>
internal sealed class SecuritySection(ReportedPlan plan)
{
    private const int MostRowsUnfolded = 10;
    private const string Splitting = "whose loss would split the grid";

    private readonly OutageScreenResult? screen = plan.Outcome.OutageScreen;

    /// <summary>What the screen found, in a sentence. Nothing if there was none.</summary>
    public IEnumerable<string> Verdict
    {
        get
        {
            if (screen is null)
                return [];
            if (screen.NotScreened is { } reason)
                return [$"Outages were neither planned for nor screened. {reason}"];
            string unscreened =
                screen.SplittingLines.Count > 0
                    ? $" That leaves out {Wording.Count(screen.SplittingLines.Count, "line")} {Splitting}."
                    : "";
            if (screen.Overloads is not [OutageOverload worst, ..])
                return [$"Outages were not planned for, but the loss of one line overloads no other.{unscreened}"];
            (int index, double hours) = screen.InsecureHours.Index().MaxBy(year => year.Item);
            return
            [
                $"Outages were not planned for. The loss of one line would overload another for up to {Hours(hours)} "
                    + $"hours a year (in {Wording.Year(plan.Source, index + 1)}). At worst, losing {worst.LostLine} "
                    + (
                        double.IsFinite(worst.Loading)
                            ? $"loads {worst.LimitingLine} to {Loading(worst)} of its limit."
                            : $"puts flow on {worst.LimitingLine} while its rating is 0."
                    ),
            ];
        }
    }

    public IEnumerable<string> InBrief(OutageTally outages)
    {
        if (!plan.Study.IsSecure)
            return Verdict;
        int skipped = outages.Skipped.Count();
        string exceptions = skipped > 0 ? $", but for {Wording.Count(skipped, "line")} {Splitting}" : "";
        bool hasExempt = plan.Source.Lines.Any(line => line is { Kind: LineKind.Ac, Contingency: false });
        string lines = hasExempt ? "any one AC line that may fail" : "any one AC line";
        return [$"The markets clear so as to withstand the loss of {lines}{exceptions}."];
    }

    /// <summary>Each overloaded line at its worst, the highest loading first. Null if there are none.</summary>
    public TextTable? Overloads(int most) =>
        screen is { Overloads.Count: > 0 }
            ? TextTable.Of(
                screen.Overloads.DistinctBy(overload => overload.LimitingLine).Take(most),
                new("Overloaded line", overload => overload.LimitingLine) { IsText = true },
                new("After the loss of", overload => overload.LostLine) { IsText = true },
                new("Scenario", overload => overload.Scenario ?? "")
                {
                    IsText = true,
                    IsShown = plan.Study.HasScenarios,
                },
                new("Year", overload => $"{plan.Source.Shown(overload.Year)}"),
                new("Flow, MW", overload => Quantity(Math.Round(overload.FlowMw, 1))),
                new("Loading", Loading),
                new("Hours that year", overload => Hours(overload.Hours))
            )
            : null;

    public void AddTo(HtmlPage page, OutageTally outages)
    {
        if (plan.Study.IsSecure)
        {
            const string introduction =
                "The markets clear so that no line is overloaded after the loss of any one AC line, and prices "
                + "include those limits.";
            page.Section("security", "Security", introduction + plan.MeansNote, () => AddOutages(page, outages));
        }
        else if (screen is not null)
        {
            const string introduction =
                "A screen of the plan against the loss of each AC line, which changes no result. To plan for "
                + "outages, set security: n-1 in the study.";
            page.Section("security", "Security", introduction, () => AddScreen(page, screen));
        }
    }

    private static string Hours(double hours) => Quantity(Math.Round(hours, hours < 10 ? 2 : 0));

    private static string Loading(OutageOverload overload) =>
        double.IsFinite(overload.Loading) ? Percent(overload.Loading) : "no rating";

    private string NameOf(int line) => plan.Source.Lines[line].Name;

    private void AddScreen(HtmlPage page, OutageScreenResult found)
    {
        page.Paragraph(string.Join(' ', Verdict));
        if (Overloads(int.MaxValue) is { } overloads)
        {
            page.LongTable("overloads", overloads, MostRowsUnfolded);
            page.Note(
                "Loading is of the emergency rating. The hours are those in which some outage would overload the line."
            );
            var hours = Series.Of("Hours", found.InsecureHours);
            page.Chart(
                new Chart("Hours in which one outage would overload a line", "Year", plan.YearNames, "h", hours)
            );
        }
        if (found.SplittingLines.Count > 0)
            page.Note($"Not screened, since their loss would split the grid: {Wording.List(found.SplittingLines)}.");
    }

    private void AddOutages(HtmlPage page, OutageTally outages)
    {
        TextTable binding = TextTable.Of(
            outages.Binding,
            new("Lost line", total => NameOf(total.Pair.Lost)) { IsText = true },
            new("Limiting line", total =>
                total.Pair.IsSplitting ? "itself: the grid would split" : NameOf(total.Pair.Limiting)
            )
            {
                IsText = true,
            },
            new("First year", total => $"{plan.Source.Shown(total.FirstYear)}"),
            new("Hours a year, on average", total => Hours(total.Hours / plan.Study.Years)),
            new(plan.InMoney("Highest shadow price per MWh"), total => Money(total.HighestPrice)),
            new(plan.InMoney("Discounted worth of 1 MW more"), total => Money(total.ValuePerMw))
        );
        page.Subheading("Outages that hold the market back");
        if (binding.Rows.Count > 0)
            page.LongTable("binding-outages", binding, MostRowsUnfolded);
        else
            page.Paragraph("None does.");

        TextTable skipped = TextTable.Of(
            outages.Skipped,
            new("Line", line => NameOf(line.Key)) { IsText = true },
            new("The most that it carries, MW", line => Quantity(Math.Round(line.Value, 1)))
        );
        if (skipped.Rows.Count == 0)
            return;
        page.Subheading("Outages that are left out, since they would split the grid");
        page.LongTable("skipped-outages", skipped, MostRowsUnfolded);
    }
}
