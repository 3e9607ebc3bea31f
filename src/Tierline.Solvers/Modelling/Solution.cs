namespace Tierline.Solvers.Modelling;

/// <summary>
/// The outcome of a continuous solve. The numbers mean something only when <see cref="IsSolved"/>, except as noted.
/// </summary>
/// <param name="Status">How the solve ended.</param>
/// <param name="Objective">The maximum.</param>
/// <param name="Values">The columns; from the conic solver, a direction of endless gain when unbounded.</param>
/// <param name="RowDuals">
/// Gain per unit rise of each row's bounds; from the conic solver, a Farkas certificate when infeasible.
/// </param>
/// <param name="ColumnDuals">The same for each column's bounds.</param>
internal sealed record Solution(
    SolveStatus Status,
    double Objective,
    double[] Values,
    double[] RowDuals,
    double[] ColumnDuals
)
{
    public bool IsSolved => Status is SolveStatus.Optimal or SolveStatus.AlmostOptimal;

    /// <summary>For a solve that found no optimum.</summary>
    public static Solution None(SolveStatus status) => new(status, double.NaN, [], [], []);

    /// <summary>This solution, or an exception that names <paramref name="problem"/> if there is none.</summary>
    public Solution OrThrow(string problem) =>
        IsSolved ? this : throw new SolverException($"The solver ended with status {Status} on {problem}.");
}

/// <summary>The outcome of a mixed-integer solve.</summary>
/// <param name="Status">How the solve ended.</param>
/// <param name="Values">The best point found, if any.</param>
/// <param name="Objective">The objective at that point.</param>
/// <param name="Bound">No point does better than this.</param>
internal sealed record IntegerSolution(SolveStatus Status, double[]? Values, double Objective, double Bound);
