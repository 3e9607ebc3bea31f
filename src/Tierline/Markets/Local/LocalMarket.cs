using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>One feeder's market in one block, with its revised bids. Immutable.</summary>
internal sealed class LocalMarket
{
    public LocalMarket(IndexedStudy study, int feeder, Block block)
    {
        (Study, Feeder, Block) = (study, study.Feeders[feeder], block);
        Bidders = Array.ConvertAll(Feeder.Bidders, bidder => study.Bidders[bidder]);
        Bids = Array.ConvertAll(Bidders, bidder => study.LocalBid(bidder, block));
    }

    public IndexedStudy Study { get; }

    public IndexedFeeder Feeder { get; }

    public Block Block { get; }

    public IndexedBidder[] Bidders { get; }

    public LocalBid[] Bids { get; }

    /// <summary>The range of the nominations that the wholesale market could give it.</summary>
    public (double Least, double Most) NominationRange()
    {
        (double least, double most) = (0, 0);
        foreach (IndexedBidder bidder in Bidders)
        {
            Bid bid = Study.WholesaleBid(bidder, Block);
            least += bidder.Side > 0 ? bid.MinMw : -bid.MaxMw;
            most += bidder.Side > 0 ? bid.MaxMw : -bid.MinMw;
        }
        return (Math.Max(least, Feeder.LowestNomination), Math.Min(most, Feeder.HighestNomination));
    }

    /// <summary>
    /// By node, the size of flow to scale its line by: the most that it could carry, and at least a thousandth of what
    /// the whole feeder could. Where losses may be invented, it is halfway, in orders of magnitude, from that to the
    /// current that would lose the whole feeder's power.
    /// </summary>
    public double[] Reach(bool mayInventLosses)
    {
        double[] most = new double[Feeder.NodeCount];
        for (int k = 0; k < Bids.Length; k++)
            most[Bidders[k].Node] += Math.Max(
                Bids[k].MaxMw,
                Math.Max(Math.Abs(Bids[k].MinMvar), Math.Abs(Bids[k].MaxMvar))
            );
        for (int node = most.Length - 1; node > 0; node--)
            most[Feeder.Tree.Parent[node]] += most[node];
        most[0] = most[0] > 0 ? most[0] : 1;
        for (int node = 1; node < most.Length; node++)
        {
            most[node] = Math.Max(1e-3 * most[0], Math.Min(most[node], 10 * Feeder.CapacityMw[node]));
            if (mayInventLosses && Feeder.ImpedanceSquared(node) > 0)
                most[node] = Math.Max(
                    most[node],
                    Math.Sqrt(most[node] * Math.Sqrt(most[0] / Math.Sqrt(Feeder.ImpedanceSquared(node))))
                );
        }
        return most;
    }

    public override string ToString() => $"feeder {Wording.Quote(Feeder.Source.Name)} in {Study.Describe(Block)}";
}
