namespace Tierline.Studies.Indexed;

/// <summary>A store with the positions of its bus, its inflow's profile and the candidate that enlarges it.</summary>
internal sealed record IndexedStore(Store Source, int Bus, int? Profile, int? Candidate)
{
    /// <summary>In a year in which it is there, once each candidate has gained <paramref name="addedMw"/>.</summary>
    public double PowerMw(double[] addedMw) => Source.PowerMw + (Candidate is { } c ? addedMw[c] : 0);
}
