using System.Runtime.CompilerServices;
using Tierline.Solvers.Sparse;
using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>LDL factors of four quasi-definite matrices of one pattern.</summary>
internal sealed unsafe class LaneFactors
{
    /// <summary>A pivot this small, or of the wrong sign, is rounding error.</summary>
    private const double LeastPivot = 1e-14;

    /// <summary>Replaces such a pivot. Iterative refinement makes up for it.</summary>
    private const double RescuePivot = 1e-7;

    private readonly EliminationPlan plan;
    private readonly int negativePivots;

    /// <summary>For each entry of L. The columns are too short for a loop of their own to pay.</summary>
    private readonly Place[] places;

    /// <summary>
    /// The first <paramref name="negativePivots"/> nodes have negative pivots, and the rest positive.
    /// </summary>
    public LaneFactors(EliminationPlan plan, int negativePivots, LaneMemory memory)
    {
        this.plan = plan;
        this.negativePivots = negativePivots;
        Values = memory.Allocate(plan.SlotCount);
        places = new Place[plan.Node.Length];
        for (int step = 0; step < plan.Size; step++)
        {
            for (int k = plan.Start[step]; k < plan.Start[step + 1]; k++)
                places[k] = new Place((uint)(plan.Node[k] * sizeof(Lanes)), (uint)(plan.Order[step] * sizeof(Lanes)));
        }
    }

    /// <summary>The matrix by the plan's slots before <see cref="Factor"/>; L and the inverse of D after it.</summary>
    public Lanes* Values { get; }

    public Lanes* Diagonal => Values + plan.Node.Length;

    public void Factor()
    {
        Lanes* values = Values;
        Lanes* diagonal = Diagonal;
        nint size = plan.Size;
        nint negative = negativePivots;
        fixed (
            int* order = plan.Order,
                start = plan.Start,
                firstTarget = plan.Target
        )
        {
            int* target = firstTarget;
            for (nint step = 0; step < size; step++)
            {
                nint node = order[step];
                Lanes sign = node < negative ? All(-1) : Lanes.One;
                Lanes pivot = Select(Above(diagonal[node] * sign, All(LeastPivot)), diagonal[node], sign * RescuePivot);
                Lanes inverse = Lanes.One / pivot;
                diagonal[node] = inverse;

                Lanes* first = values + start[step];
                Lanes* end = values + start[step + 1];
                for (Lanes* i = first; i < end; i++)
                {
                    Lanes entry = *i;
                    *i = entry * inverse;
                    for (Lanes* j = first; j <= i; j++)
                        Subtract(values + *target++, entry, *j);
                }
            }
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Lanes* x)
    {
        fixed (Place* first = places)
        {
            Place* end = first + places.Length;
            Lanes* value = Values;
            for (Place* at = first; at < end; at++, value++)
                Subtract(Shift(x, at->Row), *value, *Shift(x, at->Column));
            Multiply(x, Diagonal, plan.Size);
            for (Place* at = end - 1; at >= first; at--)
                Subtract(Shift(x, at->Column), *--value, *Shift(x, at->Row));
        }
    }

    /// <summary>The same for two, in little more time than one.</summary>
    public void Solve(Lanes* x, Lanes* y)
    {
        fixed (Place* first = places)
        {
            Place* end = first + places.Length;
            Lanes* value = Values;
            for (Place* at = first; at < end; at++, value++)
                SubtractInBoth(x, y, at->Row, *value, at->Column);
            Multiply(x, Diagonal, plan.Size);
            Multiply(y, Diagonal, plan.Size);
            for (Place* at = end - 1; at >= first; at--)
                SubtractInBoth(x, y, at->Column, *--value, at->Row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractInBoth(Lanes* x, Lanes* y, nuint to, Lanes factor, nuint from)
    {
        Subtract(Shift(x, to), factor, *Shift(x, from));
        Subtract(Shift(y, to), factor, *Shift(y, from));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes* Shift(Lanes* vector, nuint bytes) => (Lanes*)((byte*)vector + bytes);

    /// <summary>How many bytes into a vector an entry's row and column lie.</summary>
    private readonly record struct Place(uint Row, uint Column);
}
