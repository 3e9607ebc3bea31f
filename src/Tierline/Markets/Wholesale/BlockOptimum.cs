namespace Tierline.Markets.Wholesale;

/// <summary>How far each candidate is expanded in one year. In a relaxation both figures may be fractions.</summary>
/// <param name="AddedMw">By candidate.</param>
/// <param name="Built">By candidate, from 0 to 1.</param>
internal sealed record GridState(double[] AddedMw, double[] Built)
{
    public static GridState Of(double[] addedMw) => new(addedMw, Array.ConvertAll(addedMw, mw => mw > 0 ? 1.0 : 0));

    public bool Equals(GridState? other) =>
        other is not null && AddedMw.AsSpan().SequenceEqual(other.AddedMw) && Built.AsSpan().SequenceEqual(other.Built);

    public override int GetHashCode() => AddedMw.Aggregate(0, HashCode.Combine);
}

/// <summary>
/// A plane that lies above a concave function of the grid state, given by its height at one state and its slopes by
/// candidate.
/// </summary>
internal sealed record SupportingPlane(double Height, double[] PerAddedMw, double[] PerBuilt);

/// <summary>
/// The clearing that maximises welfare less a multiple of imbalance cost, both per hour, and the plane above that
/// maximum.
/// </summary>
internal sealed record BlockOptimum(double Welfare, double ImbalanceCost, SupportingPlane Plane);
