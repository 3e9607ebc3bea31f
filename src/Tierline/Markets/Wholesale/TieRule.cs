using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// How the wholesale market breaks ties. Of the clearings with the best welfare it takes one with the least imbalance,
/// and of the prices that support it, those with the highest merchandising surplus.
/// </summary>
internal static class TieRule
{
    /// <summary>The most weight that imbalance may have where it only breaks ties.</summary>
    private const double LargestWeight = 1e-4;

    /// <summary>
    /// A weight on imbalance that overturns only tied prices, for a solver that breaks ties in one pass.
    /// </summary>
    public static double Weight(MarketCase market, Tolerances tolerances) =>
        market.CountsImbalance ? Math.Min(LargestWeight, tolerances.TiedPrice / market.Study.Penalty) : 0;

    /// <summary>The clearing. The solver must hold the model at its optimum.</summary>
    public static double[] LeastImbalance(
        LinearSolver solver,
        WholesaleModel model,
        Solution best,
        Tolerances tolerances
    )
    {
        if (model.ImbalanceCost(best.Values) == 0)
            return best.Values;
        double penalty = model.Market.Study.Penalty;
        IEnumerable<Term> objective = model.Deviations.Select(term => new Term(
            term.Column,
            -term.Coefficient / penalty
        ));
        double tiedPrice = tolerances.TiedPrice * model.Market.Case.Shares.Min();
        Solution least = OptimalFace.BestPrimal(solver, model.Program, best, objective, tiedPrice);
        return least.OrThrow($"the ties of {model.Market}").Values;
    }

    /// <summary>
    /// A solution whose duals are the prices. The surplus is the sum of price x what the grid delivers.
    /// </summary>
    /// <exception cref="SolverException">HiGHS failed.</exception>
    public static Solution HighestRent(LinearSolver solver, WholesaleModel model, Solution best)
    {
        foreach (BlockModel block in model.Blocks)
            block.Outages?.AddTight(best.Values);
        if (OptimalFace.HasOneDual(model.Program, best))
            return best with
            {
                RowDuals = [.. best.RowDuals, .. new double[model.Program.Rows.Length - best.RowDuals.Length]],
            };

        // Only an infeasible pricing program says that the surplus has no maximum.
        Solution prices = Price(solver, model, best, cap: null);
        double lostLoad = model.Market.Study.Source.ValueOfLostLoad;
        if (prices.Status == SolveStatus.Infeasible)
            prices = Price(solver, model, best, cap: _ => lostLoad);
        // Loop flow can force a price beyond the value of lost load; then it may stay as far out as it has to.
        if (prices.Status == SolveStatus.Unbounded)
            prices = Price(solver, model, best, cap: firstPrice => Math.Max(lostLoad, Math.Abs(firstPrice)));
        return prices.OrThrow($"the prices of {model.Market}");
    }

    /// <summary>Trading freely at plus or minus a cap keeps each price within it.</summary>
    private static Solution Price(LinearSolver solver, WholesaleModel model, Solution best, Func<double, double>? cap)
    {
        IEnumerable<(int Row, double Mw)> deliveries = model.Blocks.SelectMany(block =>
            block.Frame.Balances.Zip(block.Network.DeliveredMw(best.Values))
        );
        MathProgram pricing = OptimalFace.BestDualProgram(model.Program, best, deliveries);
        foreach (BlockModel block in cap is null ? [] : model.Blocks)
        {
            foreach (int row in block.Frame.Balances)
            {
                double cost = block.Frame.Share * cap!(best.RowDuals[row] / block.Frame.Share);
                pricing.AddTerm(row, pricing.AddColumn(default, 0, MathProgram.Infinity, -cost), 1);
                pricing.AddTerm(row, pricing.AddColumn(default, 0, MathProgram.Infinity, -cost), -1);
            }
        }
        solver.Load(pricing);
        return solver.Solve();
    }
}
