using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>What a plan is worth to a planner in one future: its stake less investment, discounted.</summary>
internal readonly record struct PlanValue(double Amount, double Turnover, double CurveError);

/// <summary>
/// What plans are worth to a planner in each future. The first modelled year and the value of fixed demand, the same
/// for every plan, are left out. Not thread-safe, but different years may be asked at once.
/// </summary>
internal sealed class MarketValues : IDisposable
{
    private readonly Dictionary<(int Future, int Year), YearMarket> years = [];

    /// <summary>If imbalance counts, the bands must have been filled.</summary>
    public MarketValues(IndexedStudy study, StudyMarkets[] futures, ValuationRules rules, Workers workers)
    {
        Study = study;
        Futures = futures;
        Stake = rules.Stake;
        Workers = workers;
        var memory = MemoryBudget.Of(futures);
        foreach ((int future, StudyMarkets markets) in futures.Index())
        {
            foreach (int year in study.Timeline.ModelledYears)
                years[(future, year)] = new YearMarket(markets, year, rules, workers, memory);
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
    }
}
