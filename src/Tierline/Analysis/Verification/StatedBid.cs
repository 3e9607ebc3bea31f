using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>A bid in one block, worked out afresh from the study's own records.</summary>
/// <param name="Side">+1 for a buyer and -1 for a seller.</param>
/// <param name="Min">The least that it clears.</param>
/// <param name="Max">The most, with what the plan adds.</param>
/// <param name="Price">With the cost of its emissions.</param>
/// <param name="Factor">What the quantities in its table are multiplied by.</param>
internal readonly record struct StatedBid(int Side, double Min, double Max, double Price, double Factor)
{
    /// <summary>As it bids in the wholesale market.</summary>
    public static StatedBid Of(Bidder bidder, Moment moment) => Of(bidder, bidder.Price, bidder.MaxMw, moment);

    /// <summary>As it bids in the local market.</summary>
    public static StatedBid Revised(LocalParticipant local, Moment moment) =>
        Of(local, local.RevisedPrice ?? local.Price, local.RevisedMaxMw ?? local.MaxMw, moment);

    /// <summary>
    /// The prices at which it would choose to clear that much: at its own price if partly cleared, and on one side of
    /// it at a limit.
    /// </summary>
    public PriceRange SupportingPrices(double cleared, double slack)
    {
        bool couldRise = cleared < Max - slack;
        bool couldFall = cleared > Min + slack;
        return new PriceRange(
            (Side > 0 ? couldRise : couldFall) ? Price : double.NegativeInfinity,
            (Side > 0 ? couldFall : couldRise) ? Price : double.PositiveInfinity
        );
    }

    private static StatedBid Of(Bidder bidder, double? listedPrice, double listedMaxMw, Moment moment)
    {
        Study study = moment.Study;
        bool isPresent = study.IsPresent(bidder.FirstYear, bidder.LastYear, moment.Year);
        double availability = isPresent ? moment.Profile(bidder.Profile) : 0;
        double factor = availability * GroupFactor(study.Scale, study.Growth, bidder, moment.Year);
        double addedMw =
            bidder is Participant ? moment.Future.AddedMw(AssetKind.Generator, bidder.Name, moment.Year) : 0;
        return new StatedBid(
            bidder.Kind == ParticipantKind.Generator ? -1 : 1,
            bidder.MinMw * factor,
            (listedMaxMw * factor) + (addedMw * availability),
            listedPrice is { } price ? PriceIn(moment, bidder, price) : study.ValueOfLostLoad,
            factor
        );
    }

    private static double PriceIn(Moment moment, Bidder bidder, double listedPrice)
    {
        Study study = moment.Study;
        double factor = GroupFactor(study.PriceScale, study.PriceGrowth, bidder, moment.Year);
        bool paysForCo2 = bidder.Kind == ParticipantKind.Generator && !study.Co2Price.IsEmpty;
        double emissionCost = paysForCo2 ? bidder.Co2TPerMwh * InYear(study.Co2Price, moment.Year) : 0;
        return (listedPrice * factor * moment.Profile(bidder.PriceProfile)) + emissionCost;
    }

    private static double GroupFactor(
        ImmutableDictionary<string, ImmutableArray<double>> scales,
        ImmutableDictionary<string, double> rates,
        Bidder bidder,
        int year
    )
    {
        string group = bidder.GroupOrDefault;
        double scale = scales.TryGetValue(group, out ImmutableArray<double> factors) ? InYear(factors, year) : 1;
        return scale * Math.Pow(1 + rates.GetValueOrDefault(group), year - 1);
    }

    private static double InYear(ImmutableArray<double> values, int year) => values[Math.Min(year, values.Length) - 1];
}
