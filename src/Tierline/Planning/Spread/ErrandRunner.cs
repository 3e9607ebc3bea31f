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
    private readonly int rankCount;
    private readonly Workers workers;
    private readonly Lazy<StudyMarkets[]> futures;
    private readonly Lazy<StudyMarkets[]> meanFuture;
    private readonly Lazy<OperatingCase[][][]> runsByFuture;
    private readonly ConcurrentDictionary<(Series Series, int Future, int Year), HeldCases> years = [];

    public ErrandRunner(IndexedStudy study, int rank, int rankCount, Workers workers)
    {
        this.rank = rank;
        this.rankCount = rankCount;
        this.workers = workers;
        var memo = new BandMemo();
        futures = new Lazy<StudyMarkets[]>(() => StudyMarkets.OfFutures(study, memo));
        meanFuture = new Lazy<StudyMarkets[]>(() => [StudyMarkets.OfMeanFuture(study, memo)]);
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
        StudyMarkets markets = futures.Value[errand.Future];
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
        StudyMarkets[] all = errand.Series.IsMeanFuture ? meanFuture.Value : futures.Value;
        StudyMarkets markets = all[errand.Future];
        var rules = new ValuationRules(errand.Series.Stake, errand.Series.AllowedCurveError, cancellation);
        int[] holders = new Placement(markets.Study, errand.Future, rankCount).OfYear(errand.Year);
        return new HeldCases(markets, errand.Year, rules, workers, k => holders[k] == rank)
        {
            KeepsSolvers = MemoryBudget.Of(all).KeepsSolvers,
        };
    }
}
