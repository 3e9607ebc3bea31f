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

    /// <summary>A point is refined if a row is off by more than this, and by more than rounding explains.</summary>
    private const double LargestResidual = 100 * Tolerance;

    /// <summary>What rounding may leave in a row, as a share of the size of its terms.</summary>
    private const double RowRounding = 1e-13;

    /// <summary>
    /// A larger program gets its first basis by the interior-point method. On meshed grids that stores couple over a
    /// day, the simplex method takes up to nine times as long.
    /// </summary>
    private const int MostRowsForColdSimplex = 8000;

    private static readonly Attempt InteriorPoint = new("ipm", "choose", Scaling.Equilibration);

    /// <summary>What is tried from a cold start, in turn, when a solve fails.</summary>
    private static readonly Attempt[] Retries =
    [
        new("simplex", "choose", Scaling.Equilibration),
        new("simplex", "off", Scaling.LargestEntry),
        InteriorPoint,
        new("simplex", "off", Scaling.None),
    ];

    private static readonly Attempt Usual = new("choose", "choose", Scaling.Equilibration);

    private readonly HighsHandle highs = Open();
    private readonly Interruption? interruption;
    private readonly CancellationToken cancellation;
    private bool hasBasis;
    private Entry[] matrix = [];
    private double[] objective = [];
    private Column[] heldColumns = [];
    private Row[] heldRows = [];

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
        heldColumns = program.Columns.ToArray();
        heldRows = program.Rows.ToArray();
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
            hasBasis = false;
            objective = Array.ConvertAll(program.Columns.ToArray(), column => column.Objective);
        }
        matrix = program.Entries.ToArray();
    }

    /// <summary>Replaces the bounds and the objective coefficient of every column.</summary>
    public void SetColumns(ReadOnlySpan<Column> columns)
    {
        columns.CopyTo(heldColumns);
        for (int j = 0; j < columns.Length; j++)
            objective[j] = columns[j].Objective;
        SetObjective(1);
        PassColumnBounds(origin: new double[columns.Length]);
    }

    /// <summary>Replaces the bounds of the first rows.</summary>
    public void SetRows(ReadOnlySpan<Row> rows)
    {
        rows.CopyTo(heldRows);
        PassRowBounds(origin: new double[rows.Length]);
    }

    /// <summary>
    /// A warm start can end in an ill-conditioned basis, so only an optimum is taken from one. Anything else is tried
    /// again from cold, under other scalings, and last with a smaller objective.
    /// </summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public Solution Solve()
    {
        SolveStatus status = hasBasis || heldRows.Length <= MostRowsForColdSimplex ? Run() : Run(InteriorPoint);
        hasBasis = true;
        if (status != SolveStatus.Optimal)
            status = SolveFromCold();
        if (status == SolveStatus.Optimal)
            return Refine(highs.Read(status));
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

    /// <summary>
    /// HiGHS does not multiply its point out, and on a large grid its factors can leave a row off by 1e-5. The same
    /// program, measured from that point, has a tiny answer with a far tinier error: one step of iterative refinement.
    /// </summary>
    private Solution Refine(Solution first)
    {
        double[] activities = new double[heldRows.Length];
        if (MeetsRows(first, activities))
            return first;
        PassColumnBounds(first.Values);
        PassRowBounds(activities);
        SolveStatus status = Run();
        Solution? step = status == SolveStatus.Optimal ? highs.Read(status) : null;
        PassColumnBounds(origin: new double[heldColumns.Length]);
        PassRowBounds(origin: new double[heldRows.Length]);
        if (step is null)
            return first;
        return step with
        {
            Objective = first.Objective + step.Objective,
            Values = [.. first.Values.Zip(step.Values, (value, change) => value + change)],
        };
    }

    /// <summary>
    /// A row with a price must be on a bound. Also adds each row's terms to <paramref name="activities"/>.
    /// </summary>
    private bool MeetsRows(Solution solution, double[] activities)
    {
        double[] sizes = new double[activities.Length];
        foreach (Entry entry in matrix)
        {
            double term = entry.Value * solution.Values[entry.Column];
            activities[entry.Row] += term;
            sizes[entry.Row] += Math.Abs(term);
        }
        for (int i = 0; i < activities.Length; i++)
        {
            double excess = Math.Max(heldRows[i].Lower - activities[i], activities[i] - heldRows[i].Upper);
            double residual = solution.RowDuals[i] == 0 ? excess : Math.Abs(excess);
            if (residual > LargestResidual + (RowRounding * sizes[i]))
                return false;
        }
        return true;
    }

    /// <summary>Gives HiGHS the bounds of the first columns, each measured from its origin.</summary>
    private void PassColumnBounds(double[] origin)
    {
        double[] lower = new double[origin.Length];
        double[] upper = new double[origin.Length];
        for (int j = 0; j < origin.Length; j++)
        {
            lower[j] = heldColumns[j].Lower - origin[j];
            upper[j] = heldColumns[j].Upper - origin[j];
        }
        Check(HighsApi.ChangeColumnBounds(highs, 0, origin.Length - 1, lower, upper));
    }

    /// <summary>The same for the first rows.</summary>
    private void PassRowBounds(double[] origin)
    {
        if (origin.Length == 0)
            return;
        double[] lower = new double[origin.Length];
        double[] upper = new double[origin.Length];
        for (int i = 0; i < origin.Length; i++)
        {
            lower[i] = heldRows[i].Lower - origin[i];
            upper[i] = heldRows[i].Upper - origin[i];
        }
        Check(HighsApi.ChangeRowBounds(highs, 0, origin.Length - 1, lower, upper));
    }

    private SolveStatus Run()
    {
        SolveStatus status = highs.Run();
        cancellation.ThrowIfCancellationRequested();
        return status;
    }

    private SolveStatus Run(Attempt attempt)
    {
        Configure(attempt);
        SolveStatus status = highs.Run();
        Configure(Usual);
        cancellation.ThrowIfCancellationRequested();
        return status;
    }

    private SolveStatus SolveFromCold()
    {
        SolveStatus status = SolveStatus.Failed;
        foreach (Attempt attempt in Retries)
        {
            Check(HighsApi.ClearSolver(highs));
            status = Run(attempt);
            if (status != SolveStatus.Failed)
                break;
        }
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
