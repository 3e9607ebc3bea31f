using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks that a local market which cleared first imports what is best for it at its bus's price. Where that is the
/// price at its root, the local prices show it. A feeder bids a piecewise-linear curve, though, so it may be held at a
/// corner just beside its best import, at quite another root price. Then no bidder may be able to move, by the AC power
/// flow and within the feeder's limits, so as to gain more than the curves' tolerance.
/// </summary>
internal sealed class LocalFirstCheck(LocalMarketRows market, PricedBlock block, Audit audit)
{
    /// <summary>The curves' tolerance per hour, as a share of the scale of prices times the feeder's range.</summary>
    private const double CurveTolerance = 1e-7;

    /// <summary>Shares of the way to a bidder's limit. The gain is concave, so they are tried while it rises.</summary>
    private static readonly double[] Steps = [1.0 / 4096, 1.0 / 512, 1.0 / 64, 1.0 / 8, 1];

    private readonly double busPrice = block.Buses[market.Grid.Feeder.Bus].Price;

    public void Run(double priceTolerance)
    {
        double premium = market.Nodes[0]["price"] - busPrice;
        PriceRange allowed = market.Trading.Premium;
        if (premium >= allowed.Least - priceTolerance && premium <= allowed.Most + priceTolerance)
        {
            audit.Pass(Claim.LocalPrices);
            return;
        }
        if (busPrice < 0 && block.Moment.Study.LocalPhysics == LocalPhysics.Ac)
        {
            audit.LeaveUnproven("that a feeder's import is its best where a negative price would reward losses");
            return;
        }
        if (market.Grid.FlowOf(market.Trades) is not { } flow)
            return;

        double rangeMw = Math.Max(1, market.Trades.Sum(trade => trade.Bid.Max - trade.Bid.Min));
        double tolerance = CurveTolerance * block.PriceScale * rangeMw;
        foreach ((int bidder, LocalTrade trade) in market.Trades.Index())
        {
            double gain = Math.Max(GainTowards(trade.Bid.Min, bidder, flow), GainTowards(trade.Bid.Max, bidder, flow));
            const string what = "at its bus's price, what it forgoes per hour by the dispatch of";
            audit.Equal(Claim.LocalPrices, what, trade.Local.Name, gain, 0, tolerance);
        }
    }

    private double GainTowards(double limitMw, int bidder, PhasorFlow before)
    {
        LocalTrade trade = market.Trades[bidder];
        if (Math.Abs(limitMw - trade.Mw) <= LocalChecks.OnLimitMw)
            return 0;
        double best = 0;
        foreach (double step in Steps)
        {
            double movedMw = step * (limitMw - trade.Mw);
            LocalTrade[] trades = [.. market.Trades];
            trades[bidder] = trade with { Mw = trade.Mw + movedMw, Mvar = trade.Mvar + (trade.MvarPerMw * movedMw) };
            if (market.Grid.FlowOf(trades) is not { } after || !IsAllowed(after, before))
                break;
            double gain = (trade.Bid.Side * trade.Bid.Price * movedMw) - Payment(after) + Payment(before);
            if (gain <= best)
                break;
            best = gain;
        }
        return best;
    }

    private double Payment(PhasorFlow flow) =>
        (busPrice * flow.Import.Real) + (block.Moment.Study.ReactivePrice * flow.Import.Imaginary);

    /// <summary>A limit that was passed by a rounding before may not be passed any further.</summary>
    private bool IsAllowed(PhasorFlow after, PhasorFlow before)
    {
        bool Keeps(Func<PhasorFlow, double> figure, double least, double most) =>
            figure(after) >= Math.Min(least, figure(before)) && figure(after) <= Math.Max(most, figure(before));

        FeederGrid grid = market.Grid;
        bool KeepsLimitsAt(int node) =>
            Keeps(flow => flow.Voltages[node].Magnitude, grid.MinVoltage(node), grid.MaxVoltage(node))
            && Keeps(flow => flow.LoadingMw(node), double.NegativeInfinity, grid.CapacityMw(node));

        return Keeps(flow => flow.Import.Real, market.Trading.LowestMw, market.Trading.HighestMw)
            && Enumerable.Range(1, grid.Tree.Nodes.Count - 1).All(KeepsLimitsAt);
    }
}
