namespace Tierline.Analysis.Verification;

/// <summary>The prices at which something is the best choice.</summary>
internal readonly record struct PriceRange(double Least, double Most)
{
    public static PriceRange Any => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>
    /// What a limit's price may be: positive only at the upper limit, and negative only at the lower.
    /// </summary>
    public static PriceRange OfLimits(double value, double lower, double upper, double slack = Audit.Physical) =>
        new(value < lower + slack ? double.NegativeInfinity : 0, value > upper - slack ? double.PositiveInfinity : 0);

    public PriceRange Intersect(PriceRange other) => new(Math.Max(Least, other.Least), Math.Min(Most, other.Most));
}
