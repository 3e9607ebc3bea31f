using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// Solves the MILP on HiGHS. A binary within tolerance of whole can leak through a big-M, so every plan is valued
/// exactly, and one that the MILP overrates is excluded before it is solved again.
/// </summary>
internal sealed class MilpMethod(Incumbent incumbent, CancellationToken cancellation)
{
    /// <summary>HiGHS's tolerances are this much coarser than ours, so a bound may be that far below a plan.</summary>
    private const double PrecisionRatio = 1000;

    private readonly MilpModel model = new(incumbent.Goal, cancellation);
    private readonly List<Strategy> excluded = [];

    private InvestmentModel Investments => model.Investments;

    /// <summary>Whether the program still holds the best plan, so that its bound must lie above that.</summary>
    private bool HoldsBest =>
        incumbent.Plan is { } best && !excluded.Exists(plan => plan.Investments.SequenceEqual(best.Investments));

    /// <exception cref="OperationCanceledException">It was stopped. The incumbent's plan and bound stand.</exception>
    /// <exception cref="SolverException">HiGHS failed, or contradicted a plan that is known.</exception>
    public void Run()
    {
        while (true)
        {
            IntegerSolution solution = Solve();
            if (solution.Status is SolveStatus.Failed or SolveStatus.Unbounded)
                throw new SolverException(
                    $"HiGHS ended with status {solution.Status} on the MILP. Try --method search."
                );
            if (solution.Status == SolveStatus.Infeasible)
            {
                Tighten(double.NegativeInfinity);
                return;
            }
            if (solution.Values is { } values)
                incumbent.Offer(Investments.Read(values));
            Tighten(solution.Bound);
            if (incumbent.IsProven)
                return;
            cancellation.ThrowIfCancellationRequested();
            Strategy overrated = Investments.Read(solution.Values!);
            excluded.Add(overrated);
            Investments.Exclude(Investments.Binaries(overrated));
        }
    }

    private IntegerSolution Solve()
    {
        GapRule gap = incumbent.Goal.Gap;
        // The allowance falls a little short, so that rounding cannot leave a finished solve unproven.
        double Allowed(double[] point) =>
            0.9
            * ((gap.WantedGap * gap.Base(Investments.Read(point).PresentCost, 0)) - gap.Margin)
            / Investments.MoneyUnit;
        var solver = new IntegerSolver(model.Program)
        {
            AbsoluteGap = incumbent.Precision / 2 / Investments.MoneyUnit,
            AllowedGap = Allowed,
            Start = HoldsBest ? [.. Investments.Binaries(incumbent.Plan!)] : [],
            OnImprovement = point => incumbent.Offer(Investments.Read(point)),
            OnBound = bound => Tighten(bound, isFinal: false),
        };
        return solver.Solve(cancellation);
    }

    /// <summary>A bound that arrives during a solve is taken without a step in the log unless it is better.</summary>
    private void Tighten(double bound, bool isFinal = true)
    {
        double money = (bound * Investments.MoneyUnit) + model.Offset;
        if (HoldsBest && money < incumbent.Value - (PrecisionRatio * incumbent.Precision))
        {
            string claim = double.IsFinite(bound) ? "a bound below" : "no plan, beside";
            throw new SolverException($"HiGHS found {claim} a plan that is known to be feasible. Try --method search.");
        }
        if (isFinal || money < incumbent.Bound)
            incumbent.Tighten(money);
    }
}
