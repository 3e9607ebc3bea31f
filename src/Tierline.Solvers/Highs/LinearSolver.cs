using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Highs.HighsHandle;

namespace Tierline.Solvers.Highs;

/// <summary>A linear program held in HiGHS, which re-solves it from its last basis after each change.</summary>
internal sealed class LinearSolver : IDisposable
{
    /// <summary>
    /// A hundredth of HiGHS's default, since a violated row can be worth the value of lost load for a year.
    /// </summary>
    public const double Tolerance = 1e-9;

    /// <summary>
    /// With a larger coefficient in the objective, rounding in the duals passes <see cref="Tolerance"/>.
    /// </summary>
    private const double LargestSafeObjective = 1e5;

    /// <summary>What is tried from a cold start, in turn, when a solve fails.</summary>
    private static readonly Attempt[] Retries =
    [
        new("simplex", "choose", Scaling.Equilibration),
        new("simplex", "off", Scaling.LargestEntry),
        new("ipm", "choose", Scaling.Equilibration),
        new("simplex", "off", Scaling.None),
    ];

    private static readonly Attempt Usual = new("choose", "choose", Scaling.Equilibration);

    private readonly HighsHandle highs = Open();
    private readonly Interruption? interruption;
    private readonly CancellationToken cancellation;
    private Entry[] matrix = [];
    private double[] objective = [];

    /// <summary>Once <paramref name="cancellation"/> is requested, a solve throws.</summary>
    public LinearSolver(CancellationToken cancellation = default)
    {
        this.cancellation = cancellation;
        interruption = cancellation.CanBeCanceled ? new Interruption(highs, cancellation) : null;
        Check(HighsApi.SetOption(highs, "primal_feasibility_tolerance", Tolerance));
        Check(HighsApi.SetOption(highs, "dual_feasibility_tolerance", Tolerance));
        // Steepest-edge weights take longer to set up than a warm re-solve takes with Devex.
        Check(HighsApi.SetOption(highs, "simplex_dual_edge_weight_strategy", 1));
    }

    /// <summary>HiGHS's own numbers for its ways to scale a matrix.</summary>
    private enum Scaling
    {
        None = 0,
        Equilibration = 2,
        LargestEntry = 4,
    }

    /// <summary>
    /// Takes a copy of the program. The basis survives changes of bounds and objective, and new rows.
    /// </summary>
    public void Load(MathProgram program)
    {
        int rowCount = HighsApi.GetRowCount(highs);
        if (Extends(program, rowCount))
        {
            SetColumns(program.Columns);
            SetRows(program.Rows[..rowCount]);
            if (program.Rows.Length == rowCount)
                return;
            highs.Append(program, rowCount, program.Entries[matrix.Length..]);
        }
        else
        {
            highs.Pass(program);
            objective = Array.ConvertAll(program.Columns.ToArray(), column => column.Objective);
        }
        matrix = program.Entries.ToArray();
    }

    /// <summary>Replaces the bounds and the objective coefficient of every column.</summary>
    public void SetColumns(ReadOnlySpan<Column> columns)
    {
        double[] lower = new double[columns.Length];
        double[] upper = new double[columns.Length];
        for (int j = 0; j < columns.Length; j++)
            (lower[j], upper[j], objective[j], _) = columns[j];
        SetObjective(1);
        Check(HighsApi.ChangeColumnBounds(highs, 0, columns.Length - 1, lower, upper));
    }

    /// <summary>Replaces the bounds of the first rows.</summary>
    public void SetRows(ReadOnlySpan<Row> rows)
    {
        if (rows.IsEmpty)
            return;
        double[] lower = new double[rows.Length];
        double[] upper = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            (lower[i], upper[i], _) = rows[i];
        Check(HighsApi.ChangeRowBounds(highs, 0, rows.Length - 1, lower, upper));
    }

    /// <summary>
    /// A warm start can end in an ill-conditioned basis, so only an optimum is taken from one. Anything else is tried
    /// again from cold, under other scalings, and last with a smaller objective.
    /// </summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Solution Solve()
    {
        SolveStatus status = Run();
        if (status != SolveStatus.Optimal)
            status = SolveFromCold();
        if (status == SolveStatus.Optimal)
            return highs.Read(status);
        double largest = objective.Select(Math.Abs).DefaultIfEmpty().Max();
        return status != SolveStatus.Infeasible && largest > LargestSafeObjective
            ? SolveScaled(Math.ScaleB(1, Math.ILogB(largest / LargestSafeObjective) + 1))
            : Solution.None(status);
    }

    public void Dispose()
    {
        highs.Dispose();
        interruption?.Dispose();
    }

    private bool Extends(MathProgram program, int rowCount)
    {
        bool hasSameShape = program.Columns.Length == objective.Length && program.Rows.Length >= rowCount;
        if (matrix.Length == 0 || !hasSameShape || !program.Entries.StartsWith(matrix))
            return false;
        foreach (Entry entry in program.Entries[matrix.Length..])
        {
            if (entry.Row < rowCount)
                return false;
        }
        return true;
    }

    private SolveStatus Run()
    {
        SolveStatus status = highs.Run();
        cancellation.ThrowIfCancellationRequested();
        return status;
    }

    private SolveStatus SolveFromCold()
    {
        SolveStatus status = SolveStatus.Failed;
        foreach (Attempt attempt in Retries)
        {
            Check(HighsApi.ClearSolver(highs));
            Configure(attempt);
            status = Run();
            if (status != SolveStatus.Failed)
                break;
        }
        Configure(Usual);
        return status;
    }

    private Solution SolveScaled(double divisor)
    {
        SetObjective(1 / divisor);
        SolveStatus status = SolveFromCold();
        Solution solution = status == SolveStatus.Optimal ? highs.Read(status) : Solution.None(status);
        SetObjective(1);
        return solution with
        {
            Objective = divisor * solution.Objective,
            RowDuals = Array.ConvertAll(solution.RowDuals, dual => divisor * dual),
            ColumnDuals = Array.ConvertAll(solution.ColumnDuals, dual => divisor * dual),
        };
    }

    private void SetObjective(double factor) =>
        Check(HighsApi.ChangeCosts(highs, 0, objective.Length - 1, Array.ConvertAll(objective, cost => factor * cost)));

    private void Configure(Attempt attempt)
    {
        Check(HighsApi.SetOption(highs, "solver", attempt.Algorithm));
        Check(HighsApi.SetOption(highs, "presolve", attempt.Presolve));
        Check(HighsApi.SetOption(highs, "simplex_scale_strategy", (int)attempt.Scaling));
    }

    private sealed record Attempt(string Algorithm, string Presolve, Scaling Scaling);
}
