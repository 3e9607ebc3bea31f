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

    public override string ToString() => $"feeder {Wording.Quote(Feeder.Source.Name)} in {Study.Describe(Block)}";
}
