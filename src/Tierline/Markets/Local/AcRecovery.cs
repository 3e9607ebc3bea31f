namespace Tierline.Markets.Local;

/// <summary>
/// The iterative ways to a physical dispatch, for the few markets in which no single convex problem gives one.
/// </summary>
internal sealed class AcRecovery(LocalSolver solver, Tolerances tolerances)
{
    private const int MostSecantSteps = 12;
    private const int MostTangentSteps = 60;

    /// <summary>
    /// Seeks the net consumption at which the physical import is the target. Since net consumption is what is held,
    /// invented losses gain nothing. Null if that does not end in a physical dispatch.
    /// </summary>
    public LocalDispatch? HoldNetConsumption(LocalProblem problem, LocalDispatch start)
    {
        double target = problem.TargetMw!.Value,
            net = target - (start.Physical?.LossesMw ?? 0);
        (double Net, double Miss)? last = null;
        for (int step = 0; step < MostSecantSteps; step++)
        {
            if (
                solver.Solve(problem with { TargetMw = net, IgnoresLosses = true }) is not { IsPhysical: true } dispatch
            )
                return null;
            double miss = dispatch.ImportMw - target;
            if (Math.Abs(miss) <= Tolerances.AcMismatch / 5)
                return dispatch.FoundAs(DispatchPhysics.Recovered);
            double slope = last is var (lastNet, lastMiss)
                ? Math.Clamp((miss - lastMiss) / (net - lastNet), 0.3, 3)
                : 1;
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
    public LocalDispatch? FollowTangents(LocalProblem problem, LocalDispatch start)
    {
        double price = Math.Max(0.1 * tolerances.TypicalPrice, -2 * start.Prices.Min());
        double highestPrice = 100 * Math.Max(problem.Market.Study.Source.ValueOfLostLoad, problem.Market.Study.Penalty);
        LocalDispatch last = start;
        LocalDispatch? best = null;
        for (int step = 0; step < MostTangentSteps && price <= highestPrice; step++)
        {
            LocalProblem anchored = problem with
            {
                Anchor = (last.Physical ?? last.Relaxed, price),
                Penalty = problem.Penalty + (4 * price),
            };
            if (solver.Solve(anchored) is not { } next)
                break;
            if (
                next.IsPhysical
                && (problem.TargetMw is not { } target || Math.Abs(next.ImportMw - target) <= Tolerances.AcMismatch)
            )
            {
                bool settled =
                    best is not null
                    && next.ClearedMw.Zip(best.ClearedMw)
                        .All(pair => Math.Abs(pair.First - pair.Second) <= Tolerances.NegligibleMw);
                best = next;
                if (settled)
                    break;
            }
            else
            {
                price *= 3;
            }
            last = next;
        }
        return best?.FoundAs(DispatchPhysics.Unproven);
    }
}
