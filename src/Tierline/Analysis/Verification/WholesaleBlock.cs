using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>A bid, and what the tables say that it cleared. A local one's MW are those of one feeder.</summary>
internal readonly record struct ClearedBid(Bidder Bidder, StatedBid Bid, double Mw)
{
    public Figure WithdrawnMw => Bid.Side * Figure.Written(Mw);

    /// <summary>Per hour: the value of a bid, or minus the cost of an offer.</summary>
    public Figure Welfare => Bid.Price * WithdrawnMw;
}

/// <summary>A feeder in one block's wholesale market: its bids, and its row of the exchange.</summary>
internal sealed record TradingFeeder(Feeder Feeder, ClearedBid[] Bids, StoredRow Exchange)
{
    public double NominatedMw { get; } = Exchange["nominated_mw"];

    public double LowestMw => -(Feeder.ExportLimitMw ?? double.PositiveInfinity);

    public double HighestMw => Feeder.ImportLimitMw ?? double.PositiveInfinity;

    /// <summary>
    /// By how much the price that its bids meet may be above the bus's: only at a limit can it differ.
    /// </summary>
    public PriceRange Premium => PriceRange.OfLimits(NominatedMw, LowestMw, HighestMw);
}

/// <summary>What the checks of one block's wholesale market have read.</summary>
internal sealed record WholesaleBlock(PricedBlock Priced, TradingFeeder[] Feeders);
