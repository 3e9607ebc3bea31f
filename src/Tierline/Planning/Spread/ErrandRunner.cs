using System.Collections.Concurrent;
using Tierline.Markets;
using Tierline.Markets.Concurrency;
using Tierline.Markets.Local;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Spread;

/// <summary>Does the errands of one rank other than 0. It builds only the markets that it is asked about.</summary>
internal sealed class ErrandRunner
{
    private readonly int rank;
    private readonly Workers workers;
    private readonly Lazy<PlacedFutures> futures;
    private readonly Lazy<PlacedFutures> meanFuture;
    private readonly Lazy<OperatingCase[][][]> runsByFuture;
    private readonly ConcurrentDictionary<(Series Series, int Future, int Year), HeldCases> years = [];

    public ErrandRunner(IndexedStudy study, int rank, int rankCount, Workers workers)
    {
        this.rank = rank;
        this.workers = workers;
        var memo = new BandMemo();
        futures = new Lazy<PlacedFutures>(() => new(StudyMarkets.OfFutures(study, memo), rankCount));
        meanFuture = new Lazy<PlacedFutures>(() => new([StudyMarkets.OfMeanFuture(study, memo)], rankCount));
        runsByFuture = new Lazy<OperatingCase[][][]>(() => Array.ConvertAll(study.Futures, SequentialClearing.RunsOf));
    }

    /// <summary>The token is that of the errand's series. Different years may be asked at once.</summary>
    public byte[] Answer(YearErrand errand, CancellationToken cancellation)
    {
        HeldCases held = years.GetOrAdd((errand.Series, errand.Future, errand.Year), _ => Hold(errand, cancellation));
        return errand.Question.PackedAnswersOf(held);
    }

    public byte[] Clear(RunErrand errand, CancellationToken cancellation)
    {
        StudyMarkets markets = futures.Value.Markets[errand.Future];
        var clearing = new RunClearing(markets, new ExpansionPlan(markets.Study, errand.Plan), cancellation);
        List<CaseOutcome> cleared = clearing.Clear(runsByFuture.Value[errand.Future][errand.Run], workers);
        return PackedArray.Pack<PackedCase>([.. cleared.Select(PackedCase.Of)]);
    }

    /// <summary>None of its errands may be running.</summary>
    public void Forget(long series)
    {
        foreach ((Series Series, int, int) key in years.Keys.Where(key => key.Series.Number == series))
        {
            if (years.TryRemove(key, out HeldCases? held))
                held.Dispose();
        }
    }

    private HeldCases Hold(YearErrand errand, CancellationToken cancellation)
    {
        PlacedFutures all = errand.Series.IsMeanFuture ? meanFuture.Value : futures.Value;
        var rules = new ValuationRules(errand.Series.Stake, errand.Series.AllowedCurveError, cancellation);
        int[] holders = all.Placements[errand.Future].OfYear(errand.Year);
        return new HeldCases(all.Markets[errand.Future], errand.Year, rules, workers, k => holders[k] == rank)
        {
            KeepsSolvers = all.Memory.KeepsSolvers,
        };
    }

    private sealed class PlacedFutures(StudyMarkets[] markets, int rankCount)
    {
        public StudyMarkets[] Markets { get; } = markets;

        public Placement[] Placements { get; } =
        [.. markets.Select((future, f) => new Placement(future.Study, f, rankCount))];

        public MemoryBudget Memory { get; } = MemoryBudget.Of(markets);
    }
}
