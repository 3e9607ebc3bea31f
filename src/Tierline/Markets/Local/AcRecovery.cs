namespace Tierline.Markets.Local;

/// <summary>
/// The iterative ways to a physical dispatch, for the few markets in which no single convex problem gives one.
/// </summary>
internal sealed class AcRecovery(LocalSolver solver, Tolerances tolerances)
{
    private const int MostSecantSteps = 12;
    private const int MostTangentSteps = 60;

    /// <summary>An import moves with net consumption, give or take its losses. A slope far from 1 is noise.</summary>
    private const double LeastSlope = 0.3;
    private const double MostSlope = 3;

    /// <summary>The first charge on invented losses, as a share of the typical price.</summary>
    private const double FirstChargeShare = 0.1;

    /// <summary>The factor by which that charge rises while losses are still invented.</summary>
    private const double ChargeGrowth = 3;

    /// <summary>The multiple of the problem's highest price at which a charge is given up.</summary>
    private const double MostChargePerPrice = 100;

    /// <summary>The penalty on missing a target rises by this multiple of the charge, so that it still holds.</summary>
    private const double PenaltyPerCharge = 4;

    /// <summary>
    /// Seeks the net consumption at which the physical import is the target. Since net consumption is what is held,
    /// invented losses gain nothing. Null if that does not end in a physical dispatch.
    /// </summary>
    public LocalDispatch? HoldNetConsumption(LocalProblem problem, LocalDispatch start, CancellationToken cancellation)
    {
        if (problem.TargetMw is not { } target)
            return null;
        double net = target - (start.Physical?.LossesMw ?? 0);
        (double Net, double Miss)? last = null;
        for (int step = 0; step < MostSecantSteps; step++)
        {
            LocalDispatch? dispatch = solver.Solve(problem with { TargetMw = net, IgnoresLosses = true }, cancellation);
            if (dispatch is not { IsPhysical: true })
                return null;
            double miss = dispatch.ImportMw - target;
            if (Math.Abs(miss) <= Tolerances.AcMismatch / 5)
                return dispatch.FoundAs(DispatchPhysics.Recovered);

            double slope = 1;
            if (last is { } before)
                slope = Math.Clamp((miss - before.Miss) / (net - before.Net), LeastSlope, MostSlope);
            last = (net, miss);
            net -= miss / slope;
        }
        return null;
    }

    /// <summary>
    /// The penalty convex-concave procedure: losses beyond the tangent at the last point are charged, more dearly until
    /// the solution is physical, and the tangent moves until the dispatch settles. It finds a local optimum. Null if it
    /// finds none.
    /// </summary>
    public LocalDispatch? FollowTangents(LocalProblem problem, LocalDispatch start, CancellationToken cancellation)
    {
        double charge = Math.Max(FirstChargeShare * tolerances.TypicalPrice, -2 * start.Prices.Min());
        double highestPrice = Math.Max(problem.Market.Study.Source.ValueOfLostLoad, Math.Abs(problem.Price));
        double mostCharge = MostChargePerPrice * Math.Max(highestPrice, problem.Penalty);
        LocalDispatch last = start;
        LocalDispatch? best = null;
        for (int step = 0; step < MostTangentSteps && charge <= mostCharge; step++)
        {
            LocalProblem anchored = problem with
            {
                Anchor = (last.Physical ?? last.Relaxed, charge),
                Penalty = problem.Penalty + (PenaltyPerCharge * charge),
            };
            if (solver.Solve(anchored, cancellation) is not { } next)
                break;
            last = next;
            if (!problem.IsMetBy(next))
            {
                charge *= ChargeGrowth;
                continue;
            }
            bool hasSettled = best is not null && AreAlike(best, next);
            best = next;
            if (hasSettled)
                break;
        }
        return best?.FoundAs(DispatchPhysics.Unproven);
    }

    private static bool AreAlike(LocalDispatch one, LocalDispatch other) =>
        one.ClearedMw.Zip(other.ClearedMw).All(pair => Math.Abs(pair.First - pair.Second) <= Tolerances.NegligibleMw);
}
