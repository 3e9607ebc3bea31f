using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// The Newton system [0 A'; A -W²] [x; z] = [p; q]. Bound rows are folded into the top-left diagonal and cones are
/// rotated, which leaves a smaller matrix with two diagonal blocks; that is regularised, factored, and its solutions
/// refined.
/// </summary>
internal sealed unsafe class KktSystem
{
    /// <summary>
    /// Keeps every pivot away from zero in any order of elimination. About the square root of machine precision.
    /// </summary>
    private const double Regularisation = 1e-8;

    private const int MostRefinements = 8;

    private readonly ConicPattern pattern;
    private readonly StandardForm form;
    private readonly ConeScaling cones;
    private readonly LaneFactors factors;
    private readonly int columns,
        bounds,
        size;
    private readonly Lanes* rotated,
        diagonal,
        boundWeight,
        rightSide,
        solution,
        residual,
        correction;

    public KktSystem(ConicPattern pattern, StandardForm form, ConeScaling cones, LaneMemory memory)
    {
        (this.pattern, this.form, this.cones) = (pattern, form, cones);
        (columns, bounds, size) = (pattern.ColumnCount, pattern.BoundCount, pattern.Elimination.Size);
        factors = new LaneFactors(pattern.Elimination, columns, memory);
        rotated = memory.Allocate(pattern.ColumnOf.Length);
        diagonal = memory.Allocate(size);
        boundWeight = memory.Allocate(bounds);
        rightSide = memory.Allocate(size);
        solution = memory.Allocate(size);
        residual = memory.Allocate(size);
        correction = memory.Allocate(size);
    }

    /// <summary>Factors the system for the cones' current scaling.</summary>
    public void Factor()
    {
        int[] start = pattern.RowStart,
            columnOf = pattern.ColumnOf,
            slot = pattern.FactorSlot;
        Copy(form.A, rotated, columnOf.Length);
        for (int cone = 0; cone < pattern.ConeCount; cone++)
        {
            int first = start[pattern.ConeStart[cone]],
                width = start[pattern.ConeStart[cone] + 1] - first;
            for (int k = 0; k < width; k++)
                cones.Rotate(cone, rotated + first + k, width);
        }

        Lanes* squared = cones.Eigenvalues,
            values = factors.Values,
            pivots = factors.Diagonal;
        Clear(diagonal, columns);
        for (int i = 0; i < bounds; i++)
        {
            boundWeight[i] = Lanes.One / squared[i];
            diagonal[columnOf[i]] += rotated[i] * rotated[i] * boundWeight[i];
        }
        Clear(values, pattern.Elimination.Node.Length);
        for (int k = 0; k < slot.Length; k++)
            values[slot[k]] = rotated[bounds + k];
        Lanes shift = All(Regularisation);
        for (int node = 0; node < columns; node++)
            pivots[node] = diagonal[node] + shift;
        for (int node = columns; node < size; node++)
        {
            diagonal[node] = -squared[node - columns + bounds];
            pivots[node] = diagonal[node] - shift;
        }
        factors.Factor();
    }

    /// <summary>
    /// Solves, and refines each lane until its residual is within <paramref name="tolerance"/> or stops falling.
    /// </summary>
    public void Solve(Lanes* p, Lanes* q, Lanes* x, Lanes* z, Lanes tolerance)
    {
        int[] columnOf = pattern.ColumnOf,
            coneStart = pattern.ConeStart;
        Lanes* a = rotated,
            weight = boundWeight,
            right = rightSide;
        Copy(p, right, columns);
        Copy(q + bounds, right + columns, size - columns);
        for (int i = 0; i < bounds; i++)
            right[columnOf[i]] += a[i] * weight[i] * q[i];
        for (int cone = 0; cone < pattern.ConeCount; cone++)
            cones.Rotate(cone, right + columns + coneStart[cone] - bounds, 1);

        Copy(right, solution, size);
        factors.Solve(solution);
        if (Any(Above(All(double.PositiveInfinity), tolerance)))
            Refine(tolerance);

        Copy(solution, x, columns);
        Copy(solution + columns, z + bounds, size - columns);
        for (int i = 0; i < bounds; i++)
            z[i] = ((a[i] * x[columnOf[i]]) - q[i]) * weight[i];
        for (int cone = 0; cone < pattern.ConeCount; cone++)
            cones.RotateBack(cone, z + coneStart[cone]);
    }

    private void Refine(Lanes tolerance)
    {
        Lanes error = Residual(solution),
            refining = Above(error, tolerance);
        for (int pass = 0; pass < MostRefinements && Any(refining); pass++)
        {
            Copy(residual, correction, size);
            factors.Solve(correction);
            AddScaled(correction, Lanes.One, solution, size);
            Lanes newError = Residual(correction),
                better = refining & Above(error, newError);
            for (nint node = 0; node < size; node++)
                solution[node] = Select(better, correction[node], solution[node]);
            refining = better & Above(newError, tolerance) & Above(error, newError * 2);
            error = newError;
        }
    }

    /// <summary>
    /// Writes the right-hand side less the unregularised matrix times <paramref name="v"/>, and returns its largest
    /// entry.
    /// </summary>
    private Lanes Residual(Lanes* v)
    {
        Lanes* a = rotated,
            r = residual,
            right = rightSide,
            d = diagonal;
        for (nint node = 0; node < size; node++)
            r[node] = right[node] - (d[node] * v[node]);
        fixed (
            int* start = pattern.RowStart,
                columnOf = pattern.ColumnOf
        )
        {
            for (nint node = columns, row = bounds; node < size; node++, row++)
            {
                Lanes sum = r[node],
                    dual = v[node];
                for (nint k = start[row], end = start[row + 1]; k < end; k++)
                {
                    sum -= a[k] * v[columnOf[k]];
                    r[columnOf[k]] -= a[k] * dual;
                }
                r[node] = sum;
            }
        }
        return MaxAbs(r, size);
    }
}
