using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis.Comparisons;

/// <summary>Adds up a plan's cleared blocks into each party's surplus on <see cref="LikeTerms"/>.</summary>
/// <remarks>
/// The value of all fixed demand is the same under every design and could drown the differences, so only what shedding
/// loses of it is counted. The sums mean something only when one is taken from another.
/// </remarks>
internal sealed class LikeTermsLedger
{
    private double consumers;
    private double generators;
    private double feeders;
    private double rent;
    private double imbalanceAtBusPrices;

    public void Add(BlockOutcome outcome)
    {
        double weight = outcome.Study.Probability * outcome.Study.Weight(outcome.Block);
        AddUpstream(weight, outcome.Study, outcome.Wholesale);
        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            IndexedFeeder place = feeder.Market.Feeder;
            AddFeeder(weight * place.Source.Count, feeder, outcome.Wholesale.Prices[place.Bus]);
        }
    }

    public LikeTerms Close(AccountSheet totals) =>
        new(
            consumers,
            generators,
            feeders - totals.ImbalanceCost,
            rent - totals.InvestmentCost,
            imbalanceAtBusPrices - totals.ImbalanceCost
        );

    private static double ValueOf(IndexedBidder bidder, double price, double maxMw, double clearedMw) =>
        bidder.Side * price * (bidder.IsFixed ? clearedMw - maxMw : clearedMw);

    private void AddUpstream(double weight, IndexedStudy study, WholesaleOutcome market)
    {
        foreach ((int k, IndexedBidder bidder) in study.Bidders.Index().Where(row => row.Item.Feeder is null))
        {
            double value = ValueOf(bidder, market.Bids[k].Price, market.Bids[k].MaxMw, market.ClearedMw[k]);
            double paid = bidder.Side * market.ClearedMw[k] * market.Prices[bidder.Bus];
            rent += weight * paid;
            if (bidder.Side > 0)
                consumers += weight * (value - paid);
            else
                generators += weight * (value - paid);
        }
        foreach ((IndexedStore store, StoreOutcome used) in study.Stores.Zip(market.Stores))
        {
            double earned = (used.DischargeMw - used.ChargeMw) * market.Prices[store.Bus];
            rent -= weight * earned;
            generators += weight * (earned - (store.Source.Price * used.DischargeMw));
        }
    }

    private void AddFeeder(double weight, FeederOutcome feeder, double busPrice)
    {
        LocalMarket market = feeder.Market;
        double value = -market.ReactivePrice * feeder.Dispatch.ImportMvar;
        for (int k = 0; k < market.Bidders.Length; k++)
        {
            LocalBid bid = market.Bids[k];
            value += ValueOf(market.Bidders[k], bid.Price, bid.MaxMw, feeder.Dispatch.ClearedMw[k]);
        }
        double paid = busPrice * feeder.NominationMw;
        rent += weight * paid;
        feeders += weight * (value - paid);
        imbalanceAtBusPrices += weight * busPrice * (feeder.ActualMw - feeder.NominationMw);
    }
}
