using System.Collections.Concurrent;
using Tierline.Solvers.Modelling;

namespace Tierline.Solvers.Conic;

/// <summary>
/// Solves second-order cone programs, with duals or a certificate. Programs of one shape share an elimination order
/// and run four at a time in vector lanes; an answer is the same, to the bit, alone or in any company. Thread-safe.
/// </summary>
internal sealed class ConicSolver
{
    private readonly ConcurrentDictionary<(int Columns, int Rows, int Entries), List<Shape>> shapes = new();

    public Solution Solve(MathProgram program) => Solve([program])[0];

    public Solution[] Solve(IReadOnlyList<MathProgram> programs, CancellationToken cancellation = default)
    {
        var solutions = new Solution[programs.Count];
        foreach (IGrouping<Shape, int> group in Enumerable.Range(0, programs.Count).GroupBy(i => ShapeOf(programs[i])))
        {
            InteriorPoint method = group.Key.Idle.TryTake(out InteriorPoint? idle)
                ? idle
                : new InteriorPoint(group.Key.Pattern);
            foreach (int[] batch in group.Chunk(LaneMath.Width))
            {
                method.Solve(Array.ConvertAll(batch, i => programs[i]), cancellation);
                for (int lane = 0; lane < batch.Length; lane++)
                    solutions[batch[lane]] = method.Result(programs[batch[lane]], lane);
            }
            group.Key.Idle.Add(method);
        }
        return solutions;
    }

    private Shape ShapeOf(MathProgram program)
    {
        (int, int, int) size = (program.Columns.Length, program.Rows.Length, program.Entries.Length);
        List<Shape> alike = shapes.GetOrAdd(size, _ => []);
        lock (alike)
        {
            if (alike.Find(known => known.Pattern.Fits(program)) is { } found)
                return found;
            var shape = new Shape(new ConicPattern(program));
            alike.Add(shape);
            return shape;
        }
    }

    private sealed class Shape(ConicPattern pattern)
    {
        public ConicPattern Pattern => pattern;

        public ConcurrentBag<InteriorPoint> Idle { get; } = [];
    }
}
