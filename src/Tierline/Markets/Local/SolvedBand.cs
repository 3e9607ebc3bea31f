namespace Tierline.Markets.Local;

/// <summary>A local market's band, and how the dispatch at each end was found.</summary>
internal readonly record struct SolvedBand(Band Band, DispatchPhysics Low, DispatchPhysics High)
{
    /// <summary>
    /// Whether the low end's dispatch stands for both, because the high end's imports less. Only recovery can cause
    /// that.
    /// </summary>
    public bool IsCollapsed { get; init; }
}
