using System.Runtime.Intrinsics;
using Tierline.Solvers.Sparse;
using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// LDL factors of four quasi-definite matrices of one pattern, whose first <paramref name="positivePivots"/> nodes have
/// positive pivots.
/// </summary>
internal sealed unsafe class LaneFactors(EliminationPlan plan, int positivePivots, LaneMemory memory)
{
    /// <summary>
    /// Replaces a pivot that rounding has given the wrong sign. Iterative refinement makes up for it.
    /// </summary>
    private const double RescuePivot = 1e-7;

    /// <summary>The matrix by the plan's slots before <see cref="Factor"/>; L and the inverse of D after it.</summary>
    public Lanes* Values { get; } = memory.Allocate(plan.SlotCount);

    public Lanes* Diagonal => Values + plan.Node.Length;

    public void Factor()
    {
        Lanes* values = Values,
            diagonal = Diagonal;
        nint size = plan.Size,
            positive = positivePivots;
        fixed (
            int* order = plan.Order,
                start = plan.Start,
                firstTarget = plan.Target
        )
        {
            int* target = firstTarget;
            for (nint step = 0; step < size; step++)
            {
                nint node = order[step],
                    first = start[step],
                    end = start[step + 1];
                Lanes sign = All(node < positive ? 1 : -1),
                    pivot = diagonal[node];
                pivot = Select(Vector256.GreaterThan(pivot * sign, All(1e-14)), pivot, sign * RescuePivot);
                Lanes inverse = diagonal[node] = Lanes.One / pivot;
                for (nint i = first; i < end; i++)
                {
                    Lanes entry = values[i];
                    values[i] = entry * inverse;
                    for (nint j = first; j <= i; j++)
                        values[*target++] -= entry * values[j];
                }
            }
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Lanes* x)
    {
        Lanes* values = Values,
            diagonal = Diagonal;
        fixed (
            int* order = plan.Order,
                start = plan.Start,
                row = plan.Node
        )
        {
            nint k = 0,
                size = plan.Size;
            for (nint step = 0; step < size; step++)
            {
                Lanes value = x[order[step]];
                for (nint end = start[step + 1]; k < end; k++)
                    x[row[k]] -= values[k] * value;
            }
            for (nint step = size - 1; step >= 0; step--)
            {
                nint node = order[step];
                Lanes value = x[node] * diagonal[node];
                for (nint first = start[step]; k > first; k--)
                    value -= values[k - 1] * x[row[k - 1]];
                x[node] = value;
            }
        }
    }
}
