using Tierline.Solvers;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>A local market's band, and how the dispatch at each end was found.</summary>
internal readonly record struct SolvedBand(Band Band, DispatchPhysics Low, DispatchPhysics High)
{
    /// <summary>
    /// Whether the low end's dispatch stands for both, because the high end's imports less. Only recovery can cause
    /// that.
    /// </summary>
    public bool IsCollapsed { get; init; }
}

/// <summary>
/// Level 3: the bands of local markets, and their dispatch at a nomination, under the study's physics. Thread-safe.
/// </summary>
internal sealed class LocalClearing
{
    /// <summary>An import this close to an end of the band is at that end.</summary>
    private const double OnEnd = Tolerances.AcMismatch / 5;

    private readonly IndexedStudy study;
    private readonly Tolerances tolerances;
    private readonly LocalSolver solver;
    private readonly BandMemo? memo;
    private readonly AcRecovery recovery;

    public LocalClearing(IndexedStudy study, Tolerances tolerances, BandMemo? memo)
    {
        (this.study, this.tolerances, this.memo) = (study, tolerances, memo);
        solver = new LocalSolver(memo?.Solver ?? new());
        recovery = new AcRecovery(solver, tolerances);
    }

    /// <summary>Without a penalty, both ends are the one dispatch that the feeder likes best.</summary>
    private double EndPrice => study.Penalty > 0 ? study.Penalty + tolerances.Hair : 0;

    public SolvedBand[] FindBands(IReadOnlyList<LocalMarket> markets) =>
        memo?.Find(markets, tolerances, SolveBands) ?? SolveBands(markets);

    /// <summary>The dispatch of each market, which imports its nomination clamped to its band.</summary>
    public LocalDispatch[] Dispatch(IReadOnlyList<(LocalMarket Market, SolvedBand Ends, double NominationMw)> markets)
    {
        return Clear([
            .. markets.Select(m =>
                m.NominationMw <= Math.Min(m.Ends.Band.LowMw + OnEnd, m.Ends.Band.HighMw) ? LowEnd(m.Market)
                : m.NominationMw < m.Ends.Band.HighMw - OnEnd ? Holding(m.Market, m.NominationMw)
                : m.Ends.IsCollapsed ? LowEnd(m.Market)
                : m.Ends.High == DispatchPhysics.Recovered ? WithoutRewardForLosses(HighEnd(m.Market))
                : HighEnd(m.Market)
            ),
        ]);
    }

    private SolvedBand[] SolveBands(IReadOnlyList<LocalMarket> markets)
    {
        LocalDispatch[] low = Clear([.. markets.Select(LowEnd)]),
            high = study.Penalty > 0 ? Clear([.. markets.Select(HighEnd)]) : low;
        return
        [
            .. low.Zip(high, (l, h) =>
                new SolvedBand(new Band(l.ImportMw, Math.Max(l.ImportMw, h.ImportMw)), l.Physics, h.Physics)
                {
                    IsCollapsed = h.ImportMw < l.ImportMw - OnEnd,
                }
            ),
        ];
    }

    private LocalProblem LowEnd(LocalMarket market) => new(market) { Price = EndPrice };

    private LocalProblem HighEnd(LocalMarket market) => new(market) { Price = -EndPrice };

    /// <summary>
    /// Inside the band the import's price is within the penalty, so any higher penalty holds the target exactly.
    /// </summary>
    private LocalProblem Holding(LocalMarket market, double nominationMw) =>
        new(market) { TargetMw = nominationMw, Penalty = (2 * study.Penalty) + tolerances.TypicalPrice };

    private LocalProblem WithoutRewardForLosses(LocalProblem problem) =>
        problem with
        {
            IgnoresLosses = problem is { TargetMw: null, Price: <= 0 },
            LossPrice = tolerances.LossTieBreak,
        };

    private LocalDispatch[] Clear(LocalProblem[] problems)
    {
        LocalDispatch?[] results = solver.Solve(problems);
        for (int i = 0; i < results.Length; i++)
            results[i] = problems[i].LossPrice > 0 ? results[i]?.FoundAs(DispatchPhysics.Recovered) : results[i];
        if (study.Source.LocalPhysics == LocalPhysics.Ac)
        {
            int[] inexact = [.. Enumerable.Range(0, results.Length).Where(i => !IsDone(problems[i], results[i]))];
            LocalProblem[] retries = Array.ConvertAll(inexact, i => WithoutRewardForLosses(problems[i]));
            foreach ((int i, LocalProblem retry, LocalDispatch? second) in inexact.Zip(retries, solver.Solve(retries)))
                results[i] = Recover(retry, second, second ?? results[i]) ?? second ?? results[i];
        }
        return
        [
            .. results.Select(
                (result, i) =>
                    result
                    ?? throw new SolverException(
                        $"The conic solver could not solve the local market of {problems[i].Market}."
                    )
            ),
        ];
    }

    private LocalDispatch? Recover(LocalProblem problem, LocalDispatch? attempt, LocalDispatch? start)
    {
        if (IsDone(problem, attempt))
            return attempt!.FoundAs(DispatchPhysics.Recovered);
        if (start is null)
            return null;
        return (problem.TargetMw is null ? null : recovery.HoldNetConsumption(problem, start))
            ?? recovery.FollowTangents(problem, start);
    }

    private static bool IsDone(LocalProblem problem, LocalDispatch? dispatch) =>
        dispatch is { IsPhysical: true }
        && (problem.TargetMw is not { } target || Math.Abs(dispatch.ImportMw - target) <= Tolerances.AcMismatch);
}
