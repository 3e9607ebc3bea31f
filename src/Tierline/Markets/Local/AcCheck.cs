using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>
/// Tests a relaxed solution against the AC power flow of its own injections. If that flow breaks no limit and its
/// exchange is no worse, it is itself an optimum of the convex problem, and the same prices support it.
/// </summary>
internal static class AcCheck
{
    /// <summary>How far a solve may overstep a limit that it left out: well within the accepted mismatch.</summary>
    public const double LimitSlack = Tolerances.AcMismatch / 50;

    public static LocalDispatch Run(LocalProblem problem, ConvexOptimum optimum)
    {
        LocalMarket market = problem.Market;
        IndexedFeeder feeder = market.Feeder;
        double[] withdrawnMw = market.WithdrawalsByNode(optimum.ClearedMw);
        double[] withdrawnMvar = market.WithdrawalsByNode(optimum.ClearedMvar);
        var physical = FeederState.PowerFlow(feeder, withdrawnMw, withdrawnMvar);
        double mismatch = physical is null ? double.PositiveInfinity : Mismatch(problem, optimum.State, physical);
        LimitBreach breach = physical?.WorstBreach() ?? default;
        bool isExact = Math.Max(mismatch, breach.Amount) <= Tolerances.AcMismatch;
        return new LocalDispatch
        {
            ClearedMw = optimum.ClearedMw,
            ClearedMvar = optimum.ClearedMvar,
            Prices = optimum.Prices,
            ReactivePrices = optimum.ReactivePrices,
            Relaxed = optimum.State,
            Physical = physical,
            Breach = breach,
            Welfare = market.Welfare(optimum.ClearedMw),
            MeetsExportLimits =
                optimum.State.MeetsFarEndRatings(LimitSlack)
                && optimum.State.MeetsUpperVoltages(LimitSlack)
                && FeederState.Lossless(feeder, withdrawnMw, withdrawnMvar).MeetsUpperVoltages(LimitSlack),
            Physics = isExact ? DispatchPhysics.Exact : DispatchPhysics.Inexact,
        };
    }

    /// <summary>By how much the power flow's exchange is worse than the relaxation's, in MW or MVAr.</summary>
    private static double Mismatch(LocalProblem problem, FeederState relaxed, FeederState physical)
    {
        double moreMw = physical.Mw[0] - relaxed.Mw[0];
        double dearerMvar = Math.Sign(problem.Market.ReactivePrice) * (physical.Mvar[0] - relaxed.Mvar[0]);
        if (problem.NeedsSameImport)
            return Math.Max(Math.Abs(moreMw), dearerMvar);
        // The power flow can import more only if invented losses lowered the voltage on a shunt.
        bool mayImportMore = problem.Market.Feeder.HasShunts && !problem.IgnoresLosses;
        return Math.Max(mayImportMore ? moreMw : 0, dearerMvar);
    }
}
