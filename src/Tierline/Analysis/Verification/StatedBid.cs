using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// A bid in one year and period, worked out afresh from the study's own records. Side is +1 for a buyer and -1 for a
/// seller.
/// </summary>
internal readonly record struct StatedBid(int Side, double Min, double Max, double Price, double Factor)
{
    public static StatedBid Of(Study study, Bidder bidder, int year, Period period, bool isRevised)
    {
        string group = bidder.GroupOrDefault;
        double scale = study.Scale.TryGetValue(group, out var factors)
            ? factors[Math.Min(year, factors.Length) - 1]
            : 1;
        double factor =
            scale
            * Math.Pow(1 + study.Growth.GetValueOrDefault(group), year - 1)
            * (bidder.Profile is null ? 1 : period.Profiles[bidder.Profile]);
        LocalParticipant? revised = isRevised ? (LocalParticipant)bidder : null;
        double price =
            (revised?.RevisedPrice ?? bidder.Price ?? study.ValueOfLostLoad)
            * (bidder.PriceProfile is null ? 1 : period.Profiles[bidder.PriceProfile]);
        return new StatedBid(
            bidder.Kind == ParticipantKind.Generator ? -1 : 1,
            bidder.MinMw * factor,
            (revised?.RevisedMaxMw ?? bidder.MaxMw) * factor,
            price,
            factor
        );
    }

    /// <summary>
    /// The prices at which it would choose to clear that much: at its own price if partly cleared, and on one side of
    /// it at a limit.
    /// </summary>
    public (double Least, double Most) SupportingPrices(double cleared, double slack)
    {
        (bool couldRise, bool couldFall) = (cleared < Max - slack, cleared > Min + slack);
        return (
            (Side > 0 ? couldRise : couldFall) ? Price : double.NegativeInfinity,
            (Side > 0 ? couldFall : couldRise) ? Price : double.PositiveInfinity
        );
    }
}
