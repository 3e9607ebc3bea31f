namespace Tierline.Markets.Local.Direct;

/// <summary>A bid for a range of withdrawals at a node. A seller's are negative.</summary>
/// <param name="Bidder">Its place among the feeder's bidders.</param>
/// <param name="Node">Where it withdraws.</param>
/// <param name="Price">It takes its most below this price, and its least above.</param>
/// <param name="Withdrawal">More than one number.</param>
internal readonly record struct NodeBid(int Bidder, int Node, double Price, Interval Withdrawal);

/// <summary>What the line to a node does to one kind of power, in a linear model of a feeder.</summary>
/// <param name="Markup">With the slope x its flow, how much higher the price is at the node than at its parent.</param>
/// <param name="Slope">Zero or more.</param>
/// <param name="Flows">What it may carry towards the node.</param>
internal readonly record struct LineTerms(double Markup, double Slope, Interval Flows);

/// <summary>How far from a node's last price a bid may be, and still be thought to matter.</summary>
/// <param name="Least">A change of price that counts as none.</param>
/// <param name="Usual">To begin with, and after a clearing that saw every bid.</param>
internal readonly record struct PriceWindow(double Least, double Usual);

/// <summary>
/// Clears one kind of power on a tree, exactly: demand curves are summed from the leaves to the root, and prices and
/// flows are read off them on the way back. Tied bids take equal shares of their ranges. Not thread-safe.
/// </summary>
internal sealed class TreeAuction(int[] parent, NodeBid[] bids, DemandCurves curves, PriceWindow widths)
{
    /// <summary>
    /// The corners grow with the nodes x their depth. Beyond this many, the cone program is the cheaper.
    /// </summary>
    private const int MostCorners = 1 << 20;

    private readonly DemandCurve[] atNode = new DemandCurve[parent.Length];
    private readonly DemandCurve[] atParent = new DemandCurve[parent.Length];
    private readonly double[] tieShares = new double[parent.Length];
    private readonly double[] relativePrices = new double[parent.Length];

    /// <summary>
    /// Only bids this close to their node's last price get corners. The rest stay as that price left them.
    /// </summary>
    private double window = widths.Usual;

    /// <summary>Curves hold prices less this one, so that the least of losses still shows in them.</summary>
    private double origin;

    /// <summary>The most by which the last clearing changed a price.</summary>
    private double priceChange;

    /// <summary>Their prices may change between clearings.</summary>
    public NodeBid[] Bids => bids;

    /// <summary>Input, by node: what is withdrawn at any price.</summary>
    public double[] Firm { get; } = new double[parent.Length];

    /// <summary>Input, by node.</summary>
    public LineTerms[] Lines { get; } = new LineTerms[parent.Length];

    /// <summary>By node: first a guess, and then those of the last clearing.</summary>
    public double[] Prices { get; } = new double[parent.Length];

    /// <summary>By node: the part of the price difference across its line that is due to a limit on the flow.</summary>
    public double[] Congestion { get; } = new double[parent.Length];

    /// <summary>By bid.</summary>
    public double[] Withdrawn { get; } = new double[bids.Length];

    /// <summary>
    /// Whether the last clearing changed no price. Only then is it sure to be exact for the bids outside the window
    /// too.
    /// </summary>
    public bool HasSettledPrices => priceChange <= widths.Least;

    /// <summary>The most by which it changed a bid's withdrawal.</summary>
    public double WithdrawalChange { get; private set; }

    /// <summary>Clears at a price at the root. False if the limits cannot be met.</summary>
    public bool ClearAtPrice(double price)
    {
        origin = price;
        if (!SumCurves(Interval.Everything))
            return false;
        const double halfOfAnyTie = 0.5;
        ReadCurves(0, curves.DemandAt(atNode[0], 0).At(halfOfAnyTie));
        return true;
    }

    /// <summary>
    /// The same for a flow into the root, or the nearest that the bids allow: the losses that a later model adds may
    /// bring it within reach. False too if no bid has a say in the price.
    /// </summary>
    public bool ClearAtFlow(double flow)
    {
        origin = Prices[0];
        if (!SumCurves(new Interval(flow, flow)))
            return false;
        double nearest = curves.RangeOf(atNode[0]).Clamp(flow);
        Interval prices = curves.PricesFor(atNode[0], nearest);
        double[] ends = [.. new[] { prices.Least, prices.Most }.Where(double.IsFinite)];
        if (ends.Length == 0)
            return false;
        ReadCurves(ends.Average(), nearest);
        return true;
    }

    /// <summary>
    /// Whether the prices support these flows, by node: across each line they differ by its terms, or by more where the
    /// flow is at a limit. This does not rely on the curves.
    /// </summary>
    public bool Supports(double[] flows, double slackMw)
    {
        for (int node = 1; node < flows.Length; node++)
        {
            LineTerms line = Lines[node];
            double rent = Prices[node] - Prices[parent[node]] - line.Markup - (line.Slope * flows[node]);
            double limit = rent > 0 ? line.Flows.Most : line.Flows.Least;
            bool isSupported =
                Math.Abs(rent) <= widths.Least + (line.Slope * slackMw) || Math.Abs(flows[node] - limit) <= slackMw;
            if (!isSupported)
                return false;
        }
        return true;
    }

    public void AddWithdrawalsTo(double[] byNode)
    {
        for (int k = 0; k < bids.Length; k++)
            byNode[bids[k].Node] += Withdrawn[k];
    }

    /// <summary>
    /// With the bids in the window if they can meet the limits and reach that flow, or else with all.
    /// </summary>
    private bool SumCurves(Interval rootFlows)
    {
        if (SumCurvesInWindow() && curves.RangeOf(atNode[0]).Overlaps(rootFlows))
            return true;
        window = double.PositiveInfinity;
        return SumCurvesInWindow();
    }

    private bool SumCurvesInWindow()
    {
        curves.Clear();
        for (int node = 0; node < atNode.Length; node++)
            atNode[node] = DemandCurve.Level(Firm[node]);
        foreach (ref readonly NodeBid bid in bids.AsSpan())
        {
            double margin = bid.Price - Prices[bid.Node];
            DemandCurve curve =
                Math.Abs(margin) <= window
                    ? curves.Step(bid.Price - origin, bid.Withdrawal)
                    : DemandCurve.Level(margin > 0 ? bid.Withdrawal.Most : bid.Withdrawal.Least);
            curves.AddTo(ref atNode[bid.Node], curve);
        }
        for (int node = atNode.Length - 1; node > 0; node--)
        {
            ref readonly LineTerms line = ref Lines[node];
            DemandCurve curve = atNode[node];
            if (!curves.RangeOf(curve).Overlaps(line.Flows) || curves.CornerCount > MostCorners)
                return false;
            if (curve.Count > 0)
                curve = curves.Through(curve, line.Markup, line.Slope, line.Flows);
            atParent[node] = curve;
            curves.AddTo(ref atNode[parent[node]], curve);
        }
        return true;
    }

    private void ReadCurves(double rootPrice, double rootFlow)
    {
        relativePrices[0] = rootPrice;
        tieShares[0] = curves.DemandAt(atNode[0], rootPrice).ShareOf(rootFlow);
        for (int node = 1; node < atNode.Length; node++)
        {
            double parentPrice = relativePrices[parent[node]];
            double flow = curves.DemandAt(atParent[node], parentPrice).At(tieShares[parent[node]]);
            double uncongested = parentPrice + Lines[node].Markup + (Lines[node].Slope * flow);
            double price = uncongested;
            if (atNode[node].Count > 0)
            {
                price = curves.PricesFor(atNode[node], flow).Clamp(uncongested);
                tieShares[node] = curves.DemandAt(atNode[node], price).ShareOf(flow);
            }
            relativePrices[node] = price;
            Congestion[node] = price - uncongested;
        }
        ReadWithdrawals();
        ReadPrices();
        // A price that left the window may have further to go. One that stayed will move less next time.
        double nextChange = priceChange > window ? 2 * priceChange : Math.Min(priceChange / 2, widths.Usual);
        window = widths.Least + nextChange;
    }

    private void ReadWithdrawals()
    {
        double change = 0;
        for (int k = 0; k < bids.Length; k++)
        {
            ref readonly NodeBid bid = ref bids[k];
            double margin = bid.Price - Prices[bid.Node];
            if (Math.Abs(margin) <= window)
                margin = bid.Price - origin - relativePrices[bid.Node];
            double withdrawn = margin > 0 ? bid.Withdrawal.Most : bid.Withdrawal.Least;
            if (margin == 0)
                withdrawn = bid.Withdrawal.At(tieShares[bid.Node]);
            change = Math.Max(change, Math.Abs(withdrawn - Withdrawn[k]));
            Withdrawn[k] = withdrawn;
        }
        WithdrawalChange = change;
    }

    private void ReadPrices()
    {
        double change = 0;
        for (int node = 0; node < Prices.Length; node++)
        {
            double price = origin + relativePrices[node];
            change = Math.Max(change, Math.Abs(price - Prices[node]));
            Prices[node] = price;
        }
        priceChange = change;
    }
}
