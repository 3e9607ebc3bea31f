using System.IO.Hashing;
using System.Runtime.InteropServices;
using Tierline.Solvers;
using Tierline.Studies;

namespace Tierline.Markets.Local;

/// <summary>
/// Solves local problems under a study's physics: the relaxation, and under <c>ac</c> the recovery of those in which it
/// is inexact. A problem that was solved lately is not solved again. Thread-safe.
/// </summary>
internal sealed class PhysicalSolver
{
    /// <summary>A miss of a target that is too large to be solver noise.</summary>
    private const double ClearMissMw = 100 * Tolerances.NegligibleMw;

    private readonly Study study;
    private readonly Tolerances tolerances;
    private readonly BandMemo memo;
    private readonly LocalSolver solver;
    private readonly AcRecovery recovery;

    public PhysicalSolver(Study study, Tolerances tolerances, BandMemo memo)
    {
        this.study = study;
        this.tolerances = tolerances;
        this.memo = memo;
        solver = new LocalSolver(memo.Solver, tolerances);
        recovery = new AcRecovery(solver, tolerances);
    }

    /// <exception cref="InfeasibleStudyException">A market has no feasible dispatch.</exception>
    public LocalDispatch[] Solve(IReadOnlyList<LocalProblem> problems, CancellationToken cancellation) =>
        memo.Dispatches.Find(problems, KeyOf, unseen => SolveAfresh(unseen, cancellation));

    /// <summary>A digest of all that the answer to a problem without an anchor depends on.</summary>
    public UInt128 KeyOf(LocalProblem problem)
    {
        ReadOnlySpan<double> terms =
        [
            problem.Price,
            problem.TargetMw ?? double.NaN,
            problem.Penalty,
            problem.IgnoresLosses ? 1 : 0,
            problem.LossPrice,
            study.ValueOfLostLoad,
            (int)study.LocalPhysics,
            tolerances.TypicalPrice,
        ];
        return problem.Market.Digest ^ XxHash128.HashToUInt128(MemoryMarshal.AsBytes(terms));
    }

    private LocalDispatch[] SolveAfresh(IReadOnlyList<LocalProblem> problems, CancellationToken cancellation)
    {
        LocalDispatch?[] results = solver.Solve(problems, cancellation, RecoverDirectly);
        if (study.LocalPhysics == LocalPhysics.Ac)
            Recover(problems, results, cancellation);

        var dispatches = new LocalDispatch[results.Length];
        for (int i = 0; i < results.Length; i++)
        {
            dispatches[i] = results[i]
                ?? throw new SolverException(
                    $"The conic solver could not solve the local market of {problems[i].Market}."
                );
        }
        return dispatches;
    }

    /// <summary>What recovery would find, where the relaxation is sure to need it and no cone program is.</summary>
    private LocalDispatch? RecoverDirectly(LocalProblem problem)
    {
        if (study.LocalPhysics != LocalPhysics.Ac || problem is not { TargetMw: null, Price: < 0 })
            return null;
        LocalProblem unrewarded = WithoutRewardForLosses(problem);
        LocalDispatch? best = solver.SolveDirectly(unrewarded);
        return best is not null && InventedLosses.WouldPay(unrewarded, best)
            ? best.FoundAs(DispatchPhysics.Recovered)
            : null;
    }

    /// <summary>Replaces each result that does not meet its problem by the best that recovery finds.</summary>
    private void Recover(IReadOnlyList<LocalProblem> problems, LocalDispatch?[] results, CancellationToken cancellation)
    {
        int[] inexact = [.. Enumerable.Range(0, results.Length).Where(i => NeedsRecovery(problems[i], results[i]))];
        LocalProblem[] retries = Array.ConvertAll(inexact, i => WithoutRewardForLosses(problems[i]));
        LocalDispatch?[] attempts = solver.Solve(retries, cancellation);
        foreach ((int i, LocalProblem retry, LocalDispatch? attempt) in inexact.Zip(retries, attempts))
        {
            if (IsMet(retry, attempt))
            {
                results[i] = attempt!.FoundAs(DispatchPhysics.Recovered);
            }
            else if ((attempt ?? results[i]) is { } start)
            {
                results[i] = recovery.HoldNetConsumption(retry, start, cancellation)
                    ?? recovery.FollowTangents(retry, start, cancellation)
                    ?? start;
            }
        }
    }

    /// <summary>The problem as it is posed once its relaxation has invented losses.</summary>
    private LocalProblem WithoutRewardForLosses(LocalProblem problem) =>
        problem with
        {
            IgnoresLosses = problem is { TargetMw: null, Price: <= 0 },
            LossPrice = tolerances.LossTieBreak,
        };

    /// <summary>Where the relaxation itself would rather pay the penalty, no recovery can meet the target.</summary>
    private static bool NeedsRecovery(LocalProblem problem, LocalDispatch? dispatch)
    {
        if (dispatch is { IsPhysical: true } && problem.TargetMw is { } target)
            return !problem.IsMetBy(dispatch) && Math.Abs(dispatch.Relaxed.Mw[0] - target) < ClearMissMw;
        return !IsMet(problem, dispatch);
    }

    private static bool IsMet(LocalProblem problem, LocalDispatch? dispatch) =>
        dispatch is not null && problem.IsMetBy(dispatch);
}
