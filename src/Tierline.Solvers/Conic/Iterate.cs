using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>
/// A point or a direction of the homogeneous embedding. (x, s, z) / τ solves the program; κ outgrows τ when nothing
/// does.
/// </summary>
internal sealed unsafe class Iterate(ConicPattern pattern, LaneMemory memory)
{
    /// <summary>z and then x, as the Newton system takes them.</summary>
    public Lanes* ZX { get; } = memory.Allocate(pattern.RowCount + pattern.ColumnCount);

    public Lanes* Z => ZX;

    public Lanes* X => ZX + pattern.RowCount;

    public Lanes* S { get; } = memory.Allocate(pattern.RowCount);

    public Lanes Tau { get; set; }

    public Lanes Kappa { get; set; }

    public void Advance(Lanes length, Iterate direction)
    {
        AddScaled(ZX, length, direction.ZX, pattern.RowCount + pattern.ColumnCount);
        AddScaled(S, length, direction.S, pattern.RowCount);
        Tau += length * direction.Tau;
        Kappa += length * direction.Kappa;
    }

    /// <summary>Takes x, z and τ from another point in the lanes of the mask.</summary>
    public void Keep(Lanes mask, Iterate other)
    {
        Blend(ZX, mask, other.ZX, pattern.RowCount + pattern.ColumnCount);
        Tau = Select(mask, other.Tau, Tau);
    }
}
