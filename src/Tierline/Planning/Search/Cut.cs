using Tierline.Markets.Wholesale;

namespace Tierline.Planning.Search;

/// <summary>Consecutive periods of one year whose present value is one column of the master problem.</summary>
internal sealed record BlockGroup(int Index, int Year, int FirstPeriod, int PeriodCount);

/// <summary>
/// The value of a group is at most constant + slopes x grid state - the sum over its periods of <see cref="PerFloor"/>
/// x welfare floor. Since the floors are left open, it holds in every box. A feasibility cut has zero in place of the
/// value.
/// </summary>
internal sealed class Cut(BlockGroup group, int candidates, bool isFeasibility)
{
    public BlockGroup Group => group;

    public bool IsFeasibility => isFeasibility;

    public double Constant { get; private set; }

    public double[] PerAddedMw { get; } = new double[candidates];

    public double[] PerBuilt { get; } = new double[candidates];

    /// <summary>By period within the group. Null if it needs no floor.</summary>
    public double[]? PerFloor { get; private set; }

    /// <summary>Adds a block's plane, taken at <paramref name="state"/>, times a weight.</summary>
    public void Add(int period, double weight, SupportingPlane plane, double perFloor, GridState state)
    {
        double constant = plane.Height;
        for (int c = 0; c < PerBuilt.Length; c++)
        {
            constant -= (plane.PerAddedMw[c] * state.AddedMw[c]) + (plane.PerBuilt[c] * state.Built[c]);
            PerAddedMw[c] += weight * plane.PerAddedMw[c];
            PerBuilt[c] += weight * plane.PerBuilt[c];
        }
        Constant += weight * constant;
        if (perFloor > 0)
            (PerFloor ??= new double[group.PeriodCount])[period - group.FirstPeriod] = weight * perFloor;
    }

    /// <summary>The constant under a year's floors. Infinite if it needs floors and there are none.</summary>
    public double Intercept(double[]? floors)
    {
        if (PerFloor is null)
            return Constant;
        if (floors is null)
            return double.PositiveInfinity;
        double intercept = Constant;
        for (int k = 0; k < PerFloor.Length; k++)
            intercept -= PerFloor[k] * floors[group.FirstPeriod + k];
        return intercept;
    }

    public double Height(GridState state, double[]? floors)
    {
        double height = Intercept(floors);
        for (int c = 0; c < PerBuilt.Length; c++)
            height += (PerAddedMw[c] * state.AddedMw[c]) + (PerBuilt[c] * state.Built[c]);
        return height;
    }
}
