using System.IO.Hashing;
using System.Runtime.InteropServices;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>One feeder's market in one block, with its revised bids. Immutable.</summary>
internal sealed class LocalMarket
{
    /// <summary>The share of the whole feeder's reach below which no line is scaled.</summary>
    private const double LeastReachShare = 1e-3;

    /// <summary>The multiple of its rating above which no line is scaled. Reactive power is not rated.</summary>
    private const double MostReachPerRating = 10;

    public LocalMarket(IndexedStudy study, int feeder, Block block)
    {
        Study = study;
        Feeder = study.Feeders[feeder];
        Block = block;
        Bidders = Array.ConvertAll(Feeder.Bidders, bidder => study.Bidders[bidder]);
        Bids = Array.ConvertAll(Bidders, bidder => study.LocalBid(bidder, block));
        ImportCeilingMw = Math.Max(3 * PowerBeyond()[0], 2 * NominationRange().Most);
        Digest = DigestOfContent();
    }

    public IndexedStudy Study { get; }

    public IndexedFeeder Feeder { get; }

    public Block Block { get; }

    public IndexedBidder[] Bidders { get; }

    public LocalBid[] Bids { get; }

    public double ReactivePrice => Study.Source.ReactivePrice;

    /// <summary>
    /// Paid to import, the relaxation would invent losses without end, so it is stopped here. No nomination and no
    /// physical import gets this far.
    /// </summary>
    public double ImportCeilingMw { get; }

    /// <summary>
    /// Equal for markets that pose the same problems, whatever their feeders' names, years, scenarios or studies.
    /// </summary>
    public UInt128 Digest { get; }

    /// <summary>The range of the nominations that the wholesale market could give it.</summary>
    public (double Least, double Most) NominationRange()
    {
        double least = 0;
        double most = 0;
        foreach (IndexedBidder bidder in Bidders)
        {
            Bid bid = Study.WholesaleBid(bidder, Block);
            least += bidder.Side > 0 ? bid.MinMw : -bid.MaxMw;
            most += bidder.Side > 0 ? bid.MaxMw : -bid.MinMw;
        }
        return (Math.Max(least, Feeder.LowestNomination), Math.Min(most, Feeder.HighestNomination));
    }

    /// <summary>The size of the largest price bid, by fixed demand or by the others.</summary>
    public double LargestPrice(bool ofFixedDemand)
    {
        double largest = 0;
        for (int k = 0; k < Bids.Length; k++)
        {
            if (Bidders[k].IsFixed == ofFixedDemand)
                largest = Math.Max(largest, Math.Abs(Bids[k].Price));
        }
        return largest;
    }

    /// <summary>What the bidders at each node take, net, given what each bidder clears.</summary>
    public double[] WithdrawalsByNode(double[] cleared)
    {
        double[] withdrawn = new double[Feeder.NodeCount];
        for (int k = 0; k < cleared.Length; k++)
            withdrawn[Bidders[k].Node] += Bidders[k].Side * cleared[k];
        return withdrawn;
    }

    /// <summary>Value of the accepted bids less cost of the accepted offers, per hour.</summary>
    public double Welfare(double[] clearedMw)
    {
        double welfare = 0;
        for (int k = 0; k < clearedMw.Length; k++)
            welfare += Bidders[k].Side * clearedMw[k] * Bids[k].Price;
        return welfare;
    }

    /// <summary>
    /// Whether some fixed demand, with its reactive part, is worth less than it pays at these prices.
    /// </summary>
    public bool WouldShedAt(double[] prices, double[] reactivePrices)
    {
        for (int k = 0; k < Bids.Length; k++)
        {
            LocalBid bid = Bids[k];
            int node = Bidders[k].Node;
            if (!Bidders[k].IsFixed || bid.MaxMw <= bid.MinMw)
                continue;
            if (prices[node] + (reactivePrices[node] * bid.MaxMvar / bid.MaxMw) >= bid.Price)
                return true;
        }
        return false;
    }

    /// <summary>
    /// By node, the size of flow to scale its line by: the most that it could carry, within bounds. Where losses may be
    /// invented, it is halfway, in orders of magnitude, from that to the current that would lose the whole feeder's
    /// power.
    /// </summary>
    public double[] Reach(bool mayInventLosses)
    {
        double[] reach = PowerBeyond();
        for (int node = 1; node < reach.Length; node++)
        {
            double rated = Math.Min(reach[node], MostReachPerRating * Feeder.CapacityMw[node]);
            reach[node] = Math.Max(LeastReachShare * reach[0], rated);
            if (!mayInventLosses || Feeder.ImpedanceSquared(node) == 0)
                continue;
            double losingAll = Math.Sqrt(reach[0] / Math.Sqrt(Feeder.ImpedanceSquared(node)));
            reach[node] = Math.Max(reach[node], Math.Sqrt(reach[node] * losingAll));
        }
        return reach;
    }

    public override string ToString() => $"feeder {Wording.Quote(Feeder.Source.Name)} in {Study.Describe(Block)}";

    /// <summary>By node, the sizes of the bids and shunts at and beyond it. At the root, 1 if there are none.</summary>
    private double[] PowerBeyond()
    {
        double[] power = new double[Feeder.NodeCount];
        for (int node = 0; node < power.Length; node++)
            power[node] = Math.Max(Math.Abs(Feeder.ShuntMw[node]), Math.Abs(Feeder.ShuntMvar[node]));
        for (int k = 0; k < Bids.Length; k++)
        {
            double mvar = Math.Max(Math.Abs(Bids[k].MinMvar), Math.Abs(Bids[k].MaxMvar));
            power[Bidders[k].Node] += Math.Max(Bids[k].MaxMw, mvar);
        }
        for (int node = power.Length - 1; node > 0; node--)
            power[Feeder.Tree.Parent[node]] += power[node];
        if (power[0] == 0)
            power[0] = 1;
        return power;
    }

    private UInt128 DigestOfContent()
    {
        var hash = new XxHash128();
        hash.Append(MemoryMarshal.AsBytes([Feeder.NetworkDigest]));
        hash.Append(MemoryMarshal.AsBytes([ReactivePrice, ImportCeilingMw]));
        hash.Append(MemoryMarshal.AsBytes(Bids.AsSpan()));
        foreach (IndexedBidder bidder in Bidders)
        {
            // Which columns a bid has changes the last digits of a solve.
            int columns = (BidColumns.HasActiveRange(bidder) ? 1 : 0) + (BidColumns.HasReactiveRange(bidder) ? 2 : 0);
            hash.Append(MemoryMarshal.AsBytes([bidder.Node, (int)bidder.Source.Kind, columns]));
        }
        return hash.GetCurrentHashAsUInt128();
    }
}
