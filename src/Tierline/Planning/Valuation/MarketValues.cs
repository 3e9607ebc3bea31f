using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Concurrency;
using Tierline.Planning.Spread;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>What a plan is worth to a planner in one future: its stake less investment, discounted.</summary>
internal readonly record struct PlanValue(double Amount, double Turnover, double CurveError);

/// <summary>What the years of one future share in one valuation.</summary>
internal sealed record FutureValuation(
    StudyMarkets Markets,
    int Index,
    ValuationRules Rules,
    Workers Workers,
    MemoryBudget Memory,
    Series Series
)
{
    public Placement Placement { get; } = new(Markets.Study, Index, Workers.Ranks?.Count ?? 1);
}

/// <summary>
/// What plans are worth to a planner in each future. The first modelled year and the value of fixed demand, the same
/// for every plan, are left out. Not thread-safe, but different years may be asked at once.
/// </summary>
internal sealed class MarketValues : IDisposable
{
    private readonly Dictionary<(int Future, int Year), YearMarket> years = [];
    private readonly Series series;

    public MarketValues(IndexedStudy study, StudyMarkets[] futures, ValuationRules rules, Workers workers)
    {
        Study = study;
        Futures = futures;
        Stake = rules.Stake;
        Workers = workers;
        series = new Series(workers.Ranks?.NextNumber() ?? 0, futures[0].IsMeanFuture, Stake, rules.AllowedCurveError);
        var memory = MemoryBudget.Of(futures);
        foreach ((int f, StudyMarkets markets) in futures.Index())
        {
            var future = new FutureValuation(markets, f, rules, workers, memory, series);
            foreach (int year in study.Timeline.ModelledYears)
                years[(f, year)] = new YearMarket(future, year);
        }
    }

    public IndexedStudy Study { get; }

    public StudyMarkets[] Futures { get; }

    public Stake Stake { get; }

    public Workers Workers { get; }

    public YearMarket this[int future, int year] => years[(future, year)];

    /// <summary>Null if some market cannot clear under the plan.</summary>
    public PlanValue? Of(ExpansionPlan plan, int future)
    {
        YearValue?[] cleared = Workers.Map(Study.Timeline.PlanYears, year =>
            this[future, year].Value(plan.AddedMw(year))
        );
        YearValue[] all = [.. cleared.OfType<YearValue>()];
        if (all.Length < cleared.Length)
            return null;
        return new PlanValue(
            all.Sum(year => year.Amount) - plan.PresentCost,
            all.Sum(year => year.Turnover),
            all.Sum(year => year.CurveError)
        );
    }

    /// <summary>
    /// What the markets emit and curtail in all years but those of the first modelled one. Null if some cannot clear.
    /// </summary>
    public Footprint? FootprintOf(ExpansionPlan plan, int future)
    {
        Footprint?[] byYear = Workers.Map(Study.Timeline.PlanYears, year =>
            Study.Timeline.YearsOf(year).Count() * this[future, year].Footprint(plan.AddedMw(year))
        );
        return byYear.Aggregate((Footprint?)default(Footprint), (sum, year) => sum + year);
    }

    /// <summary>Finds the local markets' bands in every year, if imbalance counts.</summary>
    public void FindBands()
    {
        YearMarket[] all = [.. years.Values];
        Workers.For(all.Length, k => all[k].FindBands());
    }

    /// <summary>What it gains over building nothing. Null if either cannot clear.</summary>
    public double? Benefit(ExpansionPlan plan, int future) =>
        Of(plan, future)?.Amount - Of(ExpansionPlan.Nothing(Study), future)?.Amount;

    /// <summary>
    /// Why the first market of these years that cannot clear under a plan cannot, or null if all can.
    /// </summary>
    public string? Diagnose(ExpansionPlan plan, IEnumerable<int> modelledYears) =>
        modelledYears
            .SelectMany(year => Futures.Select((_, future) => this[future, year].Diagnose(plan.AddedMw(year))))
            .FirstOrDefault(fault => fault is not null);

    public void Dispose()
    {
        foreach (YearMarket year in years.Values)
            year.Dispose();
        Workers.Ranks?.EndSeries(series.Number);
    }
}
