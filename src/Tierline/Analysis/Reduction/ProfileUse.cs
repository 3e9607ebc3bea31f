using Tierline.Studies;

namespace Tierline.Analysis.Reduction;

/// <summary>The MW of a study that follow one profile, as a mean over its years.</summary>
/// <param name="QuantityMw">
/// Bids, inflows and ratings that it multiplies, with the most that may be added to them.
/// </param>
/// <param name="PricedMw">Bids whose prices it multiplies.</param>
/// <param name="NetLoadMw">The demand that it multiplies, less the generation.</param>
internal readonly record struct ProfileUse(double QuantityMw, double PricedMw, double NetLoadMw)
{
    /// <summary>By the name of each profile that the study refers to.</summary>
    public static Dictionary<string, ProfileUse> In(Study study)
    {
        Dictionary<string, ProfileUse> uses = [];
        void Add(string? profile, double quantity = 0, double priced = 0, double netLoad = 0)
        {
            if (profile is null)
                return;
            ProfileUse sum = uses.GetValueOrDefault(profile);
            uses[profile] = new ProfileUse(sum.QuantityMw + quantity, sum.PricedMw + priced, sum.NetLoadMw + netLoad);
        }

        ILookup<(AssetKind, string), double> sizes = study
            .Candidates.SelectMany(candidate => candidate.SizesMw, (candidate, mw) => (candidate, mw))
            .ToLookup(offer => (offer.candidate.Kind, offer.candidate.Asset), offer => offer.mw);
        double MostAdded(AssetKind kind, string asset) => sizes[(kind, asset)].DefaultIfEmpty().Max();

        foreach (Bidder bidder in study.Bidders)
        {
            double mw = MeanMw(study, bidder);
            double added = bidder is Participant ? MostAdded(AssetKind.Generator, bidder.Name) : 0;
            Add(bidder.Profile, quantity: mw + added, netLoad: bidder.Kind == ParticipantKind.Generator ? -mw : mw);
            Add(bidder.PriceProfile, priced: mw + added);
        }
        foreach (Store store in study.Storage)
            Add(store.Profile, quantity: store.InflowMw);
        foreach (Line line in study.Lines)
            Add(line.RatingProfile, quantity: (line.CapacityMw ?? 0) + MostAdded(AssetKind.Line, line.Name));
        return uses;
    }

    private static double MeanMw(Study study, Bidder bidder)
    {
        double copies = bidder is LocalParticipant local
            ? study.Feeders.FirstOrDefault(feeder => feeder.Name == local.Feeder)?.Count ?? 1
            : 1;
        double Factor(int year) =>
            study.IsPresent(bidder.FirstYear, bidder.LastYear, year)
                ? study.GroupFactor(bidder.GroupOrDefault, year)
                : 0;
        return copies * bidder.MaxMw * Enumerable.Range(1, study.Years).Average(Factor);
    }
}
