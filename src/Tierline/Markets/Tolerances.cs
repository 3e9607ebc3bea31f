using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>
/// What the markets treat as nothing. Prices are shares of the study's own, so that a change of currency changes no
/// answer.
/// </summary>
internal sealed class Tolerances
{
    /// <summary>A watt: less shed load or overload than this is solver noise.</summary>
    public const double NegligibleMw = 1e-6;

    /// <summary>
    /// Per unit on 1 MVA. Half of what results promise, which leaves room for rounding in the tables.
    /// </summary>
    public const double AcMismatch = 5e-7;

    private const int SampledBlocks = 24;

    public Tolerances(IndexedStudy study)
    {
        Block[] sample = [.. study.BlocksOf(1).Take(SampledBlocks), study.Blocks[^1]];
        IndexedBidder[] priced = Array.FindAll(study.Bidders, bidder => !bidder.IsFixed);
        double[] prices =
        [
            .. sample
                .SelectMany(block => priced.Select(bidder => Math.Abs(study.WholesaleBid(bidder, block).Price)))
                .Append(study.Penalty)
                .Where(price => price > 0)
                .Order(),
        ];
        double middle = prices.Length > 0 ? prices[(prices.Length - 1) / 2] : 1e-3 * study.Source.ValueOfLostLoad;
        double traded = sample.Max(block => DearestOfferNeeded(study, block));
        TypicalPrice = traded > 0 ? Math.Min(middle, traded) : middle;
    }

    /// <summary>
    /// The median size of the prices that are bid, and no more than the dearest offer that is needed. So neither idle
    /// capacity nor the value of lost load has a say, unless nothing else has a price.
    /// </summary>
    public double TypicalPrice { get; }

    /// <summary>
    /// Wholesale bids closer than this tie. Far above rounding error at the value of lost load, and far below any
    /// quoted price step.
    /// </summary>
    public double TiedPrice => 2e-8 * TypicalPrice;

    /// <summary>
    /// Added to the penalty for a band's ends, so that an interior-point solve runs to the far end of a tie.
    /// </summary>
    public double Hair => 1e-6 * TypicalPrice;

    /// <summary>
    /// The price on losses that breaks ties against them: enough to close the cones to <see cref="AcMismatch"/>.
    /// </summary>
    public double LossTieBreak => 1e-4 * TypicalPrice;

    /// <summary>The size of the highest price at which a grid without limits would trade.</summary>
    private static double DearestOfferNeeded(IndexedStudy study, Block block)
    {
        (IndexedBidder Bidder, Bid Bid)[] bids =
        [
            .. study
                .Bidders.Select(bidder => (Bidder: bidder, Bid: study.WholesaleBid(bidder, block).Times(bidder.Count)))
                .OrderBy(row => row.Bid.Price),
        ];
        // As the price passes a bid, a seller offers its MW or a buyer gives its up.
        double wantedMw = bids.Where(row => row.Bidder.Side > 0).Sum(row => row.Bid.MaxMw);
        double dearest = 0;
        foreach ((IndexedBidder bidder, Bid bid) in bids.TakeWhile(_ => wantedMw > 0))
        {
            wantedMw -= bid.MaxMw;
            if (bidder.Side < 0 && bid.MaxMw > 0)
                dearest = Math.Max(dearest, Math.Abs(bid.Price));
        }
        return dearest;
    }
}
