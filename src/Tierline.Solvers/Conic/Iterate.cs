using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// A point or a direction of the homogeneous embedding. (x, s, z) / τ solves the program; κ outgrows τ when nothing
/// does.
/// </summary>
internal sealed unsafe class Iterate(ConicPattern pattern, LaneMemory memory)
{
    public Lanes* X { get; } = memory.Allocate(pattern.ColumnCount);

    public Lanes* S { get; } = memory.Allocate(pattern.RowCount);

    public Lanes* Z { get; } = memory.Allocate(pattern.RowCount);

    public Lanes Tau { get; set; }

    public Lanes Kappa { get; set; }

    public void Advance(Lanes length, Iterate direction)
    {
        AddScaled(X, length, direction.X, pattern.ColumnCount);
        AddScaled(S, length, direction.S, pattern.RowCount);
        AddScaled(Z, length, direction.Z, pattern.RowCount);
        Tau += length * direction.Tau;
        Kappa += length * direction.Kappa;
    }

    /// <summary>Takes x, z and τ from another point in the lanes of the mask.</summary>
    public void Keep(Lanes mask, Iterate other)
    {
        Lanes* x = X,
            z = Z,
            otherX = other.X,
            otherZ = other.Z;
        for (nint j = 0, end = pattern.ColumnCount; j < end; j++)
            x[j] = Select(mask, otherX[j], x[j]);
        for (nint i = 0, end = pattern.RowCount; i < end; i++)
            z[i] = Select(mask, otherZ[i], z[i]);
        Tau = Select(mask, other.Tau, Tau);
    }
}
