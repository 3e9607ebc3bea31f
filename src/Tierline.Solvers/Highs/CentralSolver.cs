using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Highs.HighsHandle;

namespace Tierline.Solvers.Highs;

/// <summary>Finds a rough optimum of a linear program in the middle of its ties, for uses that need no proof.</summary>
internal static class CentralSolver
{
    /// <summary>By interior point without crossover, or by simplex where that stalls. Null if both fail.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static Solution? Solve(MathProgram program, CancellationToken cancellation)
    {
        using HighsHandle highs = Open();
        using var interruption = new Interruption(highs, cancellation);
        Check(HighsApi.SetOption(highs, "presolve", "off"));
        Check(HighsApi.SetOption(highs, "run_crossover", "off"));
        highs.Pass(program);
        foreach (string algorithm in (string[])["ipm", "simplex"])
        {
            Check(HighsApi.SetOption(highs, "solver", algorithm));
            SolveStatus status = highs.Run();
            cancellation.ThrowIfCancellationRequested();
            if (status == SolveStatus.Optimal)
                return highs.Read(status);
            Check(HighsApi.ClearSolver(highs));
        }
        return null;
    }
}
