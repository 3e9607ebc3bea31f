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

    private readonly HighsHandle highs = Open();
    private readonly bool isScaled;
    private Entry[]? matrix;

    /// <summary>
    /// A caller that scales its own rows, and adds some at every solve, is spared HiGHS's scaling and perturbation each
    /// time.
    /// </summary>
    public LinearSolver(bool isScaled = false)
    {
        Check(HighsApi.SetOption(highs, "primal_feasibility_tolerance", Tolerance));
        Check(HighsApi.SetOption(highs, "dual_feasibility_tolerance", Tolerance));
        // Steepest-edge weights take longer to set up than a warm re-solve takes with Devex.
        Check(HighsApi.SetOption(highs, "simplex_dual_edge_weight_strategy", 1));
        this.isScaled = isScaled;
        SetSafeguards(!isScaled);
    }

    public int RowCount => HighsApi.GetRowCount(highs);

    /// <summary>
    /// Takes a copy of the program. The basis survives if only bounds and objective differ from the last one.
    /// </summary>
    public void Load(MathProgram program)
    {
        if (
            matrix is not null
            && program.Rows.Length == RowCount
            && program.Columns.Length == HighsApi.GetColumnCount(highs)
            && program.Entries.SequenceEqual(matrix)
        )
        {
            SetColumns(program.Columns);
            SetRows(0, program.Rows);
            return;
        }
        highs.Pass(program);
        matrix = program.Entries.ToArray();
    }

    /// <summary>Replaces the bounds and the objective coefficient of every column.</summary>
    public void SetColumns(ReadOnlySpan<Column> columns)
    {
        int count = columns.Length;
        double[] lower = new double[count],
            upper = new double[count],
            objective = new double[count];
        for (int j = 0; j < count; j++)
            (lower[j], upper[j], objective[j], _) = columns[j];
        Check(HighsApi.ChangeCosts(highs, 0, count - 1, objective));
        SetBounds(0, lower, upper);
    }

    public void SetBounds(int firstColumn, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) =>
        Check(HighsApi.ChangeColumnBounds(highs, firstColumn, firstColumn + lower.Length - 1, lower, upper));

    public void SetRows(int firstRow, ReadOnlySpan<Row> rows)
    {
        if (rows.IsEmpty)
            return;
        double[] lower = new double[rows.Length],
            upper = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            (lower[i], upper[i], _) = rows[i];
        Check(HighsApi.ChangeRowBounds(highs, firstRow, firstRow + rows.Length - 1, lower, upper));
    }

    public void SetCoefficient(int row, int column, double value)
    {
        matrix = null;
        Check(HighsApi.ChangeCoefficient(highs, row, column, value));
    }

    /// <summary>Appends rows of the form terms ≤ upper.</summary>
    public void AddRows(IReadOnlyList<(Term[] Terms, double Upper)> rows)
    {
        matrix = null;
        int[] start = new int[rows.Count + 1];
        for (int i = 0; i < rows.Count; i++)
            start[i + 1] = start[i] + rows[i].Terms.Length;
        Term[] terms = [.. rows.SelectMany(row => row.Terms)];
        int status = HighsApi.AddRows(
            highs,
            rows.Count,
            [.. rows.Select(_ => -MathProgram.Infinity)],
            [.. rows.Select(row => row.Upper)],
            terms.Length,
            start,
            Array.ConvertAll(terms, t => t.Column),
            Array.ConvertAll(terms, t => t.Coefficient)
        );
        Check(status, "new rows");
    }

    /// <summary>Deletes rows, given in rising order; those after them move up.</summary>
    public void DeleteRows(ReadOnlySpan<int> rows)
    {
        matrix = null;
        Check(HighsApi.DeleteRows(highs, rows.Length, rows));
    }

    /// <summary>The statuses of the columns and then the rows, after a solve that was optimal.</summary>
    public BasisStatus[] GetBasis()
    {
        int columns = HighsApi.GetColumnCount(highs);
        var basis = new BasisStatus[columns + RowCount];
        Check(HighsApi.GetBasis(highs, basis.AsSpan(0, columns), basis.AsSpan(columns)));
        return basis;
    }

    /// <summary>
    /// Starts the next solve from a basis. It is only a hint, so one that HiGHS turns down does no harm.
    /// </summary>
    public void SetBasis(BasisStatus[] basis)
    {
        int columns = HighsApi.GetColumnCount(highs);
        _ = HighsApi.SetBasis(highs, basis.AsSpan(0, columns), basis.AsSpan(columns, RowCount));
    }

    public Solution Solve()
    {
        SolveStatus status = highs.Run();
        if (status == SolveStatus.Failed || (isScaled && status != SolveStatus.Optimal))
            status = SolveAfresh("simplex");
        if (status == SolveStatus.Failed)
            status = SolveAfresh("ipm");
        if (status != SolveStatus.Optimal)
            return new Solution(status, double.NaN, [], [], []);

        int columns = HighsApi.GetColumnCount(highs);
        double[] values = new double[columns],
            columnDuals = new double[columns],
            rowDuals = new double[RowCount];
        Check(HighsApi.GetSolution(highs, values, columnDuals, default, rowDuals));
        return new Solution(status, HighsApi.GetObjectiveValue(highs), values, rowDuals, columnDuals);
    }

    public void Dispose() => highs.Dispose();

    /// <summary>HiGHS's own scaling and cost perturbation, at their defaults or off.</summary>
    private void SetSafeguards(bool areOn)
    {
        Check(HighsApi.SetOption(highs, "simplex_scale_strategy", areOn ? 2 : 0));
        Check(HighsApi.SetOption(highs, "dual_simplex_cost_perturbation_multiplier", areOn ? 1.0 : 0));
    }

    /// <summary>A warm start can end in an ill-conditioned basis that a cold start never meets.</summary>
    private SolveStatus SolveAfresh(string algorithm)
    {
        Check(HighsApi.ClearSolver(highs));
        Check(HighsApi.SetOption(highs, "solver", algorithm));
        SetSafeguards(true);
        SolveStatus status = highs.Run();
        SetSafeguards(!isScaled);
        Check(HighsApi.SetOption(highs, "solver", "choose"));
        return status;
    }
}
