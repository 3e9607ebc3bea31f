using Tierline.Solvers;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Tests.Solvers;

public sealed class LinearSolverTests
{
    [Fact]
    public void DualsAreGainsPerUnitOfBoundInBothSolvers()
    {
        using var highs = new LinearSolver();
        highs.Load(Knapsack(4));
        foreach (Solution solution in new[] { highs.Solve(), new ConicSolver().Solve(Knapsack(4)) })
        {
            Near.Equal([3, 1, 0], solution.Values, 1e-7);
            Near.Equal([2], solution.RowDuals, 1e-7);
            Near.Equal([3, 0, -1], solution.ColumnDuals, 1e-7);
        }
    }

    [Fact]
    public void ReportsEachChangeOfStatusAcrossWarmSolves()
    {
        using var highs = new LinearSolver();
        foreach (
            (double room, SolveStatus status, double best) in new[]
            {
                (4.0, SolveStatus.Optimal, 17.0),
                (-1, SolveStatus.Infeasible, double.NaN),
                (2, SolveStatus.Optimal, 10),
            }
        )
        {
            highs.Load(Knapsack(room));
            Solution solution = highs.Solve();
            Assert.Equal((status, best), (solution.Status, solution.Objective));
        }
    }

    [Fact]
    public void TheMechanicalDualHoldsAProgramAtItsOptimum()
    {
        MathProgram program = Knapsack(4);
        var dual = new DualProgram(program, default, new ProgramPart(int.MaxValue, int.MaxValue, 0, 0), 1);
        dual.AddStrongDuality(_ => 0);
        // Even an objective that pulls the other way cannot leave the optimum.
        foreach (ref Column column in program.Columns)
            column.Objective = -column.Objective;
        using var highs = new LinearSolver();
        highs.Load(program);
        Solution solution = highs.Solve().OrThrow("a test");
        Near.Equal([3, 1, 0, 2], [.. solution.Values[..3], solution.Values[dual.OfRow(0)]], 1e-7);
    }

    /// <summary>Neighbours in a ring of odd length share a limit of 1, so each takes a half.</summary>
    [Fact]
    public void ALargeProgramIsSolvedFromColdAndThenWarm()
    {
        const int length = 8001;
        MathProgram Ring(double least)
        {
            var program = new MathProgram();
            int[] columns = [.. Enumerable.Range(0, length).Select(_ => program.AddColumn(default, least, 1, 1))];
            foreach (int column in columns)
                program.AddRow(default, -Infinity, 1, new Term(column, 1), new Term((column + 1) % length, 1));
            return program;
        }

        using var highs = new LinearSolver();
        foreach (double least in (double[])[0, 0.25])
        {
            highs.Load(Ring(least));
            Solution solution = highs.Solve().OrThrow("a ring");
            Near.Equal(Enumerable.Repeat(0.5, length), solution.Values, 1e-9);
            Near.Equal(Enumerable.Repeat(0.5, length), solution.RowDuals, 1e-9);
        }
        using var cold = new LinearSolver();
        cold.Load(Ring(0.6));
        Assert.Equal(SolveStatus.Infeasible, cold.Solve().Status);
    }

    private static MathProgram Knapsack(double room)
    {
        var program = new MathProgram();
        program.AddRow(
            default,
            -Infinity,
            room,
            [.. new[] { 5, 2, 1 }.Select(gain => new Term(program.AddColumn(default, 0, 3, gain), 1))]
        );
        return program;
    }
}
