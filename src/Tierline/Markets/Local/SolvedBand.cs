namespace Tierline.Markets.Local;

/// <summary>Where the true ends of a band must lie, in MW, when one of them is not proven.</summary>
internal readonly record struct PossibleEnds(Interval Low, Interval High);

/// <summary>A local market's band, and how the dispatch at each end was found.</summary>
internal readonly record struct SolvedBand(Band Band, DispatchPhysics Low, DispatchPhysics High)
{
    /// <summary>
    /// Whether the low end's dispatch stands for both, because the high end's imports less. Only recovery can cause
    /// that.
    /// </summary>
    public bool IsCollapsed { get; init; }

    /// <summary>Null if both ends are proven, imbalance costs nothing, or the physics are relaxed.</summary>
    public PossibleEnds? Possible { get; init; }

    /// <summary>
    /// The most by which the true band could change the deviation of any nomination of one feeder, or the difference
    /// between those of two. Times the penalty, it bounds the change of a net benefit per hour.
    /// </summary>
    public double DoubtMw(LocalMarket market)
    {
        if (Possible is not { } possible)
            return 0;
        // An end beyond every nomination counts as much as one at the last of them.
        (double least, double most) = market.NominationRange();
        double lowDoubt = Distance(Band.LowMw, possible.Low, mw => Math.Max(mw, least));
        double highDoubt = Distance(Band.HighMw, possible.High, mw => Math.Min(mw, most));
        return lowDoubt + highDoubt;
    }

    private static double Distance(double found, Interval possible, Func<double, double> asItCounts) =>
        Math.Max(asItCounts(found) - asItCounts(possible.Least), asItCounts(possible.Most) - asItCounts(found));
}
