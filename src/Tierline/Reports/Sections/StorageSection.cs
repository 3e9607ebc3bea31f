using Tierline.Markets.Wholesale;
using Tierline.Reports.Html;
using Tierline.Reports.Views;
using Tierline.Studies;

namespace Tierline.Reports.Sections;

/// <summary>A day of storage and prices.</summary>
internal static class StorageSection
{
    /// <summary>More stores than this are drawn as one.</summary>
    private const int MostStores = 8;

    public static void AddTo(HtmlPage page, ReportedPlan plan, StorageDays days)
    {
        if (days.Best is not { } day)
            return;
        string scenario = days.Scenario is { } likeliest ? $", in the scenario {Wording.Quote(likeliest.Name)}" : "";
        string introduction =
            $"The day on which storage earns most in {Wording.Year(plan.Source, day.Year)}{scenario}. "
            + $"It is in the cycle {Wording.Quote(day.Periods[0].Period.Cycle ?? "")}.";

        // Each period is drawn in the middle of its hours.
        List<double> middles = [];
        double elapsed = 0;
        foreach (StoragePeriod period in day.Periods)
        {
            middles.Add(elapsed + (period.Period.DurationH / 2));
            elapsed += period.Period.DurationH;
        }
        string[] names = [.. day.Periods.Select(period => period.Period.Name)];
        void Add(string title, string unit, IReadOnlyList<Series> series)
        {
            var chart = new Chart(title, "Hour", names, unit, series)
            {
                Positions = middles,
                IsStacked = true,
                Format = Phrases.Money,
            };
            page.Chart(chart, (chart with { Axis = "Period" }).ToTable());
        }

        page.Section("storage", "A day of storage and prices", introduction, () => page.Pairs(() =>
            {
                Add("Discharging, and below zero charging", "MW", ByStore(plan, day, s => s.DischargeMw - s.ChargeMw));
                Add("Mean price at the stores' buses", $"{plan.Currency} per MWh".TrimStart(), Prices(plan, day));
            }));
    }

    private static Series[] ByStore(ReportedPlan plan, StorageDay day, Func<StoreOutcome, double> figure)
    {
        int[] present = [.. day.Periods[0].Stores.Index().Where(store => store.Item.PowerMw > 0).Select(s => s.Index)];
        if (present.Length > MostStores)
            return [Series.Of("All stores", day.Periods.Select(period => period.Stores.Sum(figure)))];
        return Array.ConvertAll(present, store =>
            Series.Of(plan.Source.Storage[store].Name, day.Periods.Select(period => figure(period.Stores[store])))
        );
    }

    private static Series[] Prices(ReportedPlan plan, StorageDay day)
    {
        IEnumerable<double> prices = day.Periods.Select(period => period.Price);
        if (!plan.BuildsAnything)
            return [Series.Of("Price", prices, Mark.Line)];
        double?[] before = [.. day.Periods.Select(period => period.PriceWithNothingBuilt)];
        return
        [
            new Series("With nothing built", before, Mark.Line) { IsMuted = true },
            Series.Of("With the plan", prices, Mark.Line),
        ];
    }
}
