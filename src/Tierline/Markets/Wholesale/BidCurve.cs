using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// Merges the bids at one trading point into welfare and imbalance cost per hour as functions of its net withdrawal.
/// </summary>
internal static class BidCurve
{
    /// <summary>
    /// The corners between <paramref name="lowestMw"/> and <paramref name="highestMw"/>, of which there are none if the
    /// bids' minimums lie outside. As in <see cref="WholesaleModel"/>, welfare leaves out the value of all fixed
    /// demand.
    /// </summary>
    public static List<Corner> Merge(
        IndexedStudy study,
        Block block,
        int[] bidders,
        double lowestMw,
        double highestMw,
        Band? band
    )
    {
        double[] fallingPrices = new double[bidders.Length],
            lengths = new double[bidders.Length];
        double start = 0,
            startWelfare = 0;
        for (int k = 0; k < bidders.Length; k++)
        {
            IndexedBidder bidder = study.Bidders[bidders[k]];
            Bid bid = study.WholesaleBid(bidder, block);
            double least = bidder.Side > 0 ? bid.MinMw : -bid.MaxMw;
            start += least;
            startWelfare += bid.Price * (bidder.IsFixed ? least - bid.MaxMw : least);
            (fallingPrices[k], lengths[k]) = (-bid.Price, bid.MaxMw - bid.MinMw);
        }
        Array.Sort(fallingPrices, lengths);

        List<Corner> corners = [];
        (double low, double high) = band is { } ends
            ? (ends.LowMw, ends.HighMw)
            : (double.NegativeInfinity, double.PositiveInfinity);
        void Add(double at, double price)
        {
            if (at < lowestMw || at > highestMw)
                return;
            if (corners.Count > 0 && corners[^1].At == at)
                corners.RemoveAt(corners.Count - 1);
            double lossSlope =
                at < low ? -study.Penalty
                : at >= high ? study.Penalty
                : 0;
            corners.Add(
                new Corner(
                    at,
                    startWelfare + (price * (at - start)),
                    price,
                    study.Penalty * (band?.Deviation(at) ?? 0),
                    lossSlope
                )
            );
        }

        double[] kinks = [lowestMw, highestMw, low, high];
        Array.Sort(kinks);
        for (int k = 0; k < bidders.Length; k++)
        {
            (double price, double end) = (-fallingPrices[k], start + lengths[k]);
            Add(start, price);
            foreach (double kink in kinks)
            {
                if (kink > start && kink < end)
                    Add(kink, price);
            }
            (start, startWelfare) = (end, startWelfare + (price * lengths[k]));
        }
        Add(start, 0);
        return corners;
    }
}
