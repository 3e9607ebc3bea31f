using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Highs.HighsHandle;

namespace Tierline.Solvers.Highs;

/// <summary>Solves one mixed-integer linear program on HiGHS.</summary>
internal sealed class IntegerSolver(MathProgram program)
{
    private ExceptionDispatchInfo? callbackFault;

    /// <summary>The solve is optimal once the bound is within this of the best objective.</summary>
    public double AbsoluteGap { get; init; }

    /// <summary>Also holds inside the first relaxation, where <see cref="ShouldStop"/> is not asked.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Told of each better point.</summary>
    public Action<double[]>? OnImprovement { get; init; }

    /// <summary>Asked often, with the current bound, whether to interrupt.</summary>
    public Func<double, bool>? ShouldStop { get; init; }

    public unsafe IntegerSolution Solve()
    {
        using var muted = new MutedOutput();
        using HighsHandle highs = Open();
        Check(HighsApi.SetOption(highs, "mip_rel_gap", 0.0));
        Check(HighsApi.SetOption(highs, "mip_abs_gap", AbsoluteGap));
        if (TimeLimit is { } limit)
            Check(HighsApi.SetOption(highs, "time_limit", Math.Max(0, limit.TotalSeconds)));
        highs.Pass(program);

        using var self = new GCHandle<IntegerSolver>(this);
        Check(HighsApi.SetCallback(highs, &Callback, GCHandle<IntegerSolver>.ToIntPtr(self)));
        Check(HighsApi.StartCallback(highs, HighsApi.ImprovingSolutionCallback));
        Check(HighsApi.StartCallback(highs, HighsApi.MipInterruptCallback));
        SolveStatus status = highs.Run();
        callbackFault?.Throw();
        if (status is not (SolveStatus.Optimal or SolveStatus.Interrupted))
            return new IntegerSolution(status, null, double.NaN, double.NaN);

        Check(HighsApi.GetInfo(highs, "mip_dual_bound", out double bound));
        Check(HighsApi.GetInfo(highs, "primal_solution_status", out int found));
        if (found != HighsApi.SolutionFeasible)
            return new IntegerSolution(
                status,
                null,
                double.NaN,
                double.IsFinite(bound) && bound != 0 ? bound : double.PositiveInfinity
            );
        double[] values = new double[program.Columns.Length];
        Check(HighsApi.GetSolution(highs, values, default, default, default));
        return new IntegerSolution(status, values, HighsApi.GetObjectiveValue(highs), bound);
    }

    [UnmanagedCallersOnly]
    private static unsafe void Callback(int type, nint message, nint output, int* interrupt, nint state) =>
        GCHandle<IntegerSolver>.FromIntPtr(state).Target.Respond(type, output, interrupt);

    private unsafe void Respond(int type, nint output, int* interrupt)
    {
        try
        {
            if (type == HighsApi.ImprovingSolutionCallback)
                OnImprovement?.Invoke(
                    new Span<double>(HighsApi.GetCallbackItem(output, "mip_solution"), program.Columns.Length).ToArray()
                );
            else
                *interrupt =
                    callbackFault is not null
                    || ShouldStop?.Invoke(*HighsApi.GetCallbackItem(output, "mip_dual_bound")) == true
                        ? 1
                        : 0;
        }
        catch (Exception fault)
        {
            // An exception must not unwind through native frames: it is thrown again once HiGHS has returned.
            callbackFault ??= ExceptionDispatchInfo.Capture(fault);
        }
    }
}
