using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local.Direct;

/// <summary>
/// Solves an ordinary local problem without a cone program. Each round clears active and reactive power on a quadratic
/// model of the losses, then updates the power flow and the model. Where that settles, the optimality conditions of the
/// relaxation hold with every cone tight; if every cone's multiplier is positive too, it is the relaxation's optimum.
/// </summary>
/// <remarks>It observes ratings but not voltage limits: the caller checks that those play no part.</remarks>
internal sealed class DirectMethod
{
    /// <summary>A round usually gains a digit.</summary>
    private const int MostRounds = 40;

    /// <summary>The rounds in which prices may still be far enough out to put a gain on some line's losses.</summary>
    private const int RoundsOfGrace = 3;

    /// <summary>A change of a withdrawal that counts as none: a tenth of what the tables show.</summary>
    private const double SettledMw = 1e-10;

    /// <summary>The same for a squared voltage.</summary>
    private const double SettledVoltage = 1e-12;

    /// <summary>The same for a price, as a share of the typical one and the problem's own.</summary>
    private const double SettledPriceShare = 1e-10;

    /// <summary>The share of the same by which a better model of the losses seldom moves a price.</summary>
    private const double UsualMoveShare = 0.03;

    /// <summary>
    /// The share of the typical price below which a cost per MVA lost counts as none. It is a hundredth of the least
    /// that the tie-break against losses charges.
    /// </summary>
    private const double FreeLossShare = 1e-8;

    private readonly LocalProblem problem;
    private readonly LocalMarket market;
    private readonly IndexedFeeder feeder;
    private readonly double freeLossPrice;
    private readonly TreeAuction active;
    private readonly TreeAuction reactive;
    private readonly FeederState state;
    private readonly double[] clearedMw;
    private readonly double[] clearedMvar;

    /// <summary>By node, the withdrawals that have no range.</summary>
    private readonly double[] firmMw;
    private readonly double[] firmMvar;

    /// <summary>The fixed demand among the active auction's bids. Its reactive power follows its active.</summary>
    private readonly List<(int Bid, double MvarPerMw)> sheddable = [];

    /// <summary>By node, all withdrawals in the latest round.</summary>
    private readonly double[] withdrawnMw;
    private readonly double[] withdrawnMvar;

    /// <summary>By node, what a higher squared voltage there is worth to the lines that leave it.</summary>
    private readonly double[] voltageValues;

    private DirectMethod(LocalProblem problem, double typicalPrice, bool mayShed, DemandCurves curves)
    {
        this.problem = problem;
        market = problem.Market;
        feeder = market.Feeder;
        double scale = typicalPrice + Math.Abs(problem.Price);
        var window = new PriceWindow(SettledPriceShare * scale, UsualMoveShare * scale);
        freeLossPrice = FreeLossShare * typicalPrice;
        state = FeederState.Flat(feeder);
        withdrawnMw = new double[feeder.NodeCount];
        withdrawnMvar = new double[feeder.NodeCount];
        voltageValues = new double[feeder.NodeCount];

        clearedMw = new double[market.Bids.Length];
        clearedMvar = new double[market.Bids.Length];
        (NodeBid[] activeBids, NodeBid[] reactiveBids) = SortBids(mayShed);
        firmMw = market.WithdrawalsByNode(clearedMw);
        firmMvar = market.WithdrawalsByNode(clearedMvar);
        active = new TreeAuction(feeder.Tree.Parent, activeBids, curves, window);
        reactive = new TreeAuction(feeder.Tree.Parent, reactiveBids, curves, window);
        Array.Fill(active.Prices, problem.Price);
        Array.Fill(reactive.Prices, market.ReactivePrice);
    }

    /// <summary>The optimum without voltage limits. Null if it proves none.</summary>
    public static ConvexOptimum? Solve(LocalProblem problem, double typicalPrice, bool mayShed)
    {
        if (problem.Anchor is not null)
            return null;
        using var curves = new DemandCurves();
        return new DirectMethod(problem, typicalPrice, mayShed, curves).Solve();
    }

    private ConvexOptimum? Solve()
    {
        for (int round = 0; round < MostRounds; round++)
        {
            bool lossesCost = ModelLines();
            if (!lossesCost && round >= RoundsOfGrace)
                return null;
            if (!ClearActivePower() || !ClearReactivePower())
                return null;
            double voltageChange = state.Sweep(withdrawnMw, withdrawnMvar);
            if (!double.IsFinite(voltageChange))
                return null;
            bool hasSettled = voltageChange <= SettledVoltage && HasSettled(active) && HasSettled(reactive);
            if (round > 0 && lossesCost && hasSettled)
                return PricesSupportFlows() && KeepsToTerms() ? Optimum() : null;
        }
        return null;
    }

    /// <summary>Clears what has no range, and returns the rest as the bids of the two auctions.</summary>
    private (NodeBid[] Active, NodeBid[] Reactive) SortBids(bool mayShed)
    {
        List<NodeBid> activeBids = new(clearedMw.Length);
        List<NodeBid> reactiveBids = new(clearedMw.Length);
        for (int k = 0; k < clearedMw.Length; k++)
        {
            LocalBid bid = market.Bids[k];
            if (!market.Bidders[k].IsFixed)
            {
                clearedMw[k] = Enter(activeBids, k, bid.Price, bid.MinMw, bid.MaxMw);
                clearedMvar[k] = Enter(reactiveBids, k, 0, bid.MinMvar, bid.MaxMvar);
            }
            else if (mayShed && bid.MaxMw > bid.MinMw)
            {
                sheddable.Add((activeBids.Count, bid.MaxMvar / bid.MaxMw));
                clearedMw[k] = Enter(activeBids, k, bid.Price, bid.MinMw, bid.MaxMw);
            }
            else
            {
                clearedMw[k] = bid.MaxMw;
                clearedMvar[k] = bid.MaxMvar;
            }
        }
        return ([.. activeBids], [.. reactiveBids]);
    }

    /// <summary>Adds a bid if it has a range. Otherwise returns what it clears at any price.</summary>
    private double Enter(List<NodeBid> bids, int k, double price, double least, double most)
    {
        if (most <= least)
            return least;
        IndexedBidder bidder = market.Bidders[k];
        Interval withdrawal = bidder.Side > 0 ? new Interval(least, most) : new Interval(-most, -least);
        bids.Add(new NodeBid(k, bidder.Node, price, withdrawal));
        return 0;
    }

    /// <summary>
    /// Works out from the prices, leaves first, the multipliers of each line's voltage drop (ν) and cone (μ), and from
    /// them its terms in both auctions. Says whether every cone's is positive, so that every loss has a cost.
    /// </summary>
    private bool ModelLines()
    {
        int[] parent = feeder.Tree.Parent;
        double[] v = state.VoltageSquared;
        double[] l = state.CurrentSquared;
        double lossRefund = problem.IgnoresLosses ? active.Prices[0] : 0;
        bool lossesCost = true;
        Array.Clear(voltageValues);
        for (int n = parent.Length - 1; n > 0; n--)
        {
            double r = feeder.Resistance[n];
            double x = feeder.Reactance[n];
            double near = feeder.NearRatio[n];
            double far = feeder.FarRatio[n];
            double endShunt = feeder.EndShuntMw[n];
            double price = active.Prices[n] - lossRefund;
            double reactivePrice = reactive.Prices[n];
            double nearRatingPrice = Math.Max(0, active.Congestion[n]);
            double farRatingPrice = Math.Max(0, -active.Congestion[n]);

            double shuntValue = (feeder.ShuntMvar[n] * reactivePrice) - (feeder.ShuntMw[n] * price);
            double nu = ((voltageValues[n] + shuntValue) / far) - (farRatingPrice * endShunt);
            double mu =
                (r * (price + farRatingPrice))
                + (x * reactivePrice)
                - (feeder.ImpedanceSquared(n) * nu)
                + (problem.LossPrice * LocalProblem.ChargedResistance(feeder, n));
            double parentVoltage = v[parent[n]];
            voltageValues[parent[n]] += (near * (nu - (nearRatingPrice * endShunt))) + (mu * l[n] / parentVoltage);

            double freeLoss = freeLossPrice * (r + Math.Abs(x));
            lossesCost &= mu >= freeLoss;
            double slope = 2 * Math.Max(Math.Abs(mu), freeLoss) / (near * parentVoltage);
            var rating = new Interval(
                (r * l[n]) + (endShunt * far * v[n]) - feeder.CapacityMw[n],
                feeder.CapacityMw[n] - (endShunt * near * parentVoltage)
            );
            active.Lines[n] = new LineTerms(2 * r * nu, slope, rating);
            reactive.Lines[n] = new LineTerms(2 * x * nu, slope, Interval.Everything);
        }
        return lossesCost;
    }

    private bool ClearActivePower()
    {
        foreach ((int i, double mvarPerMw) in sheddable)
        {
            NodeBid bid = active.Bids[i];
            active.Bids[i] = bid with
            {
                Price = market.Bids[bid.Bidder].Price - (mvarPerMw * reactive.Prices[bid.Node]),
            };
        }
        for (int n = 0; n < firmMw.Length; n++)
        {
            double shunt = feeder.ShuntMw[n] * state.VoltageSquared[n];
            active.Firm[n] = firmMw[n] + shunt + (feeder.Resistance[n] * state.CurrentSquared[n]);
        }
        bool hasCleared = problem.TargetMw is { } target
            ? active.ClearAtFlow(problem.IgnoresLosses ? target + state.LossesMw : target)
            : active.ClearAtPrice(problem.Price);
        firmMw.CopyTo(withdrawnMw, 0);
        active.AddWithdrawalsTo(withdrawnMw);
        return hasCleared;
    }

    private bool ClearReactivePower()
    {
        firmMvar.CopyTo(withdrawnMvar, 0);
        foreach ((int i, double mvarPerMw) in sheddable)
            withdrawnMvar[active.Bids[i].Node] += mvarPerMw * active.Withdrawn[i];
        for (int n = 0; n < firmMvar.Length; n++)
        {
            double shunt = feeder.ShuntMvar[n] * state.VoltageSquared[n];
            reactive.Firm[n] = withdrawnMvar[n] - shunt + (feeder.Reactance[n] * state.CurrentSquared[n]);
        }
        bool hasCleared = reactive.ClearAtPrice(market.ReactivePrice);
        reactive.AddWithdrawalsTo(withdrawnMvar);
        return hasCleared;
    }

    private static bool HasSettled(TreeAuction auction) =>
        auction.WithdrawalChange <= SettledMw && auction.HasSettledPrices;

    private bool PricesSupportFlows() =>
        active.Supports(state.Mw, AcCheck.LimitSlack) && reactive.Supports(state.Mvar, AcCheck.LimitSlack);

    /// <summary>Whether the target, if there is one, is met, and is worth meeting at its penalty.</summary>
    private bool KeepsToTerms()
    {
        if (problem.TargetMw is not { } target)
            return true;
        double exchange = problem.IgnoresLosses ? state.Mw[0] - state.LossesMw : state.Mw[0];
        return Math.Abs(exchange - target) <= AcCheck.LimitSlack
            && Math.Abs(active.Prices[0] - problem.Price) < problem.Penalty;
    }

    private ConvexOptimum Optimum()
    {
        Accept(active, clearedMw);
        Accept(reactive, clearedMvar);
        foreach ((int i, double mvarPerMw) in sheddable)
            clearedMvar[active.Bids[i].Bidder] = mvarPerMw * active.Withdrawn[i];
        return new ConvexOptimum(clearedMw, clearedMvar, active.Prices, reactive.Prices, state);
    }

    private void Accept(TreeAuction auction, double[] cleared)
    {
        for (int k = 0; k < auction.Bids.Length; k++)
        {
            int bidder = auction.Bids[k].Bidder;
            // Adding zero turns a seller's negative zero into a plain one.
            cleared[bidder] = (market.Bidders[bidder].Side * auction.Withdrawn[k]) + 0.0;
        }
    }
}
