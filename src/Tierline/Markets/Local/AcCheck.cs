using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>
/// Tests a relaxed solution against the AC power flow of its own injections. If that flow breaks no limit and its
/// exchange is no worse, it is itself an optimum of the convex problem, and the same prices support it.
/// </summary>
internal static class AcCheck
{
    /// <summary>
    /// The power flow never imports more than the relaxation. <paramref name="needsSameImport"/> says whether importing
    /// less is worse.
    /// </summary>
    public static LocalDispatch Run(
        LocalMarket market,
        double[] clearedMw,
        double[] clearedMvar,
        double[] prices,
        double[] reactivePrices,
        FeederState relaxed,
        bool needsSameImport
    )
    {
        IndexedFeeder feeder = market.Feeder;
        double[] withdrawnMw = new double[feeder.NodeCount],
            withdrawnMvar = new double[feeder.NodeCount];
        double welfare = 0;
        for (int k = 0; k < clearedMw.Length; k++)
        {
            IndexedBidder bidder = market.Bidders[k];
            withdrawnMw[bidder.Node] += bidder.Side * clearedMw[k];
            withdrawnMvar[bidder.Node] += bidder.Side * clearedMvar[k];
            welfare += bidder.Side * clearedMw[k] * market.Bids[k].Price;
        }

        var physical = FeederState.PowerFlow(feeder, withdrawnMw, withdrawnMvar);
        double mismatch = physical is null
            ? double.PositiveInfinity
            : Math.Max(
                needsSameImport ? Math.Abs(physical.Mw[0] - relaxed.Mw[0]) : 0,
                Math.Sign(market.Study.Source.ReactivePrice) * (physical.Mvar[0] - relaxed.Mvar[0])
            );
        LimitBreach breach = physical?.WorstBreach() ?? default;
        double highestLossless = FeederState.Lossless(feeder, withdrawnMw, withdrawnMvar).VoltageSquared.Skip(1).Max();
        const double slack = Tolerances.AcMismatch / 50;
        return new LocalDispatch
        {
            ClearedMw = clearedMw,
            ClearedMvar = clearedMvar,
            Prices = prices,
            ReactivePrices = reactivePrices,
            Relaxed = relaxed,
            Physical = physical,
            Breach = breach,
            Welfare = welfare,
            MeetsExportLimits =
                relaxed.WorstBreach().Amount <= slack
                && highestLossless <= (feeder.Source.MaxVoltage * feeder.Source.MaxVoltage) + slack,
            Physics =
                Math.Max(mismatch, breach.Amount) <= Tolerances.AcMismatch
                    ? DispatchPhysics.Exact
                    : DispatchPhysics.Inexact,
        };
    }
}
