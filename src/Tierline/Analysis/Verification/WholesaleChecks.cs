using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks that one stored clearing of the wholesale market is feasible and that its prices support it, which together
/// prove it optimal. It takes the blocks in the order of the tables.
/// </summary>
internal sealed class WholesaleChecks
{
    /// <summary>The value of lost load sets the scale of prices only up to this many times the usual bid.</summary>
    private const double WidestPriceRatio = 100;

    private readonly Audit audit;
    private readonly ClearingTables tables;
    private readonly BlockRows prices;
    private readonly BlockRows dispatch;
    private readonly BlockRows exchange;
    private readonly GridChecks grid;
    private readonly StorageChecks? storage;
    private readonly string[] busNames;
    private readonly ILookup<string, LocalParticipant> locals;
    private readonly double usualPrice;

    public WholesaleChecks(Study study, ClearingTables tables, Audit audit)
    {
        this.audit = audit;
        this.tables = tables;
        prices = tables.Open("prices", "bus");
        dispatch = tables.Open("dispatch", "feeder", "name");
        exchange = tables.Open("exchange", "feeder");
        grid = new GridChecks(study, tables, audit);
        storage = study.Storage.IsEmpty ? null : new StorageChecks(tables, audit);
        busNames = [.. study.BusNames];
        locals = study.LocalParticipants.ToLookup(local => local.Feeder);
        double[] listed = [.. study.Bidders.Select(bidder => Math.Abs(bidder.Price ?? 0)).Where(p => p > 0).Order()];
        usualPrice = listed.Length > 0 ? listed[listed.Length / 2] : study.ValueOfLostLoad;
    }

    /// <summary>Also adds the block to its year's sums.</summary>
    public WholesaleBlock Check(Moment moment, YearSums sums)
    {
        tables.Begin(moment);
        PricedBlock block = ReadPrices(moment);
        sums.AddPrices(block);
        foreach (Participant participant in moment.Study.Participants)
            CheckParticipant(block, participant, sums);
        TradingFeeder[] feeders = [.. moment.Study.Feeders.Select(feeder => CheckFeeder(block, feeder, sums))];
        storage?.Check(block, sums);
        sums.Indicators.AddLines(moment, grid.Check(block));
        return new WholesaleBlock(block, feeders);
    }

    public void EndYear(Future future, int year)
    {
        storage?.EndYear();
        grid.Outages?.EndYear(future, year);
    }

    public void End()
    {
        grid.Outages?.End();
        tables.End();
    }

    private PricedBlock ReadPrices(Moment moment)
    {
        var buses = busNames.ToDictionary(name => name, name => new BusState(prices.Take(name)));
        double ordinary = Math.Min(moment.Study.ValueOfLostLoad, WidestPriceRatio * usualPrice);
        return new PricedBlock(moment, buses, Math.Max(ordinary, buses.Values.Max(bus => Math.Abs(bus.Price))));
    }

    private ClearedBid Clear(Bidder bidder, string feeder, StatedBid bid)
    {
        double mw = dispatch.Take(feeder, bidder.Name)["cleared_mw"];
        audit.Within(Claim.Limits, "the wholesale dispatch of", bidder.Name, mw, bid.Min, bid.Max, Audit.Physical);
        return new ClearedBid(bidder, bid, mw);
    }

    private void CheckParticipant(PricedBlock block, Participant participant, YearSums sums)
    {
        BusState bus = block.Buses[participant.Bus];
        ClearedBid cleared = Clear(participant, feeder: "", StatedBid.Of(participant, block.Moment));
        PriceRange supporting = cleared.Bid.SupportingPrices(cleared.Mw, Audit.Physical);
        audit.Within(
            Claim.WholesalePrices,
            "the price met by",
            participant.Name,
            bus.Price,
            supporting,
            block.PriceTolerance
        );
        bus.Withdraw(cleared.WithdrawnMw);
        sums.AddParticipant(block.Moment, participant, cleared, bus.Price);
    }

    private TradingFeeder CheckFeeder(PricedBlock block, Feeder feeder, YearSums sums)
    {
        Moment moment = block.Moment;
        StatedBid BidOf(LocalParticipant local) =>
            moment.IsLocalFirst ? StatedBid.Revised(local, moment) : StatedBid.Of(local, moment);

        ClearedBid[] bids = [.. locals[feeder.Name].Select(local => Clear(local, feeder.Name, BidOf(local)))];
        var trading = new TradingFeeder(feeder, bids, exchange.Take(feeder.Name));
        audit.Within(
            Claim.Limits,
            "the nomination of",
            feeder.Name,
            trading.NominatedMw,
            trading.LowestMw,
            trading.HighestMw,
            Audit.Physical
        );
        BusState bus = block.Buses[feeder.Bus];
        bus.Withdraw(feeder.Count * Figure.Written(trading.NominatedMw));
        if (!moment.IsLocalFirst)
            CheckBidsOf(trading, bus.Price, block.PriceTolerance);
        sums.AddFeeder(moment, trading, bus.Price);
        return trading;
    }

    /// <summary>In the paper's order a feeder's bids clear as if they stood at one bus behind its limits.</summary>
    private void CheckBidsOf(TradingFeeder trading, double busPrice, double tolerance)
    {
        string name = trading.Feeder.Name;
        var netMw = Figure.Sum(trading.Bids.Select(bid => bid.WithdrawnMw));
        audit.Equal(
            Claim.Balances,
            "the nomination of",
            name,
            trading.NominatedMw,
            netMw.Value,
            Audit.Physical + netMw.Noise
        );

        PriceRange own = trading
            .Bids.Select(cleared => cleared.Bid.SupportingPrices(cleared.Mw, Audit.Physical))
            .Aggregate(PriceRange.Any, (all, one) => all.Intersect(one));
        audit.Require(Claim.WholesalePrices, own.Least <= own.Most + tolerance, () =>
            $"no one price supports the wholesale dispatch of feeder {Quote(name)}."
        );
        var atBus = new PriceRange(own.Least - trading.Premium.Most, own.Most - trading.Premium.Least);
        audit.Within(Claim.WholesalePrices, "the price met by the bids of", name, busPrice, atBus, tolerance);
    }
}
