using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>Start + Range x a column between 0 and 1, or just Start if there is no column.</summary>
internal readonly record struct BidQuantity(double Start, double Range, int? Column)
{
    /// <summary>
    /// An interior point stops just short of its bounds; this close, a bid is wholly taken or wholly left.
    /// </summary>
    private const double SnapMw = 2e-9;

    public double At(double[] values)
    {
        double share = Column is { } column ? values[column] : 0;
        double size = Math.Abs(Range);
        if (share * size < SnapMw)
            return Start;
        return (1 - share) * size < SnapMw ? Start + Range : Start + (Range * share);
    }
}

/// <summary>
/// (2n)-(2q): the bids of a local market as columns of a program, with their welfare as its objective.
/// </summary>
/// <remarks>
/// A column is the share of a bid's range that is taken, so it is of size one, and the program keeps its shape when a
/// profile closes the bid. Fixed demand's column is the share that is shed, which keeps the value of lost load out of
/// the objective's size.
/// </remarks>
internal sealed class BidColumns
{
    private readonly MathProgram program;

    public BidColumns(MathProgram program, LocalMarket market, bool mayShed)
    {
        this.program = program;
        Active = new BidQuantity[market.Bids.Length];
        Reactive = new BidQuantity[market.Bids.Length];
        for (int k = 0; k < market.Bids.Length; k++)
        {
            IndexedBidder bidder = market.Bidders[k];
            LocalBid bid = market.Bids[k];
            if (bidder.IsFixed)
                AddFixedDemand(k, bidder, bid, mayShed);
            else
                AddFlexibleBid(k, bidder, bid);
            WelfareAtStart += bidder.Side * bid.Price * Active[k].Start;
        }
    }

    /// <summary>By the feeder's bidders.</summary>
    public BidQuantity[] Active { get; }

    public BidQuantity[] Reactive { get; }

    /// <summary>The welfare with every column at zero, which the objective leaves out.</summary>
    public double WelfareAtStart { get; }

    /// <summary>Whether a bidder's active power has a range in any period, and so a column in all.</summary>
    public static bool HasActiveRange(IndexedBidder bidder)
    {
        var source = (LocalParticipant)bidder.Source;
        return (source.RevisedMaxMw ?? source.MaxMw) > source.MinMw;
    }

    /// <summary>The same for its reactive power, which for fixed demand follows the active.</summary>
    public static bool HasReactiveRange(IndexedBidder bidder)
    {
        var source = (LocalParticipant)bidder.Source;
        return bidder.IsFixed ? source.MaxMvar != 0 : source.MaxMvar > source.MinMvar;
    }

    private void AddFixedDemand(int k, IndexedBidder bidder, LocalBid bid, bool mayShed)
    {
        double range = bid.MinMw - bid.MaxMw;
        int? shed = mayShed && HasActiveRange(bidder) ? AddShare("local_shed_share", bidder, bid.Price * range) : null;
        double reactiveRange = bid.MaxMw > 0 ? bid.MaxMvar * range / bid.MaxMw : 0;
        Active[k] = new BidQuantity(bid.MaxMw, range, shed);
        Reactive[k] = new BidQuantity(bid.MaxMvar, reactiveRange, HasReactiveRange(bidder) ? shed : null);
    }

    private void AddFlexibleBid(int k, IndexedBidder bidder, LocalBid bid)
    {
        double range = bid.MaxMw - bid.MinMw;
        int? active = HasActiveRange(bidder) ? AddShare("local_share", bidder, bidder.Side * bid.Price * range) : null;
        int? reactive = HasReactiveRange(bidder) ? AddShare("reactive_share", bidder, 0) : null;
        Active[k] = new BidQuantity(bid.MinMw, range, active);
        Reactive[k] = new BidQuantity(bid.MinMvar, bid.MaxMvar - bid.MinMvar, reactive);
    }

    private int AddShare(string kind, IndexedBidder bidder, double welfare) =>
        program.AddColumn(new Label(kind, bidder.Source.Name), 0, 1, welfare);
}
