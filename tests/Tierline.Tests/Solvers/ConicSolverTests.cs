using Tierline.Solvers;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Tests.Solvers;

public sealed class ConicSolverTests
{
    private static readonly ConicSolver Solver = new();

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e6, 1e-5)]
    [InlineData(1e-6, 1e7)]
    public void MaximisesALinearFunctionOverADisc(double radius, double gain)
    {
        Solution solution = Solver.Solve(Disc(radius, 3 * gain, 4 * gain));
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Near.Equal(5, solution.Objective / (radius * gain), 1e-8);
        Near.Equal([0.6, 0.8], solution.Values.Select(value => value / radius), 1e-6);
        // The first member is the radius less the row's bound, so raising that bound shrinks the disc.
        Near.Equal(-5, solution.RowDuals[0] / gain, 1e-6);
    }

    [Fact]
    public void FindsTheFermatPointOfATriangle()
    {
        var program = new MathProgram();
        int[] point =
        [
            program.AddColumn(default, -Infinity, Infinity),
            program.AddColumn(default, -Infinity, Infinity),
        ];
        foreach (double[] corner in new[] { new[] { 0.0, 0 }, [1, 0], [0.5, Math.Sqrt(0.75)] })
        {
            int cone = program.AddCone(default, 3);
            program.AddTerm(cone, program.AddColumn(default, -Infinity, Infinity, -1), 1);
            foreach (int axis in point)
            {
                program.AddTerm(cone + 1 + axis, axis, 1);
                program.AddConstant(cone + 1 + axis, -corner[axis]);
            }
        }
        Near.Equal(-Math.Sqrt(3), Solver.Solve(program).OrThrow("a test").Objective, 1e-9);
    }

    [Fact]
    public void ProvesInfeasibilityWithACertificate()
    {
        MathProgram program = Disc(1, 1, 1);
        int row = program.AddRow(default, 3, Infinity, new Term(0, 1), new Term(1, 1));
        Solution solution = Solver.Solve(program);
        Assert.Equal(SolveStatus.Infeasible, solution.Status);

        // The duals cancel every column, lie in their cones, and yet add the bounds up to less than nothing.
        double[] y = Array.ConvertAll(solution.RowDuals, dual => dual / Math.Abs(solution.RowDuals[row]));
        Near.Equal([0, 0], [y[1] + y[row], y[2] + y[row]], 1e-7);
        Assert.True(y[row] < 0 && -y[0] >= double.Hypot(y[1], y[2]) - 1e-7);
        Assert.True((y[0] * -1) + (y[row] * 3) < -1e-3);
    }

    [Fact]
    public void ProvesUnboundednessWithARay()
    {
        var program = new MathProgram();
        int cone = program.AddCone(default, 2);
        program.AddTerm(cone, program.AddColumn(default, -Infinity, Infinity, -1), 1);
        program.AddTerm(cone + 1, program.AddColumn(default, -Infinity, Infinity, 2), 1);
        Solution solution = Solver.Solve(program);
        Assert.Equal(SolveStatus.Unbounded, solution.Status);
        Assert.True(solution.Objective > 0 && solution.Values[0] >= Math.Abs(solution.Values[1]) * (1 - 1e-8));
    }

    [Fact]
    public void SolvesADegenerateProgramAtTheConesTip()
    {
        var program = new MathProgram();
        int cone = program.AddCone(default, 3),
            unused = program.AddColumn(default, 0, 1),
            pinned = program.AddColumn(default, 2, 2, 1);
        for (int member = 0; member < 3; member++)
            program.AddTerm(cone + member, program.AddColumn(default, -Infinity, Infinity, member == 0 ? -1 : 0), 1);
        for (int copy = 1; copy <= 3; copy++)
            program.AddRow(default, 0, 0, new Term(3, copy), new Term(4, -copy));
        Solution solution = Solver.Solve(program).OrThrow("a test");
        Near.Equal(2, solution.Objective, 1e-7);
        Near.Equal(1, solution.ColumnDuals[pinned], 1e-7);
        Assert.InRange(solution.Values[unused], 0, 1);
    }

    [Fact]
    public void DoesNotCallAProgramWithBadNumbersSolved() =>
        Assert.Equal(SolveStatus.Failed, Solver.Solve(Disc(1, double.NaN, 1)).Status);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void AgreesWithHighsOnRandomLinearPrograms(int decades)
    {
        using var highs = new LinearSolver();
        HashSet<SolveStatus> seen = [];
        foreach (int seed in Enumerable.Range(0, 150))
        {
            highs.Load(RandomLinear(seed, 0));
            (Solution expected, Solution ours) = (highs.Solve(), Solver.Solve(RandomLinear(seed, decades)));
            seen.Add(expected.Status);
            Assert.True(
                expected.IsSolved ? ours.IsSolved : expected.Status == ours.Status,
                $"Seed {seed}: {ours.Status}, and HiGHS {expected.Status}."
            );
            if (expected.IsSolved)
                Near.Equal(
                    expected.Objective,
                    ours.Objective,
                    1e-6 * Math.Max(1, Math.Abs(expected.Objective)),
                    $"Seed {seed}'s optimum"
                );
        }
        Assert.Equal([SolveStatus.Optimal, SolveStatus.Infeasible], seen.Order());
    }

    [Fact]
    public void GivesTheSameBitsAloneAsInCompany()
    {
        MathProgram[] programs =
        [
            Disc(1, 3, 4),
            Disc(1e4, -1, 1e-3),
            Disc(1, double.NaN, 0),
            Disc(-1, 1, 1),
            Disc(2, 0, 1),
        ];
        Solution[] together = Solver.Solve(programs);
        Assert.Equal(
            [SolveStatus.Optimal, SolveStatus.Optimal, SolveStatus.Failed, SolveStatus.Infeasible, SolveStatus.Optimal],
            together.Select(solution => solution.Status)
        );
        Assert.All(programs.Zip(together), pair => Assert.Equal(Solver.Solve(pair.First).Values, pair.Second.Values));
    }

    [Fact]
    public void AllocatesNothingWhileSolving()
    {
        MathProgram[] programs = [Disc(1, 3, 4)];
        var method = new InteriorPoint(new ConicPattern(programs[0]));
        method.Solve(programs);
        long before = GC.GetAllocatedBytesForCurrentThread();
        method.Solve(programs);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static MathProgram Disc(double radius, params double[] gains)
    {
        var program = new MathProgram();
        int cone = program.AddCone(default, 3);
        program.AddConstant(cone, radius);
        foreach ((int axis, double gain) in gains.Index())
            program.AddTerm(cone + 1 + axis, program.AddColumn(default, -Infinity, Infinity, gain), 1);
        return program;
    }

    /// <summary>
    /// The same program for a seed, with its rows and columns in units that differ by up to that many decades either
    /// way.
    /// </summary>
    private static MathProgram RandomLinear(int seed, int decades)
    {
        PortableRandom random = new((ulong)seed),
            units = new((ulong)seed + 999);
        double Unit() => Math.Pow(10, decades * ((2 * units.Uniform()) - 1));
        var program = new MathProgram();
        double[] scale = [.. Enumerable.Range(0, 12).Select(_ => Unit())];
        foreach (double unit in scale)
            program.AddColumn(default, -random.Uniform() / unit, 3 * random.Uniform() / unit, random.Normal() * unit);
        for (int i = 0; i < 8; i++)
        {
            (double unit, double lower) = (Unit(), random.Normal());
            Term[] terms =
            [
                .. scale
                    .Select((size, j) => new Term(j, random.Normal() * size * unit))
                    .Where(term => term.Column == i || random.Uniform() < 0.4),
            ];
            program.AddRow(
                default,
                lower * unit,
                (i % 3) switch
                {
                    0 => lower,
                    1 => lower + 1,
                    _ => Infinity,
                } * unit,
                terms
            );
        }
        return program;
    }
}
