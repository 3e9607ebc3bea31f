using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Formats.Export;

/// <summary>The wholesale market's dispatch in an exported period, blind to the local markets.</summary>
internal sealed class OperatingPoint(YearGrid grid, WholesaleOutcome outcome)
{
    public double ShedMw =>
        grid
            .Bidders.Where(bidder => bidder.Source.Kind == ParticipantKind.Fixed)
            .Select(bidder => bidder.Bids[0].MaxMw - ClearedMw(bidder))
            .Where(mw => mw > Tolerances.NegligibleMw)
            .Sum();

    /// <summary>
    /// Of the grid's first period, which clears with the rest of its cycle. Null if the market cannot clear.
    /// </summary>
    public static OperatingPoint? Of(YearGrid grid)
    {
        GridState state = grid.State;
        Block block = state.Blocks[0];
        var study = new IndexedStudy(grid.Source with { MarketOrder = MarketOrder.WholesaleFirst });
        OperatingCase cycle = study.Timeline.CasesOf(block.Year).First(one => one.Blocks.Contains(block));
        using var clearing = new WholesaleClearing(new Tolerances(study));
        ClearedCase? cleared = clearing.Clear(
            new MarketCase(study, cycle, new FeederTerms[cycle.Blocks.Length]),
            AssetState.Of(study, new Grids(study), block.Year, state.AddedMw)
        );
        return cleared is null ? null : new OperatingPoint(grid, cleared.Blocks[Array.IndexOf(cycle.Blocks, block)]);
    }

    public double ClearedMw(GridBidder bidder) => bidder.Copies * outcome.ClearedMw[bidder.Position];

    public double OutputMw(GridStore store) =>
        outcome.Stores[store.Position].DischargeMw - outcome.Stores[store.Position].ChargeMw;

    public double FlowMw(GridBranch branch)
    {
        int line = grid.Source.Lines.IndexOf(branch.Source);
        if (line >= 0)
            return outcome.FlowsMw[line];
        // The link to a feeder's own bus carries what its bidders take.
        return grid
            .Bidders.Where(bidder => bidder.Bus == branch.Source.ToBus)
            .Sum(bidder => bidder.Source.Kind == ParticipantKind.Generator ? -ClearedMw(bidder) : ClearedMw(bidder));
    }
}
