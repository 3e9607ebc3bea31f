using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis.Suggestions;

/// <summary>
/// Some cases of one year of one future, which are cleared again and again as lines are relieved. Not thread-safe.
/// </summary>
/// <param name="future">The position of the study's future.</param>
/// <param name="cases">All of one year.</param>
/// <param name="weight">Of each of their hours.</param>
/// <param name="clearing">Keeps its basis and its limits after outages from round to round.</param>
internal sealed class SampledYear(int future, OperatingCase[] cases, double weight, WholesaleClearing clearing)
    : IDisposable
{
    private readonly SampledBlock[]?[] cleared = new SampledBlock[cases.Length][];

    public IEnumerable<SampledBlock> Blocks => cleared.SelectMany(blocks => blocks ?? []);

    /// <summary>Returns where the market cannot clear, or null if all cases did.</summary>
    /// <param name="study">With its lines as they are now.</param>
    /// <param name="grids">Of that study.</param>
    /// <param name="raised">
    /// The lines whose ratings rose since the last call. A case in which none had a price stays.
    /// </param>
    /// <param name="cancellation">Abandons the work.</param>
    public string? Clear(IndexedStudy study, Grids grids, int[] raised, CancellationToken cancellation)
    {
        IndexedStudy markets = study.Futures[future];
        var state = AssetState.Of(markets, grids, cases[0].Year, []);
        foreach ((int c, OperatingCase one) in cases.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            if (cleared[c]?.All(block => raised.All(line => block.CongestionPrices[line] == 0)) == true)
                continue;
            var market = new MarketCase(markets, one, new FeederTerms[one.Blocks.Length]);
            if (clearing.Clear(market, state) is not { } outcome)
                return markets.Describe(one);
            cleared[c] = [.. one.Blocks.Select((block, t) => Read(markets, block, outcome.Blocks[t]))];
        }
        return null;
    }

    public void Dispose() => clearing.Dispose();

    private SampledBlock Read(IndexedStudy markets, Block block, WholesaleOutcome outcome)
    {
        double[] congestion = Array.ConvertAll(outcome.CongestionPrices, Math.Abs);
        foreach (BindingOutage outage in outcome.BindingOutages.Where(outage => !outage.Pair.IsSplitting))
        {
            int line = outage.Pair.Limiting;
            congestion[line] += Math.Abs(outage.Price) * markets.Lines[line].EmergencyFactor;
        }
        return new SampledBlock(
            weight * markets.Hours(block),
            outcome.Prices,
            outcome.AnglesRad,
            outcome.FlowsMw,
            congestion
        );
    }
}
