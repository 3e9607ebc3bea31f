using System.Runtime.CompilerServices;
using Tierline.Solvers.Modelling;

namespace Tierline.Solvers.Scip;

/// <summary>
/// Solves mixed-integer conic programs on SCIP, by way of an LP file, so that what is exported is what is solved.
/// </summary>
internal static class ScipSolver
{
    /// <summary>SCIP's infinity.</summary>
    private const double Huge = 1e20;

    private const int PresolvingStage = 5,
        SolvingStage = 9;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// Lines of a settings file. If presolve may aggregate variables, SCIP no longer recognises most cones and finds no
    /// feasible point.
    /// </summary>
    public static IReadOnlyList<string> Settings { get; } =
    ["presolving/donotaggr = TRUE", "presolving/donotmultaggr = TRUE"];

    /// <exception cref="OperationCanceledException">It was cancelled where SCIP cannot be, and abandoned.</exception>
    public static IntegerSolution Solve(MathProgram program, double absoluteGap, CancellationToken stop) =>
        Abandonable.Run(() => WriteAndSolve(program, absoluteGap, stop), () => { }, stop);

    private static IntegerSolution WriteAndSolve(MathProgram program, double absoluteGap, CancellationToken stop)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("tierline-");
        try
        {
            string path = Path.Combine(scratch.FullName, "model.lp");
            IReadOnlyList<string> names;
            using (StreamWriter writer = File.CreateText(path))
                names = LpFile.Write(program, writer, []);
            List<string> settings = [.. Settings, FormattableString.Invariant($"limits/absgap = {absoluteGap}")];
            return SolveFile(path, settings, names, () => stop.IsCancellationRequested);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>
    /// Solves an LP file, beside which the settings are written, and reads the columns of these names.
    /// </summary>
    public static IntegerSolution SolveFile(
        string path,
        IEnumerable<string> settings,
        IReadOnlyList<string> names,
        Func<bool> shouldStop
    )
    {
        NativeLibraries.Register();
        Check(ScipApi.Create(out ScipHandle scip));
        using (scip)
        {
            ScipApi.SetQuiet(scip, 1);
            Check(ScipApi.IncludeDefaultPlugins(scip));
            File.WriteAllLines(path + ".set", ["misc/catchctrlc = FALSE", .. settings]);
            Check(ScipApi.ReadSettings(scip, path + ".set"));
            Check(ScipApi.ReadProblem(scip, path, "lp"));

            Task<int> solve = Task.Factory.StartNew(
                () => ScipApi.Solve(scip),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            while (!solve.Wait(PollInterval))
            {
                // In its other stages SCIP refuses an interrupt, and says so on the terminal.
                if (shouldStop() && ScipApi.GetStage(scip) is PresolvingStage or SolvingStage)
                    _ = ScipApi.Interrupt(scip);
            }
            Check(solve.Result, "SCIPsolve");
            return Read(scip, names);
        }
    }

    private static IntegerSolution Read(ScipHandle scip, IReadOnlyList<string> names)
    {
        SolveStatus status = ScipApi.GetStatus(scip) switch
        {
            1 or 25 => SolveStatus.Optimal,
            2 => SolveStatus.Infeasible,
            3 => SolveStatus.Unbounded,
            10 or 23 => SolveStatus.Interrupted,
            _ => SolveStatus.Failed,
        };
        nint best = status is SolveStatus.Optimal or SolveStatus.Interrupted ? ScipApi.GetBestSolution(scip) : 0;
        double Value(string name) =>
            ScipApi.FindVariable(scip, name) is not 0 and nint variable
                ? ScipApi.GetValue(scip, best, variable)
                : throw new SolverException($"SCIP has no column named {name}.");
        double bound = ScipApi.GetDualBound(scip);
        return new IntegerSolution(
            status,
            best == 0 ? null : [.. names.Select(Value)],
            ScipApi.GetPrimalBound(scip),
            bound < Huge ? bound : double.PositiveInfinity
        );
    }

    private static void Check(int code, [CallerArgumentExpression(nameof(code))] string call = "")
    {
        if (code != ScipApi.Okay)
            throw new SolverException($"SCIP returned error {code} from {call}.");
    }
}
