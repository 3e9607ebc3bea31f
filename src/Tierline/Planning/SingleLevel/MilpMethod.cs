using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// The disjunctive MILP: every block's wholesale market under shared expansion choices. Where imbalance does not count
/// it is the whole problem. Where it does, it lets the planner dispatch against imbalance, which the market would not,
/// and so gives a good plan and a valid bound.
/// </summary>
internal sealed class MilpMethod
{
    private readonly Incumbent incumbent;
    private readonly MathProgram program = new();
    private readonly ExpansionModel expansion;

    public MilpMethod(MarketValues values, Incumbent incumbent)
    {
        this.incumbent = incumbent;
        IndexedStudy study = values.Study;
        expansion = new ExpansionModel(program, study);
        foreach (Block block in study.Blocks.Skip(study.PeriodCount))
        {
            int first = program.Columns.Length;
            var market = new WholesaleModel(program, study, block, expansion.Columns(block.Year, values.OpenSlackMw));
            foreach (int deviation in values.Bands(block) is { } bands ? market.AddDeviations(bands) : [])
                program.Columns[deviation].Objective = -study.Penalty;
            foreach (ref Column column in program.Columns[first..])
                column.Objective *= study.Weight(block) / expansion.MoneyUnit;
        }
    }

    /// <summary>
    /// Solves until the incumbent is proven. A binary within HiGHS's tolerance of whole can leak through a big-M, so
    /// every plan is valued exactly, and one that the MILP overrates is excluded before it is solved again.
    /// </summary>
    public void Prove(Deadline deadline)
    {
        while (Solve(deadline) is { } overrated && !incumbent.IsProven && !deadline.HasPassed)
            expansion.Exclude(program, overrated);
    }

    /// <summary>
    /// Solves once, offering each plan and bound to the incumbent. Returns the optimum, if one was reached.
    /// </summary>
    public double[]? Solve(Deadline deadline)
    {
        IntegerSolution solution = new IntegerSolver(program)
        {
            AbsoluteGap = incumbent.Precision / 2 / expansion.MoneyUnit,
            TimeLimit = deadline.Remaining,
            OnImprovement = point => incumbent.Offer(expansion.Read(point)),
            ShouldStop = bound =>
            {
                Tighten(bound);
                return incumbent.IsProven || deadline.HasPassed;
            },
        }.Solve();
        if (solution.Status is SolveStatus.Failed or SolveStatus.Unbounded)
            throw new SolverException($"HiGHS ended with status {solution.Status} on the MILP. Try --method search.");
        if (solution.Values is not null)
            incumbent.Offer(expansion.Read(solution.Values));
        if (solution.Status == SolveStatus.Infeasible)
            incumbent.Tighten(incumbent.Value);
        else
            Tighten(solution.Bound);
        return solution.Status == SolveStatus.Optimal ? solution.Values : null;
    }

    private void Tighten(double bound)
    {
        if (double.IsFinite(bound))
            incumbent.Tighten(Math.Max(bound * expansion.MoneyUnit, incumbent.Value));
    }
}
