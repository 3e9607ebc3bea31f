using Tierline.Markets;
using Tierline.Markets.Wholesale;

namespace Tierline.Formats.Results;

/// <summary>Follows the flows on the lines whose loss is left out because it would split the grid.</summary>
internal sealed class SkippedOutages
{
    private double[]? largestMw;

    /// <summary>
    /// Takes the blocks in order. The last of a year gives each such line, with the most that it carried in that year.
    /// </summary>
    public IEnumerable<(int Line, double StrandedMw)> Add(BlockOutcome outcome, WholesaleOutcome market)
    {
        int[] lines = market.SkippedOutages;
        if (largestMw is null || outcome.Block.Period == 0)
            largestMw = new double[lines.Length];
        for (int i = 0; i < lines.Length; i++)
            largestMw[i] = Math.Max(largestMw[i], Math.Abs(market.FlowsMw[lines[i]]));
        return outcome.Block.Period == outcome.Study.PeriodCount - 1 ? lines.Zip(largestMw) : [];
    }
}
