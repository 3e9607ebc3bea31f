using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks a block's local markets: their limits, the AC equations, and that each node's prices agree with the bids
/// cleared there and with what the feeder pays for its import.
/// </summary>
internal sealed class LocalChecks(Study study, ClearingTables tables, Audit audit)
{
    /// <summary>
    /// An interior-point solve leaves a bid a little off its limit when it is nearly marginal, so ten watts count as
    /// being on it.
    /// </summary>
    public const double OnLimitMw = 10 * Audit.Physical;

    /// <summary>Of the scale of prices: above the hair by which a band's ends are priced beyond the penalty.</summary>
    private const double PriceShare = 2e-6;

    private readonly BlockRows prices = tables.Open("local_prices", "feeder", "node");
    private readonly BlockRows dispatch = tables.Open("local_dispatch", "feeder", "name");
    private readonly FeederGrid[] grids = FeederGrid.AllOf(study);

    /// <summary>Local markets that the results flag as not physical, whose AC equations are not checked.</summary>
    public int FlaggedInexact { get; private set; }

    /// <summary>How far a nomination lies outside the band of a row of the exchange: positive if below it.</summary>
    public static double DeviationMw(StoredRow exchange, double nominatedMw) =>
        Math.Max(exchange["band_low_mw"], Math.Min(nominatedMw, exchange["band_high_mw"])) - nominatedMw;

    public void Check(WholesaleBlock block, YearSums sums)
    {
        string context = audit.Context;
        Moment moment = block.Priced.Moment;
        foreach ((FeederGrid grid, TradingFeeder trading) in grids.Zip(block.Feeders))
        {
            audit.Context = $"{context}feeder {Quote(grid.Feeder.Name)}: ";
            LocalMarketRows market = Read(grid, trading, moment);
            Check(market, block.Priced);
            sums.AddLocalMarket(moment, market);
        }
        audit.Context = context;
    }

    private LocalMarketRows Read(FeederGrid grid, TradingFeeder trading, Moment moment)
    {
        LocalTrade TradeOf(LocalParticipant local)
        {
            StoredRow row = dispatch.Take(local.Feeder, local.Name);
            var bid = StatedBid.Revised(local, moment);
            return new LocalTrade(local, grid.Tree.IndexOf(local.Node), bid, row["cleared_mw"], row["cleared_mvar"]);
        }

        StoredRow[] nodes = [.. grid.Tree.Nodes.Select(node => prices.Take(grid.Feeder.Name, node))];
        LocalTrade[] trades = Array.ConvertAll(trading.Bids, bid => TradeOf((LocalParticipant)bid.Bidder));
        return new LocalMarketRows(grid, trading, nodes, trades);
    }

    private void Check(LocalMarketRows market, PricedBlock block)
    {
        double largestPrice = market.Nodes.Max(node => Math.Abs(node["price"]));
        double priceTolerance = PriceShare * Math.Max(block.PriceScale, largestPrice);
        foreach (LocalTrade trade in market.Trades)
            CheckTrade(trade, market.Nodes[trade.Node], priceTolerance);
        CheckLosses(market);
        if (block.Moment.IsLocalFirst)
            CheckClearedFirst(market);
        if (market.Physics == "inexact")
        {
            FlaggedInexact++;
            return;
        }

        double deviationMw = DeviationMw(market.Exchange, market.Trading.NominatedMw);
        const string what = "the import, against the nomination clamped to the band,";
        double clampedMw = market.Trading.NominatedMw + deviationMw;
        audit.Equal(Claim.Balances, what, "", market.Exchange["actual_mw"], clampedMw, market.ToleranceMw);
        CheckPhysics(market);
        if (market.Physics != "exact")
            return;

        Study future = block.Moment.Study;
        double reactivePrice = market.Nodes[0]["reactive_price"];
        audit.Equal(
            Claim.LocalPrices,
            "the reactive price at the root",
            "",
            reactivePrice,
            future.ReactivePrice,
            priceTolerance
        );
        if (block.Moment.IsLocalFirst)
            new LocalFirstCheck(market, block, audit).Run(priceTolerance);
        else
            CheckRootPrice(market, future.ImbalancePenalty ?? 0, deviationMw, priceTolerance);
    }

    private void CheckTrade(LocalTrade trade, StoredRow node, double priceTolerance)
    {
        string name = trade.Local.Name;
        StatedBid bid = trade.Bid;
        StatedBid reactive = trade.Reactive;
        void CheckPrice(string what, double price, PriceRange supporting) =>
            audit.Within(Claim.LocalPrices, what, name, price, supporting, priceTolerance);

        audit.Within(Claim.Limits, "the local dispatch of", name, trade.Mw, bid.Min, bid.Max, Audit.Physical);
        double price = node["price"] + (trade.MvarPerMw * node["reactive_price"]);
        CheckPrice("the price met by", price, bid.SupportingPrices(trade.Mw, OnLimitMw));
        if (trade.IsFixed)
        {
            double demandMvar = bid.Max > 0 ? trade.MvarPerMw * trade.Mw : reactive.Max;
            double tolerance = Audit.Physical * Math.Max(1, Math.Abs(trade.MvarPerMw));
            audit.Equal(Claim.Limits, "the reactive demand of", name, trade.Mvar, demandMvar, tolerance);
            return;
        }
        audit.Within(
            Claim.Limits,
            "the reactive dispatch of",
            name,
            trade.Mvar,
            reactive.Min,
            reactive.Max,
            Audit.Physical
        );
        CheckPrice(
            "the reactive price met by",
            node["reactive_price"],
            reactive.SupportingPrices(trade.Mvar, OnLimitMw)
        );
    }

    private void CheckLosses(LocalMarketRows market)
    {
        double lossesMw = market.Exchange["losses_mw"];
        double netMw = market.Trades.Sum(trade => trade.Bid.Side * trade.Mw);
        double tolerance = market.ToleranceMw * Math.Max(1, Math.Abs(lossesMw));
        audit.Equal(
            Claim.Balances,
            "the import less losses",
            "",
            market.Exchange["actual_mw"] - lossesMw,
            netMw,
            tolerance
        );
    }

    /// <summary>The wholesale market takes the local dispatch as it is, so there is no imbalance.</summary>
    private void CheckClearedFirst(LocalMarketRows market)
    {
        foreach ((LocalTrade trade, ClearedBid wholesale) in market.Trades.Zip(market.Trading.Bids))
            audit.Equal(
                Claim.Balances,
                "the wholesale dispatch of",
                trade.Local.Name,
                wholesale.Mw,
                trade.Mw,
                Audit.Physical
            );
        foreach (string end in new[] { "band_low_mw", "band_high_mw" })
            audit.Equal(Claim.Balances, end, "", market.Exchange[end], market.Trading.NominatedMw, Audit.Physical);
    }

    private void CheckRootPrice(LocalMarketRows market, double penalty, double deviationMw, double priceTolerance)
    {
        var allowed = new PriceRange(
            deviationMw > Audit.Physical ? penalty : -penalty,
            deviationMw < -Audit.Physical ? -penalty : penalty
        );
        audit.Within(Claim.LocalPrices, "the price at the root", "", market.Nodes[0]["price"], allowed, priceTolerance);
    }

    private void CheckPhysics(LocalMarketRows market)
    {
        FeederGrid grid = market.Grid;
        if (grid.FlowOf(market.Trades) is not { } flow)
        {
            audit.Fail(Claim.AcEquations, "the AC power flow of its dispatch has no solution.");
            return;
        }
        double tolerance = market.ToleranceMw;
        audit.Equal(Claim.AcEquations, "the import", "", market.Exchange["actual_mw"], flow.Import.Real, tolerance);
        double importMvar = market.Exchange["reactive_mvar"];
        audit.Equal(Claim.AcEquations, "the reactive import", "", importMvar, flow.Import.Imaginary, tolerance);
        foreach ((int node, string name) in grid.Tree.Nodes.Index())
        {
            double voltage = flow.Voltages[node].Magnitude;
            audit.Equal(
                Claim.AcEquations,
                "the voltage at",
                name,
                market.Nodes[node]["voltage_pu"],
                voltage,
                Audit.Physical
            );
            if (node == 0)
                continue;
            audit.Within(
                Claim.Limits,
                "the voltage at",
                name,
                voltage,
                grid.MinVoltage(node),
                grid.MaxVoltage(node),
                Audit.Physical
            );
            double capacityMw = grid.CapacityMw(node);
            audit.Within(
                Claim.Limits,
                "the flow on the line to",
                name,
                flow.LoadingMw(node),
                double.NegativeInfinity,
                capacityMw,
                tolerance
            );
        }
    }
}
