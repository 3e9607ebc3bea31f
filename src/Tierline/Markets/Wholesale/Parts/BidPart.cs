using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>
/// The bids of one block, (1f)-(1g) and (C.1f)-(C.1g). Fixed demand's column is the amount shed, since the value of
/// all of it is a constant that would cost several digits of precision.
/// </summary>
internal sealed class BidPart
{
    private readonly BlockFrame frame;

    public BidPart(BlockFrame frame, FeederPart feeders)
    {
        this.frame = frame;
        Bids = Array.ConvertAll(Bidders, bidder => frame.Study.WholesaleBid(bidder, frame.Block));
        // Where local markets clear first, their curves stand in for the local bidders, who come last.
        Columns = new int[frame.Feeders.Curves is null ? Bidders.Length : frame.Study.Source.Participants.Length];
        for (int k = 0; k < Columns.Length; k++)
            Columns[k] = AddBid(k, Bidders[k].Feeder is { } f ? feeders.Balances[f] : frame.Balances[Bidders[k].Bus]);
    }

    /// <summary>By bidder, for one of all that it stands for, and before anything is added.</summary>
    public Bid[] Bids { get; }

    /// <summary>By bidder, for those that take part.</summary>
    public int[] Columns { get; }

    private IndexedBidder[] Bidders => frame.Study.Bidders;

    /// <summary>By bidder, for one of all that it stands for. Zero for those that take no part.</summary>
    public double[] ClearedMw(double[] values)
    {
        double[] cleared = new double[Bids.Length];
        for (int k = 0; k < Columns.Length; k++)
        {
            double each = values[Columns[k]] / Bidders[k].Count;
            cleared[k] = Bidders[k].IsFixed ? Bids[k].MaxMw - each : each;
        }
        return cleared;
    }

    private int AddBid(int k, int balance)
    {
        MathProgram program = frame.Program;
        IndexedBidder bidder = Bidders[k];
        Bid bid = Bids[k].Times(bidder.Count);
        double price = frame.Share * bid.Price;
        if (bidder.IsFixed)
        {
            int shed = program.AddColumn(new Label("shed", bidder.Source.Name), 0, bid.MaxMw - bid.MinMw, -price);
            program.AddTerm(balance, shed, -1);
            program.AddConstant(balance, bid.MaxMw);
            return shed;
        }
        Capacity most = bidder.Candidate is null
            ? new(bid.MaxMw, null, 0)
            : Capacity.Of(frame.Study, bidder, frame.Block);
        var label = new Label("cleared", bidder.Source.Name);
        int cleared = frame.Assets.AddColumnUpTo(program, label, bid.MinMw, most, bidder.Side * price);
        program.AddTerm(balance, cleared, bidder.Side);
        return cleared;
    }
}
