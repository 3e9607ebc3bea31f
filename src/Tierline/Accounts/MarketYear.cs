using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>One year of wholesale clearings, added up by (3b) and (3d)-(3f).</summary>
internal sealed class MarketYear(IndexedStudy study)
{
    /// <summary>By bidder.</summary>
    public double[] Surplus { get; } = new double[study.Bidders.Length];

    public double[] EnergyMwh { get; } = new double[study.Bidders.Length];

    /// <summary>By feeder.</summary>
    public double[] ImbalanceCosts { get; } = new double[study.Feeders.Length];

    public double UpstreamWelfare { get; private set; }

    public double LocalWelfare { get; private set; }

    public double MerchandisingSurplus { get; private set; }

    public double GenerationCost { get; private set; }

    public double Welfare => UpstreamWelfare + LocalWelfare;

    public double LoadSurplus => Surplus.Where((_, k) => study.Bidders[k].Side > 0).Sum();

    public double GeneratorSurplus => Surplus.Where((_, k) => study.Bidders[k].Side < 0).Sum();

    public double ImbalanceCost => ImbalanceCosts.Sum();

    public void Add(double hours, WholesaleOutcome market, IEnumerable<Band> bands)
    {
        (double upstream, double local, double rent, double cost) = (0, 0, 0, 0);
        for (int k = 0; k < Surplus.Length; k++)
        {
            IndexedBidder bidder = study.Bidders[k];
            double withdrawn = bidder.Side * market.ClearedMw[k],
                value = withdrawn * market.Bids[k].Price,
                paid = withdrawn * market.Prices[bidder.Bus];
            Surplus[k] += hours * (value - paid);
            EnergyMwh[k] += hours * market.ClearedMw[k];
            (bidder.Feeder is null ? ref upstream : ref local) += value;
            rent += paid;
            cost -= bidder.Side < 0 ? value : 0;
        }
        UpstreamWelfare += hours * upstream;
        LocalWelfare += hours * local;
        MerchandisingSurplus += hours * rent;
        GenerationCost += hours * cost;
        foreach ((int f, Band band) in bands.Index())
            ImbalanceCosts[f] += hours * study.Penalty * band.Deviation(market.NominationsMw[f]);
    }
}
