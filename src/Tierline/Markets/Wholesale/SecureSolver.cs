using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// Solves one wholesale model after another on HiGHS, adding limits after outages until none is broken. Each starts
/// from the basis and the limits of the last. Not thread-safe.
/// </summary>
internal sealed class SecureSolver(CancellationToken cancellation) : IDisposable
{
    /// <summary>With more limits than this for each block, those without a price are not handed on.</summary>
    private const int MostIdleLimits = 300;

    private WatchedOutage[] watched = [];

    public LinearSolver Solver { get; } = new(cancellation);

    /// <summary>Null if the market cannot clear.</summary>
    /// <exception cref="SolverException">HiGHS failed.</exception>
    public Solution? Solve(WholesaleModel model)
    {
        model.Watch(watched);
        while (true)
        {
            Solver.Load(model.Program);
            Solution best = Solver.Solve();
            if (best.Status == SolveStatus.Infeasible)
            {
                watched = [.. model.Watched];
                return null;
            }
            if (model.AddBrokenOutageLimits(best.OrThrow(model.Market.ToString()).Values))
                continue;
            Remember(model, best);
            return best;
        }
    }

    public void Dispose() => Solver.Dispose();

    private void Remember(WholesaleModel model, Solution best)
    {
        watched = [.. model.Watched];
        if (watched.Length <= MostIdleLimits * model.Blocks.Length)
            return;
        watched =
        [
            .. model.Blocks.SelectMany(
                (block, position) =>
                    (block.Outages?.Limits ?? [])
                        .Where(limit => limit.Rows.Any(row => best.RowDuals[row] != 0))
                        .Select(limit => new WatchedOutage(position, limit.Limit.Pair))
            ),
        ];
    }
}
