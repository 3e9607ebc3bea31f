using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>How far a point is from solving the equilibrated program, or from proving that nothing does.</summary>
internal sealed unsafe class Residuals(ConicPattern pattern, StandardForm form, LaneMemory memory)
{
    /// <summary>A'z + cτ.</summary>
    public Lanes* Dual { get; } = memory.Allocate(pattern.ColumnCount);

    /// <summary>Ax + s - bτ.</summary>
    public Lanes* Primal { get; } = memory.Allocate(pattern.RowCount);

    /// <summary>c'x + b'z + κ.</summary>
    public Lanes Gap { get; private set; }

    /// <summary>s'z + τκ.</summary>
    public Lanes Complementarity { get; private set; }

    /// <summary>The larger of <see cref="Dual"/>'s and <see cref="Primal"/>'s largest entries.</summary>
    public Lanes Largest { get; private set; }

    /// <summary>The worse of the relative primal and dual residuals of (x, s, z) / τ.</summary>
    public Lanes FeasibilityError { get; private set; }

    /// <summary>The relative duality gap of (x, s, z) / τ.</summary>
    public Lanes GapError { get; private set; }

    /// <summary>|A'z| / -b'z, which is zero when z proves infeasibility. Infinite while b'z is not negative.</summary>
    public Lanes InfeasibilityError { get; private set; }

    /// <summary>
    /// |Ax + s| / -c'x, which is zero when x is a direction of endless gain. Infinite while c'x is not negative.
    /// </summary>
    public Lanes UnboundednessError { get; private set; }

    public void Update(Iterate point)
    {
        Lanes tau = point.Tau;
        MultiplyByMatrix(point);
        (Lanes primalRay, Lanes primalNorm) = AddMultiple(Primal, -tau, form.B, pattern.RowCount);
        (Lanes dualRay, Lanes dualNorm) = AddMultiple(Dual, tau, form.C, pattern.ColumnCount);
        Lanes cx = Dot(form.C, point.X, pattern.ColumnCount);
        Lanes bz = Dot(form.B, point.Z, pattern.RowCount);
        Lanes sz = Dot(point.S, point.Z, pattern.RowCount);

        Lanes never = All(double.PositiveInfinity);
        Gap = cx + bz + point.Kappa;
        Complementarity = sz + (tau * point.Kappa);
        Largest = Max(primalNorm, dualNorm);
        FeasibilityError = Max(primalNorm / Max(tau, primalRay), dualNorm / Max(tau, dualRay));
        GapError = Max(Abs(cx + bz), Abs(sz) / tau) / Max(tau, Abs(cx));
        InfeasibilityError = Select(Above(Lanes.Zero, bz), dualRay / -bz, never);
        UnboundednessError = Select(Above(Lanes.Zero, cx), primalRay / -cx, never);
    }

    /// <summary>y += factor x. Returns the size of y's largest entry before and after.</summary>
    private static (Lanes Before, Lanes After) AddMultiple(Lanes* y, Lanes factor, Lanes* x, nint count)
    {
        Lanes before = Lanes.Zero;
        Lanes after = Lanes.Zero;
        for (Lanes* end = y + count; y < end; y++, x++)
        {
            Lanes sum = MultiplyAdd(factor, *x, *y);
            before = Max(before, Abs(*y));
            after = Max(after, Abs(sum));
            *y = sum;
        }
        return (before, after);
    }

    /// <summary>Writes Ax + s and A'z.</summary>
    private void MultiplyByMatrix(Iterate point)
    {
        Lanes* a = form.A;
        Lanes* x = point.X;
        Lanes* s = point.S;
        Lanes* z = point.Z;
        Lanes* primal = Primal;
        Lanes* dual = Dual;
        Clear(dual, pattern.ColumnCount);
        fixed (
            int* start = pattern.RowStart,
                columnOf = pattern.ColumnOf
        )
        {
            for (nint i = 0, bounds = pattern.BoundCount; i < bounds; i++)
            {
                nint column = columnOf[i];
                primal[i] = MultiplyAdd(a[i], x[column], s[i]);
                Add(dual + column, a[i], z[i]);
            }
            for (nint i = pattern.BoundCount, rows = pattern.RowCount; i < rows; i++)
            {
                Lanes sum = s[i];
                Lanes multiplier = z[i];
                for (nint k = start[i], end = start[i + 1]; k < end; k++)
                {
                    nint column = columnOf[k];
                    Lanes entry = a[k];
                    sum = MultiplyAdd(entry, x[column], sum);
                    Add(dual + column, entry, multiplier);
                }
                primal[i] = sum;
            }
        }
    }
}
