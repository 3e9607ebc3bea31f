using Tierline.Planning.Valuation;
using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// A plane over a stage's points: constant + slopes x point - a multiple of the floors. The value of a group of cases
/// is at most that; or, for a limit, it is at least zero. Since the floors are left open, it holds in every box.
/// </summary>
internal sealed class Cut(double constant, RowCoefficients slopes)
{
    public RowCoefficients Slopes => slopes;

    /// <summary>The factor on each case's floor, if it needs floors.</summary>
    public RowCoefficients? PerFloor { get; init; }

    /// <summary>The circuits that must be built for it to hold, if any.</summary>
    public BitSet? Needs { get; init; }

    /// <summary>When it last bounded a relaxation, on its pool's clock.</summary>
    public long LastUse { get; set; }

    /// <summary>
    /// Its height at zero in a box with these circuits and floors. Infinite if it does not hold there.
    /// </summary>
    public double Intercept(BitSet settled, Floors? floors)
    {
        if (Needs?.IsSubsetOf(settled) == false)
            return double.PositiveInfinity;
        if (PerFloor is not { } perFloor)
            return constant;
        return floors is null ? double.PositiveInfinity : constant - perFloor.Dot(floors.ByCase);
    }

    public double Height(double[] point, BitSet settled, Floors? floors)
    {
        double intercept = Intercept(settled, floors);
        return double.IsFinite(intercept) ? intercept + slopes.Dot(point) : intercept;
    }
}
