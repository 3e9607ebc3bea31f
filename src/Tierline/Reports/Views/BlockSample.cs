using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>The scenarios, years and periods that a page has room for. A small study has all of its own.</summary>
internal sealed class BlockSample
{
    /// <summary>At about four bytes each, the map and the feeders together stay well under 15 MB.</summary>
    private const int MostNumbers = 1_000_000;

    /// <summary>More would not fit a selector or a chart's axis.</summary>
    private const int MostPeriods = 24;

    private const int MostFutures = 6;

    /// <summary>Years are left out before their periods fall below this.</summary>
    private const int FewPeriods = 4;

    private readonly IndexedStudy study;

    public BlockSample(IndexedStudy study, int numbersPerBlock)
    {
        this.study = study;
        int blocks = Math.Max(1, MostNumbers / numbersPerBlock);
        int futureCount = Math.Clamp(blocks / FewPeriods, 1, MostFutures);
        IndexedStudy[] likeliest = [.. study.Futures.OrderByDescending(future => future.Probability).Take(futureCount)];
        int blocksPerFuture = blocks / likeliest.Length;
        int yearCount = Math.Max(1, blocksPerFuture / Math.Min(FewPeriods, study.PeriodCount));
        Years = Spread(study.Timeline.ModelledYears, yearCount);
        int periodCount = Math.Clamp(blocksPerFuture / Years.Length, 1, MostPeriods);
        Futures = Array.ConvertAll(likeliest, future => SamplePeriods(future, periodCount));
    }

    /// <summary>The likeliest first.</summary>
    public SampledFuture[] Futures { get; }

    /// <summary>Modelled years, in rising order.</summary>
    public int[] Years { get; }

    /// <summary>What has been left out, as a sentence, or nothing.</summary>
    public string Omissions
    {
        get
        {
            (int Shown, int All, string Noun)[] counts =
            [
                (Futures.Length, study.Futures.Length, "scenarios"),
                (Years.Length, study.Timeline.ModelledYears.Length, "years"),
                (
                    Futures[0].Periods.Length,
                    Futures[0].Study.PeriodCount,
                    "periods, from the lowest demand to the highest"
                ),
            ];
            string[] cuts = [.. counts.Where(c => c.Shown < c.All).Select(c => $"{c.Shown} of {c.All} {c.Noun}")];
            return cuts.Length == 0
                ? ""
                : $"To keep the page small it offers {Phrases.Joined(cuts)}. The tables beside it hold them all.";
        }
    }

    /// <summary>Null if its scenario or year is left out.</summary>
    public SamplePosition? PositionOf(BlockOutcome outcome)
    {
        int future = Array.FindIndex(Futures, kept => kept.Study.Scenario?.Name == outcome.Study.Scenario?.Name);
        int year = Array.IndexOf(Years, outcome.Block.Year);
        if (future < 0 || year < 0)
            return null;
        int period = Array.IndexOf(Futures[future].Periods, outcome.Block.Period);
        return new SamplePosition(future, year, period < 0 ? null : period);
    }

    /// <summary>Something new for each scenario and year, by those.</summary>
    public T[][] ByYear<T>(Func<T> create) => Array.ConvertAll(Futures, _ => Array.ConvertAll(Years, _ => create()));

    public JsonObject ToJson() =>
        new()
        {
            ["years"] = Json.Array(Years.Select(year => (double)study.Source.Shown(year))),
            ["futures"] = Json.Array(
                Futures.Select(future => new JsonObject
                {
                    ["name"] = future.Study.Scenario?.Name ?? "",
                    ["periods"] = Json.Array(future.Periods.Select(period => future.Study.Source.Periods[period].Name)),
                    ["peakPeriod"] = Array.IndexOf(future.Periods, future.PeakPeriod),
                })
            ),
        };

    private static SampledFuture SamplePeriods(IndexedStudy future, int most)
    {
        IndexedBidder[] buyers = Array.FindAll(future.Bidders, bidder => bidder.Side > 0);
        double Demand(Block block) => buyers.Sum(buyer => buyer.Count * future.WholesaleBid(buyer, block).MaxMw);
        int[] byDemand = [.. future.BlocksOf(1).OrderBy(Demand).Select(block => block.Period)];
        return new SampledFuture(future, Spread(byDemand, most), byDemand[^1]);
    }

    /// <summary>At most that many of the items, evenly spaced and with the last among them, in rising order.</summary>
    private static int[] Spread(int[] items, int most)
    {
        int count = Math.Min(most, items.Length);
        int FromEnd(int k) => (int)((long)k * (items.Length - 1) / Math.Max(1, count - 1));
        return [.. Enumerable.Range(0, count).Select(k => items[^(1 + FromEnd(k))]).Order()];
    }
}

/// <summary>A future, the periods that are kept of it in rising order, and the one with the most demand.</summary>
internal sealed record SampledFuture(IndexedStudy Study, int[] Periods, int PeakPeriod);

/// <summary>A block's place in a sample. It has no period if only its year is kept.</summary>
internal readonly record struct SamplePosition(int Future, int Year, int? Period);
