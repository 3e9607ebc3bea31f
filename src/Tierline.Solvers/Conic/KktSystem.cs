using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// The Newton system [-W² A; A' 0] [z; x] = [q; p]. Bound rows are folded into the diagonal of x and cones are rotated,
/// which leaves a smaller matrix with two diagonal blocks; that is regularised, factored, and its solutions refined.
/// </summary>
/// <remarks>The bounds come first in z, so the smaller system's unknowns are the rest of the same vector.</remarks>
internal sealed unsafe class KktSystem
{
    /// <summary>
    /// Keeps every pivot away from zero in any order of elimination. About the square root of machine precision.
    /// </summary>
    private const double Regularisation = 1e-8;

    /// <summary>
    /// A tolerance above this is far above what the regularisation costs, so it is met without checking.
    /// </summary>
    private const double LooseTolerance = 100 * Regularisation;

    private const int MostRefinements = 8;

    private readonly ConicPattern pattern;
    private readonly StandardForm form;
    private readonly ConeScaling cones;
    private readonly LaneFactors factors;
    private readonly int bounds;
    private readonly int size;

    /// <summary>The rows that are not bounds, and so the place of x among the smaller system's unknowns.</summary>
    private readonly int otherRows;

    /// <summary>A, with its cones rotated.</summary>
    private readonly Lanes* rotated;

    private readonly Lanes* diagonal;
    private readonly Lanes* rightSide;
    private readonly Lanes* residual;
    private readonly Lanes* correction;

    public KktSystem(ConicPattern pattern, StandardForm form, ConeScaling cones, LaneMemory memory)
    {
        this.pattern = pattern;
        this.form = form;
        this.cones = cones;
        bounds = pattern.BoundCount;
        size = pattern.Elimination.Size;
        otherRows = pattern.RowCount - bounds;
        factors = new LaneFactors(pattern.Elimination, otherRows, memory);
        rotated = memory.Allocate(pattern.ColumnOf.Length);
        diagonal = memory.Allocate(size);
        rightSide = memory.Allocate(size);
        residual = memory.Allocate(size);
        correction = memory.Allocate(size);
    }

    /// <summary>Takes the matrix of newly loaded programs.</summary>
    public void Load() => Copy(form.A, rotated, pattern.ColumnOf.Length);

    /// <summary>Factors the system for the cones' current scaling.</summary>
    public void Factor()
    {
        for (int cone = 0; cone < pattern.ConeCount; cone++)
        {
            int first = pattern.RowStart[pattern.ConeStart[cone]];
            int width = pattern.RowStart[pattern.ConeStart[cone] + 1] - first;
            for (int k = first; k < first + width; k++)
                cones.Rotate(cone, form.A + k, rotated + k, width);
        }
        Lanes* values = factors.Values;
        Lanes* entry = rotated + bounds;
        foreach (int slot in pattern.FactorSlot)
            values[slot] = *entry++;
        foreach (int slot in pattern.FillSlot)
            values[slot] = Lanes.Zero;
        FillDiagonal();
        factors.Factor();
    }

    /// <summary>
    /// Replaces [q; p] by [z; x], refining each lane until its residual is within the tolerance or stops falling.
    /// </summary>
    public void Solve(Lanes* v, Lanes tolerance)
    {
        Fold(v);
        Lanes checking = KeepRightSide(v + bounds, tolerance);
        factors.Solve(v + bounds);
        Refine(v + bounds, checking, tolerance);
        Unfold(v);
    }

    /// <summary>The same, together with a second system that is not refined.</summary>
    public void Solve(Lanes* v, Lanes tolerance, Lanes* rough)
    {
        Fold(v);
        Fold(rough);
        Lanes checking = KeepRightSide(v + bounds, tolerance);
        factors.Solve(v + bounds, rough + bounds);
        Refine(v + bounds, checking, tolerance);
        Unfold(v);
        Unfold(rough);
    }

    private void FillDiagonal()
    {
        Lanes* a = rotated;
        Lanes* weight = cones.InverseEigenvalues;
        Lanes* squared = cones.Eigenvalues + bounds;
        Lanes* d = diagonal;
        Lanes* pivots = factors.Diagonal;
        Lanes* ofColumns = d + otherRows;
        Clear(ofColumns, pattern.ColumnCount);
        foreach (int column in pattern.ColumnOf.AsSpan(0, bounds))
        {
            Add(ofColumns + column, *a * *a, *weight++);
            a++;
        }
        for (nint node = 0, end = otherRows; node < end; node++)
        {
            d[node] = -squared[node];
            pivots[node] = d[node] - All(Regularisation);
        }
        for (nint node = otherRows, end = size; node < end; node++)
            pivots[node] = d[node] + All(Regularisation);
    }

    private void Fold(Lanes* v)
    {
        Lanes* a = rotated;
        Lanes* weight = cones.InverseEigenvalues;
        Lanes* q = v;
        Lanes* p = v + pattern.RowCount;
        foreach (int column in pattern.ColumnOf.AsSpan(0, bounds))
            Add(p + column, *a++ * *weight++, *q++);
        cones.RotateAll(v);
    }

    private void Unfold(Lanes* v)
    {
        Lanes* a = rotated;
        Lanes* weight = cones.InverseEigenvalues;
        Lanes* z = v;
        Lanes* x = v + pattern.RowCount;
        foreach (int column in pattern.ColumnOf.AsSpan(0, bounds))
        {
            *z = MultiplyAdd(*a++, x[column], -*z) * *weight++;
            z++;
        }
        cones.RotateAllBack(v);
    }

    /// <summary>Returns the mask of the lanes whose solution is to be checked against it.</summary>
    private Lanes KeepRightSide(Lanes* right, Lanes tolerance)
    {
        Lanes checking = Above(All(LooseTolerance), tolerance);
        if (Any(checking))
            Copy(right, rightSide, size);
        return checking;
    }

    private void Refine(Lanes* solution, Lanes checking, Lanes tolerance)
    {
        if (!Any(checking))
            return;
        Lanes error = Residual(solution, residual);
        Lanes refining = checking & Above(error, tolerance);
        Lanes* current = residual;
        Lanes* spare = correction;
        for (int pass = 0; pass < MostRefinements && Any(refining); pass++)
        {
            // The residual becomes the corrected solution, and the spare vector its residual.
            Lanes* corrected = current;
            factors.Solve(corrected);
            AddScaled(corrected, Lanes.One, solution, size);
            Lanes newError = Residual(corrected, spare);
            Lanes better = refining & Above(error, newError);
            Blend(solution, better, corrected, size);
            refining = better & Above(newError, tolerance) & Above(error, newError * 2);
            error = newError;
            current = spare;
            spare = corrected;
        }
    }

    /// <summary>
    /// Writes to <paramref name="r"/> the right-hand side less the unregularised matrix times <paramref name="v"/>, and
    /// returns its largest entry.
    /// </summary>
    private Lanes Residual(Lanes* v, Lanes* r)
    {
        Lanes* right = rightSide;
        Lanes* d = diagonal;
        for (nint node = 0, end = size; node < end; node++)
            r[node] = MultiplyAdd(-d[node], v[node], right[node]);

        Lanes* a = rotated;
        Lanes* x = v + otherRows;
        Lanes* ofColumns = r + otherRows;
        fixed (
            int* rowStart = pattern.RowStart,
                columnOf = pattern.ColumnOf
        )
        {
            int* start = rowStart + bounds;
            for (nint node = 0, rows = otherRows; node < rows; node++)
            {
                Lanes sum = r[node];
                Lanes dual = v[node];
                for (nint k = start[node], end = start[node + 1]; k < end; k++)
                {
                    nint column = columnOf[k];
                    Lanes entry = a[k];
                    sum = MultiplyAdd(-entry, x[column], sum);
                    Subtract(ofColumns + column, entry, dual);
                }
                r[node] = sum;
            }
        }
        return MaxAbs(r, size);
    }
}
