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
        Lanes* a = form.A,
            b = form.B,
            c = form.C,
            x = point.X,
            s = point.S,
            z = point.Z,
            dual = Dual,
            primal = Primal;
        Lanes tau = point.Tau,
            primalRay = Lanes.Zero,
            dualRay = Lanes.Zero,
            primalNorm = Lanes.Zero,
            dualNorm = Lanes.Zero;
        Lanes cx = Lanes.Zero,
            bz = Lanes.Zero,
            sz = Lanes.Zero;
        Clear(dual, pattern.ColumnCount);
        fixed (
            int* start = pattern.RowStart,
                columnOf = pattern.ColumnOf
        )
        {
            for (nint i = 0, rows = pattern.RowCount; i < rows; i++)
            {
                Lanes sum = s[i],
                    multiplier = z[i];
                for (nint k = start[i], end = start[i + 1]; k < end; k++)
                {
                    sum += a[k] * x[columnOf[k]];
                    dual[columnOf[k]] += a[k] * multiplier;
                }
                primal[i] = sum - (b[i] * tau);
                (primalRay, primalNorm) = (Max(primalRay, Abs(sum)), Max(primalNorm, Abs(primal[i])));
                bz += b[i] * multiplier;
                sz += s[i] * multiplier;
            }
        }
        for (nint j = 0, columns = pattern.ColumnCount; j < columns; j++)
        {
            dualRay = Max(dualRay, Abs(dual[j]));
            dual[j] += c[j] * tau;
            dualNorm = Max(dualNorm, Abs(dual[j]));
            cx += c[j] * x[j];
        }

        Lanes never = All(double.PositiveInfinity);
        Gap = cx + bz + point.Kappa;
        Complementarity = sz + (tau * point.Kappa);
        Largest = Max(primalNorm, dualNorm);
        FeasibilityError = Max(primalNorm / Max(tau, primalRay), dualNorm / Max(tau, dualRay));
        GapError = Max(Abs(cx + bz), Abs(sz) / tau) / Max(tau, Abs(cx));
        InfeasibilityError = Select(Above(Lanes.Zero, bz), dualRay / -bz, never);
        UnboundednessError = Select(Above(Lanes.Zero, cx), primalRay / -cx, never);
    }
}
