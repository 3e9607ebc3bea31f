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

    public Tolerances(IndexedStudy study)
    {
        double[] prices =
        [
            .. study
                .BlocksOf(1)
                .Take(24)
                .SelectMany(block =>
                    study
                        .Bidders.Where(bidder => !bidder.IsFixed)
                        .Select(bidder => Math.Abs(study.WholesaleBid(bidder, block).Price))
                )
                .Where(price => price > 0),
        ];
        double lostLoad = study.Source.ValueOfLostLoad;
        TypicalPrice = Math.Max(prices.Length == 0 ? 0 : Math.Min(prices.Average(), lostLoad), 1e-3 * lostLoad);
    }

    /// <summary>The mean size of the bids' prices, and at least a thousandth of the value of lost load.</summary>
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
}
