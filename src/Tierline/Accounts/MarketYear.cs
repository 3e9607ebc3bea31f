using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>
/// One modelled year of one future's wholesale clearings, added up by (3b) and (3d)-(3f), with every feeder of a count.
/// </summary>
/// <remarks>
/// The value of all fixed demand is the same under every plan, and can be so large that it would drown the differences
/// between plans. So it is kept apart, and welfare and surplus count only what shedding loses of it.
/// </remarks>
internal sealed class MarketYear(IndexedStudy study)
{
    private double upstreamValue;
    private double localValue;
    private double storageCost;
    private Demand upstreamFixed;
    private Demand localFixed;

    /// <summary>By bidder, without the value of all fixed demand.</summary>
    public double[] Surpluses { get; } = new double[study.Bidders.Length];

    /// <summary>By bidder.</summary>
    public double[] EnergyMwh { get; } = new double[study.Bidders.Length];

    /// <summary>By store.</summary>
    public double[] StoreSurpluses { get; } = new double[study.Stores.Length];

    /// <summary>By feeder.</summary>
    public double[] ImbalanceCosts { get; } = new double[study.Feeders.Length];

    /// <summary>
    /// By feeder, what its losses and reactive power cost where local markets clear first. Its demand bears that.
    /// </summary>
    public double[] NetworkCosts { get; } = new double[study.Feeders.Length];

    public double MerchandisingSurplus { get; private set; }

    public double GenerationCost { get; private set; }

    /// <summary>What all demand pays at nodal prices.</summary>
    public double ConsumerPayments { get; private set; }

    public double ShedMwh => upstreamFixed.ShedMwh + localFixed.ShedMwh;

    /// <summary>Of the participants and stores at transmission buses.</summary>
    public double UpstreamWelfare => upstreamValue - storageCost + (LostLoadPrice * upstreamFixed.ServedMwh);

    public double Welfare => UpstreamWelfare + localValue + (LostLoadPrice * localFixed.ServedMwh);

    public double LoadSurplus => SurplusOf(side: 1) - NetworkCosts.Sum() + (LostLoadPrice * FixedDemandMwh);

    public double GeneratorSurplus => SurplusOf(side: -1);

    public double StorageSurplus => StoreSurpluses.Sum();

    public double ImbalanceCost => ImbalanceCosts.Sum();

    private double FixedDemandMwh => upstreamFixed.WantedMwh + localFixed.WantedMwh;

    private double LostLoadPrice => study.Source.ValueOfLostLoad;

    /// <summary>Its welfare less that of another year or plan, to the digits of the difference.</summary>
    public double WelfareOver(MarketYear other)
    {
        double priced = upstreamValue - other.upstreamValue + (localValue - other.localValue);
        double servedMwh = FixedDemandMwh - other.FixedDemandMwh - (ShedMwh - other.ShedMwh);
        return priced - (storageCost - other.storageCost) + (LostLoadPrice * servedMwh);
    }

    /// <summary>The same for the surplus of all participants, stores included.</summary>
    public double SurplusOver(MarketYear other) =>
        WelfareOver(other) - (MerchandisingSurplus - other.MerchandisingSurplus);

    /// <summary>Only the bands of <paramref name="feeders"/> are read, and those are the same under any plan.</summary>
    public void Add(double hours, WholesaleOutcome market, FeederOutcome[] feeders)
    {
        AddBids(hours, market);
        AddStores(hours, market);
        for (int f = 0; f < feeders.Length; f++)
        {
            double allHours = hours * study.Feeders[f].Source.Count;
            if (study.IsLocalFirst)
                AddNetworkCost(allHours, market, f);
            else
                ImbalanceCosts[f] += allHours * study.Penalty * feeders[f].Ends.Band.Deviation(market.NominationsMw[f]);
        }
    }

    private double SurplusOf(int side) => Surpluses.Where((_, k) => study.Bidders[k].Side == side).Sum();

    private void AddBids(double hours, WholesaleOutcome market)
    {
        // A block's payments nearly cancel, so they are added up before they join the year's.
        double rent = 0;
        for (int k = 0; k < Surpluses.Length; k++)
        {
            IndexedBidder bidder = study.Bidders[k];
            double allHours = hours * bidder.Count;
            double energyMwh = allHours * market.ClearedMw[k];
            double paid = bidder.Side * energyMwh * market.Prices[bidder.Bus];
            double value = bidder.IsFixed
                ? AddFixedDemand(bidder, allHours, market.Bids[k].MaxMw, market.ClearedMw[k])
                : AddPricedBid(bidder, bidder.Side * energyMwh * market.Bids[k].Price);
            Surpluses[k] += value - paid;
            EnergyMwh[k] += energyMwh;
            rent += paid;
            if (bidder.Side > 0)
                ConsumerPayments += paid;
        }
        MerchandisingSurplus += rent;
    }

    /// <summary>Gives what shedding loses, as a negative value.</summary>
    private double AddFixedDemand(IndexedBidder bidder, double hours, double wantedMw, double servedMw)
    {
        ref Demand demand = ref bidder.Feeder is null ? ref upstreamFixed : ref localFixed;
        double shedMwh = hours * (wantedMw - servedMw);
        demand = new Demand(demand.WantedMwh + (hours * wantedMw), demand.ShedMwh + shedMwh);
        return -LostLoadPrice * shedMwh;
    }

    private double AddPricedBid(IndexedBidder bidder, double value)
    {
        if (bidder.Feeder is null)
            upstreamValue += value;
        else
            localValue += value;
        if (bidder.Side < 0)
            GenerationCost -= value;
        return value;
    }

    private void AddStores(double hours, WholesaleOutcome market)
    {
        for (int s = 0; s < StoreSurpluses.Length; s++)
        {
            IndexedStore store = study.Stores[s];
            StoreOutcome outcome = market.Stores[s];
            double earned = hours * (outcome.DischargeMw - outcome.ChargeMw) * market.Prices[store.Bus];
            double cost = hours * outcome.DischargeMw * store.Source.Price;
            StoreSurpluses[s] += earned - cost;
            MerchandisingSurplus -= earned;
            storageCost += cost;
        }
    }

    private void AddNetworkCost(double hours, WholesaleOutcome market, int f)
    {
        IndexedFeeder feeder = study.Feeders[f];
        double lossesMw = market.NominationsMw[f];
        foreach (int k in feeder.Bidders)
            lossesMw -= study.Bidders[k].Side * market.ClearedMw[k];
        double paidForLosses = hours * lossesMw * market.Prices[feeder.Bus];
        double paidForReactive = hours * market.ReactiveImportsMvar[f] * study.Source.ReactivePrice;
        NetworkCosts[f] += paidForLosses + paidForReactive;
        MerchandisingSurplus += paidForLosses;
        localValue -= paidForReactive;
    }

    private readonly record struct Demand(double WantedMwh, double ShedMwh)
    {
        public double ServedMwh => WantedMwh - ShedMwh;
    }
}
