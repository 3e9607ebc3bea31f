using Tierline.Accounts;
using Tierline.Reports.Html;
using Tierline.Reports.Views;
using Tierline.Studies;

namespace Tierline.Reports.Sections;

/// <summary>The local markets: each feeder's exchange, prices and voltages, and what they all clear.</summary>
internal static class FeederSection
{
    public static void AddTo(HtmlPage page, ReportedPlan plan, FeederView? view)
    {
        if (view is null)
            return;
        bool isLocalFirst = plan.Study.IsLocalFirst;
        string rule = isLocalFirst
            ? "Each feeder clears first, and imports what the wholesale price makes worth while."
            : "A feeder keeps to its nomination while that lies inside its band, and pays the penalty on the rest.";
        string shown =
            view.Shown.Count < plan.Study.Feeders.Length
                ? $"The first {view.Shown.Count} of {plan.Study.Feeders.Length} feeders are shown. "
                : "";
        string introduction =
            $"{rule} Imports are positive. The largest mismatch against an AC power flow is "
            + $"{Wording.Number(plan.Outcome.Health.LargestMismatch)} per unit. {shown}{view.Sample.Omissions}";
        page.Section("feeders", "Local markets", introduction, () =>
        {
            page.Data["feeders"] = view.ToJson();
            page.Slot("feeder-selectors");
            page.LiveChart("exchange", isLocalFirst ? "Import" : "Nomination, band and actual import");
            page.Pairs(() =>
            {
                page.LiveChart("local-prices", "Prices along the feeder");
                page.LiveChart("voltages", "Voltages along the feeder");
            });
            AddVolumes(page, plan);
        });
    }

    private static void AddVolumes(HtmlPage page, ReportedPlan plan)
    {
        ILookup<string, ClearingVolume> groups = plan
            .Outcome.Volumes.Where(volume => volume.IsLocalMarket)
            .ToLookup(volume => volume.Group);
        if (groups.Count == 0)
            return;
        Series[] series =
        [
            .. groups.Select(group => Series.Of(group.Key, group.Select(volume => volume.AverageMw), Mark.Line)),
        ];
        string[] years = Phrases.YearNames(plan.Source, groups.First().Select(volume => volume.Year));
        page.Chart(
            new Chart("What all local markets clear, on average", "Year", years, "MW", series)
            {
                Format = Phrases.Quantity,
            }
        );
    }
}
