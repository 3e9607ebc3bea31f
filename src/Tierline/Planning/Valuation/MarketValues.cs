using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>
/// A year's clearings under one grid state, by period and per hour, and the present value of them all.
/// </summary>
internal sealed record YearValue(double[] Welfare, double[] Value, double PresentValue);

/// <summary>
/// What plans are worth to a planner: discounted welfare less investment, and less imbalance if that counts. By Lemma
/// 2.1 this ranks plans as the company's profit does. Year 1 and the value of fixed demand, the same for every plan,
/// are left out. Not thread-safe.
/// </summary>
internal sealed class MarketValues : IDisposable
{
    /// <summary>
    /// Bids and lines over all blocks, up to which every block keeps a warm solver. About a gigabyte.
    /// </summary>
    private const long MostKeptSize = 5_000_000;

    /// <summary>Bytes of remembered years, after which they are forgotten.</summary>
    private const long MostRememberedBytes = 400_000_000;

    private readonly StudyMarkets markets;
    private readonly Workers workers;
    private readonly BlockMarket?[] blocks;
    private readonly bool keepsSolvers;
    private readonly Dictionary<(int Year, GridState State), YearValue?> known = [];
    private readonly Lazy<double[]> openSlack;

    /// <summary>If imbalance counts, the bands must have been filled.</summary>
    public MarketValues(StudyMarkets markets, bool countsImbalance, Workers workers)
    {
        (this.markets, this.workers) = (markets, workers);
        CountsImbalance = countsImbalance && Study.Penalty > 0;
        Factors = ShiftFactors.TryCreate(Study);
        openSlack = new(() => OpenCircuitBounds.SlackMw(Study));
        blocks = new BlockMarket[Study.Blocks.Length];
        // HiGHS needs several times the memory of the shift-factor form, and some for each instance.
        long size = Study.Bidders.Length + Study.Lines.Length;
        keepsSolvers = blocks.Length * (Factors is null ? (5 * size) + 1000 : size) <= MostKeptSize;
    }

    public IndexedStudy Study => markets.Study;

    public Tolerances Tolerances => markets.Tolerances;

    public bool CountsImbalance { get; }

    public ShiftFactors? Factors { get; }

    public double[] OpenSlackMw => openSlack.Value;

    /// <summary>The years in which a plan can make a difference.</summary>
    public IEnumerable<int> PlanYears => Enumerable.Range(2, Study.Years - 1);

    public Band[]? Bands(Block block) => CountsImbalance ? markets.Bands.Charged(block) : null;

    /// <summary>Null if some market cannot clear under the plan.</summary>
    public double? Of(ExpansionPlan plan) =>
        Of([.. PlanYears.Select(year => (year, GridState.Of(plan.AddedMw(year))))])
            .Aggregate((double?)-plan.PresentCost, (sum, year) => sum + year?.PresentValue);

    /// <summary>Null for a year in which some market cannot clear.</summary>
    public YearValue?[] Of(IReadOnlyList<(int Year, GridState State)> years)
    {
        if (known.Count * 16L * (Study.PeriodCount + Study.Candidates.Length + 16) > MostRememberedBytes)
            known.Clear();
        (int Year, GridState State)[] missing = [.. years.Where(year => !known.ContainsKey(year))];
        BlockOptimum?[][] cleared = ForBlocks(Array.ConvertAll(missing, year => year.Year), (market, item, _) =>
            market.Clear(missing[item].State)
        );
        foreach (((int year, GridState state), BlockOptimum?[] periods) in missing.Zip(cleared))
        {
            double[] value =
            [
                .. periods.OfType<BlockOptimum>().Select(period => period.Welfare - period.ImbalanceCost),
            ];
            known[(year, state)] =
                value.Length < periods.Length
                    ? null
                    : new YearValue(
                        Array.ConvertAll(periods, period => period!.Welfare),
                        value,
                        Study.BlocksOf(year).Sum(block => Study.Weight(block) * value[block.Period])
                    );
        }
        return [.. years.Select(year => known[year])];
    }

    /// <summary>
    /// Asks every block of some different years a question, in parallel. The question is given the year's position and
    /// the period.
    /// </summary>
    public T[][] ForBlocks<T>(int[] years, Func<BlockMarket, int, int, T> question)
    {
        int periods = Study.PeriodCount;
        T[][] answers = Array.ConvertAll(years, _ => new T[periods]);
        workers.For(years.Length * periods, job =>
        {
            (int item, int period) = Math.DivRem(job, periods);
            Block block = Study.BlocksOf(years[item])[period];
            BlockMarket market = blocks[block.Index] ?? new BlockMarket(this, block, Bands(block));
            answers[item][period] = question(market, item, period);
            if (keepsSolvers)
                blocks[block.Index] = market;
            else
                market.Dispose();
        });
        return answers;
    }

    /// <summary>
    /// Why the first market that cannot clear under a plan cannot, or null if all of those in these years can.
    /// </summary>
    public string? Diagnose(ExpansionPlan plan, IEnumerable<int> years)
    {
        foreach (int year in years)
        {
            double[] added = plan.AddedMw(year);
            int period = Array.IndexOf(
                ForBlocks([year], (market, _, _) => market.Clear(GridState.Of(added)) is null)[0],
                true
            );
            if (period >= 0)
                return WholesaleDiagnosis.Explain(Study, Study.BlocksOf(year)[period], added);
        }
        return null;
    }

    public void Dispose()
    {
        foreach (BlockMarket? market in blocks)
            market?.Dispose();
    }
}
