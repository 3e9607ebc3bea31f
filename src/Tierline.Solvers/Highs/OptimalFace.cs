using Tierline.Solvers.Modelling;

namespace Tierline.Solvers.Highs;

/// <summary>
/// Breaks ties among the optima of a solved linear program by changing bounds alone,
/// so that each tie-break starts from the optimal basis and needs no tolerance on the objective.
/// </summary>
internal static class OptimalFace
{
    /// <summary>A value this close to a bound is on it. Two orders above the solver's own tolerance.</summary>
    public const double OnBound = 100 * LinearSolver.Tolerance;

    /// <summary>
    /// Of the primal optima, one that maximises <paramref name="objective"/>. They are the feasible points
    /// that stay on every bound whose dual exceeds <paramref name="tieTolerance"/>.
    /// </summary>
    public static Solution BestPrimal(
        LinearSolver solver,
        MathProgram program,
        Solution optimum,
        IEnumerable<Term> objective,
        double tieTolerance
    )
    {
        Column[] columns = program.Columns.ToArray();
        for (int j = 0; j < columns.Length; j++)
        {
            (double lower, double upper) = Pin(
                columns[j].Lower,
                columns[j].Upper,
                optimum.ColumnDuals[j],
                tieTolerance
            );
            columns[j] = new Column(lower, upper, 0, IsInteger: false);
        }
        foreach (Term term in objective)
            columns[term.Column].Objective = term.Coefficient;

        Row[] rows = program.Rows.ToArray();
        for (int i = 0; i < rows.Length; i++)
            (rows[i].Lower, rows[i].Upper) = Pin(rows[i].Lower, rows[i].Upper, optimum.RowDuals[i], tieTolerance);
        solver.SetColumns(columns);
        solver.SetRows(rows);
        return solver.Solve();
    }

    /// <summary>
    /// The program whose duals are those optimal duals that maximise the sum of <paramref name="rowWeights"/> x row
    /// duals: it prices a small step from the optimum, in which only the active bounds hold. It is infeasible when that
    /// sum has no maximum.
    /// </summary>
    public static MathProgram BestDualProgram(
        MathProgram program,
        Solution optimum,
        IEnumerable<(int Row, double Weight)> rowWeights
    )
    {
        var step = new MathProgram();
        step.Reserve(program.Columns.Length, program.Rows.Length, program.Entries.Length);
        for (int j = 0; j < program.Columns.Length; j++)
        {
            Column column = program.Columns[j];
            (double lower, double upper) = Directions(column.Lower, column.Upper, optimum.Values[j]);
            step.AddColumn(default, lower, upper, column.Objective);
        }

        double[] activity = program.Activities(optimum.Values);
        foreach (Entry entry in program.Entries)
            step.AddTerm(entry.Row, entry.Column, entry.Value);
        for (int i = 0; i < activity.Length; i++)
        {
            (double lower, double upper) = Directions(program.Rows[i].Lower, program.Rows[i].Upper, activity[i]);
            step.AddRow(default, lower, upper);
        }
        foreach ((int row, double weight) in rowWeights)
            step.AddConstant(row, weight);
        return step;
    }

    /// <summary>
    /// Whether as many columns and rows are off their bounds as a basis holds, which fixes the duals.
    /// </summary>
    public static bool HasOneDual(MathProgram program, Solution optimum)
    {
        double[] activities = program.Activities(optimum.Values);
        int inside = 0;
        for (int j = 0; j < program.Columns.Length; j++)
            inside += IsInside(program.Columns[j].Lower, program.Columns[j].Upper, optimum.Values[j]) ? 1 : 0;
        for (int i = 0; i < activities.Length; i++)
            inside += IsInside(program.Rows[i].Lower, program.Rows[i].Upper, activities[i]) ? 1 : 0;
        return inside == activities.Length;
    }

    /// <summary>A free column at zero may be resting there, so it does not count.</summary>
    private static bool IsInside(double lower, double upper, double value) =>
        value > lower + OnBound
        && value < upper - OnBound
        && (value != 0 || double.IsFinite(lower) || double.IsFinite(upper));

    private static (double Lower, double Upper) Pin(double lower, double upper, double dual, double tolerance) =>
        dual > tolerance && double.IsFinite(upper) ? (upper, upper)
        : dual < -tolerance && double.IsFinite(lower) ? (lower, lower)
        : (lower, upper);

    private static (double Lower, double Upper) Directions(double lower, double upper, double value) =>
        (
            lower == upper || value <= lower + OnBound ? 0 : -MathProgram.Infinity,
            lower == upper || value >= upper - OnBound ? 0 : MathProgram.Infinity
        );
}
