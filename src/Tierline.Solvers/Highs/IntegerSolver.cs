using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Highs.HighsHandle;

namespace Tierline.Solvers.Highs;

/// <summary>Solves one mixed-integer linear program on HiGHS.</summary>
internal sealed class IntegerSolver(MathProgram program)
{
    private readonly ConcurrentQueue<double[]> improvements = new();
    private readonly int columnCount = program.Columns.Length;
    private CancellationToken cancellation;
    private double bound = double.PositiveInfinity;
    private double allowedGap;

    /// <summary>The solve is optimal once the bound is within this of the best objective.</summary>
    public double AbsoluteGap { get; init; }

    /// <summary>
    /// A wider gap that will do for a given best point, at which the solve is interrupted. It is called on the
    /// solver's thread, and must not throw.
    /// </summary>
    public Func<double[], double>? AllowedGap { get; init; }

    /// <summary>The integer columns' values in a point that is known to be good.</summary>
    public IReadOnlyList<Term> Start { get; init; } = [];

    /// <summary>Told of each better point, on the calling thread.</summary>
    public Action<double[]>? OnImprovement { get; init; }

    /// <summary>Told of the bound now and then, on the calling thread.</summary>
    public Action<double>? OnBound { get; init; }

    /// <exception cref="OperationCanceledException">It was cancelled inside a relaxation, and abandoned.</exception>
    public IntegerSolution Solve(CancellationToken stop)
    {
        cancellation = stop;
        return Abandonable.Run(Run, Report, stop);
    }

    [UnmanagedCallersOnly]
    private static unsafe void Callback(int type, nint message, nint output, int* interrupt, nint state) =>
        GCHandle<IntegerSolver>.FromIntPtr(state).Target.Respond(type, output, interrupt);

    private void Report()
    {
        while (improvements.TryDequeue(out double[]? point))
            OnImprovement?.Invoke(point);
        OnBound?.Invoke(Volatile.Read(ref bound));
    }

    private unsafe IntegerSolution Run()
    {
        using var muted = new MutedOutput();
        using HighsHandle highs = Open();
        Check(HighsApi.SetOption(highs, "mip_rel_gap", 0.0));
        Check(HighsApi.SetOption(highs, "mip_abs_gap", AbsoluteGap));
        highs.Pass(program);
        if (Start.Count > 0)
        {
            int[] columns = [.. Start.Select(term => term.Column)];
            Check(HighsApi.SetStart(highs, Start.Count, columns, [.. Start.Select(term => term.Coefficient)]));
        }
        using var self = new GCHandle<IntegerSolver>(this);
        Check(HighsApi.SetCallback(highs, &Callback, GCHandle<IntegerSolver>.ToIntPtr(self)));
        Check(HighsApi.StartCallback(highs, HighsApi.ImprovingSolutionCallback));
        Check(HighsApi.StartCallback(highs, HighsApi.MipInterruptCallback));
        return Read(highs, highs.Run());
    }

    private IntegerSolution Read(HighsHandle highs, SolveStatus status)
    {
        if (status is not (SolveStatus.Optimal or SolveStatus.Interrupted))
            return new IntegerSolution(status, null, double.NaN, double.NaN);
        Check(HighsApi.GetInfo(highs, "mip_dual_bound", out double lastBound));
        Check(HighsApi.GetInfo(highs, "primal_solution_status", out int found));
        if (found != HighsApi.SolutionFeasible)
            return new IntegerSolution(status, null, double.NaN, bound);
        double[] values = new double[columnCount];
        Check(HighsApi.GetSolution(highs, values, default, default, default));
        return new IntegerSolution(status, values, HighsApi.GetObjectiveValue(highs), lastBound);
    }

    private unsafe void Respond(int type, nint output, int* interrupt)
    {
        if (type == HighsApi.ImprovingSolutionCallback)
        {
            double[] point = new Span<double>(HighsApi.GetCallbackItem(output, "mip_solution"), columnCount).ToArray();
            allowedGap = AllowedGap?.Invoke(point) ?? 0;
            improvements.Enqueue(point);
            return;
        }
        double dualBound = *HighsApi.GetCallbackItem(output, "mip_dual_bound");
        double best = *HighsApi.GetCallbackItem(output, "mip_primal_bound");
        if (double.IsFinite(dualBound))
            Volatile.Write(ref bound, dualBound);
        *interrupt = cancellation.IsCancellationRequested || dualBound - best < allowedGap ? 1 : 0;
    }
}
