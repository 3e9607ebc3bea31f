using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>The stores in one period, and the price at their buses as a mean by their power.</summary>
internal sealed record StoragePeriod(Period Period, StoreOutcome[] Stores, double Price, double? PriceWithNothingBuilt)
{
    public bool Discharges => Stores.Any(store => store.DischargeMw > Tolerances.NegligibleMw);

    /// <summary>At that price, each time that the period occurs.</summary>
    public double Earnings => Period.DurationH * Price * Stores.Sum(store => store.DischargeMw - store.ChargeMw);
}

/// <summary>Periods that follow each other within one cycle of one year.</summary>
internal sealed record StorageDay(int Year, IReadOnlyList<StoragePeriod> Periods);

/// <summary>Finds the day on which storage earns most, in the likeliest scenario's last year with any.</summary>
internal sealed class StorageDays(IndexedStudy study)
{
    private const double HoursPerDay = 24;

    /// <summary>A cycle of long periods is shown for more than a day, so that there is something to see.</summary>
    private const int FewestPeriods = 8;

    private readonly SortedList<int, StoragePeriod> periods = [];
    private int year;
    private StorageDay? earlier;

    /// <summary>Null without scenarios.</summary>
    public Scenario? Scenario { get; } = study.Source.Scenarios.MaxBy(scenario => scenario.Probability);

    /// <summary>Null if no store ever discharges within a cycle.</summary>
    public StorageDay? Best
    {
        get
        {
            List<StoragePeriod>? best = periods
                .Values.GroupBy(period => period.Period.Cycle)
                .SelectMany(Days)
                .Where(day => day.Exists(period => period.Discharges))
                .MaxBy(day => day.Sum(period => period.Earnings));
            return best is null ? earlier : new StorageDay(year, best);
        }
    }

    public void Add(BlockOutcome outcome)
    {
        Period period = outcome.Study.Source.Periods[outcome.Block.Period];
        StoreOutcome[] stores = outcome.Wholesale.Stores;
        double powerMw = stores.Sum(store => store.PowerMw);
        if (powerMw <= 0 || period.Cycle is null || outcome.Study.Scenario?.Name != Scenario?.Name)
            return;
        if (outcome.Block.Year != year)
        {
            earlier = Best;
            year = outcome.Block.Year;
            periods.Clear();
        }
        double Price(WholesaleOutcome market) =>
            stores.Zip(study.Stores, (store, site) => store.PowerMw * market.Prices[site.Bus]).Sum() / powerMw;
        double? unexpanded = outcome.WithNothingBuilt is { } market ? Price(market) : null;
        periods[outcome.Block.Period] = new StoragePeriod(period, stores, Price(outcome.Wholesale), unexpanded);
    }

    private static IEnumerable<List<StoragePeriod>> Days(IEnumerable<StoragePeriod> cycle)
    {
        List<StoragePeriod> day = [];
        foreach (StoragePeriod period in cycle)
        {
            if (day.Count >= FewestPeriods && day.Sum(part => part.Period.DurationH) >= HoursPerDay)
            {
                yield return day;
                day = [];
            }
            day.Add(period);
        }
        yield return day;
    }
}
