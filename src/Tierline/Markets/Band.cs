namespace Tierline.Markets;

/// <summary>
/// All that the levels above need to know of a local market: it imports its nomination, clamped to this range.
/// The low end is its import when it buys freely at the penalty, and the high end when it is paid the penalty to buy.
/// </summary>
internal readonly record struct Band(double LowMw, double HighMw)
{
    /// <summary>The distance from a nomination to the band.</summary>
    public double Deviation(double nominationMw) => Math.Max(0, Math.Max(LowMw - nominationMw, nominationMw - HighMw));
}
