using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// A limit that grows with what is added to one candidate. Both forms of the market take theirs from here.
/// </summary>
internal readonly record struct Capacity(double Existing, int? Candidate, double PerAddedMw)
{
    /// <summary>A line's rating.</summary>
    public static Capacity Of(IndexedStudy study, IndexedLine line, Block block) =>
        new(study.RatingMw(line, block, line.ExistingMw), line.Candidate, study.Availability(line, block));

    /// <summary>The most that a bidder, and all that it stands for, sells or buys.</summary>
    public static Capacity Of(IndexedStudy study, IndexedBidder bidder, Block block) =>
        new(
            bidder.Count * study.WholesaleBid(bidder, block).MaxMw,
            bidder.Candidate,
            study.Availability(bidder, block)
        );

    /// <summary>A store's power.</summary>
    public static Capacity Of(IndexedStudy study, IndexedStore store, int year) =>
        study.IsPresent(store, year) ? new(store.Source.PowerMw, store.Candidate, 1) : default;

    public Capacity Times(double factor) =>
        factor == 0 ? default : this with { Existing = factor * Existing, PerAddedMw = factor * PerAddedMw };

    public double At(double[] addedMw) => Existing + (Candidate is { } c ? PerAddedMw * addedMw[c] : 0);
}
