namespace Tierline.Studies.Indexed;

/// <summary>What years and periods do to the figures in a study's tables: scale, growth, profiles and CO2.</summary>
internal sealed class BidFactors
{
    private readonly Study study;
    private readonly YearFactors[] years;
    private readonly double[][] profilesOfPeriod;

    public BidFactors(Study study, string[] groups, string[] profiles)
    {
        this.study = study;
        years =
        [
            .. Enumerable
                .Range(1, study.Years)
                .Select(year => new YearFactors(
                    Array.ConvertAll(groups, group => study.GroupFactor(group, year)),
                    Array.ConvertAll(groups, group => study.PriceFactor(group, year)),
                    study.Co2PriceIn(year)
                )),
        ];
        profilesOfPeriod =
        [
            .. study.Periods.Select(period => Array.ConvertAll(profiles, name => period.Profiles[name])),
        ];
    }

    /// <summary>1 where there is no profile.</summary>
    public double Profile(int? profile, Block block) => profile is { } p ? profilesOfPeriod[block.Period][p] : 1;

    public bool IsPresent(IndexedBidder bidder, Block block) =>
        study.IsPresent(bidder.Source.FirstYear, bidder.Source.LastYear, block.Year);

    /// <summary>The factor on a bidder's MW and MVAr.</summary>
    public double OfQuantities(IndexedBidder bidder, Block block) =>
        IsPresent(bidder, block) ? Of(block).Quantities[bidder.Group] * Profile(bidder.Profile, block) : 0;

    /// <summary>What it bids, given the price in its table. Fixed demand has none, and bids lost load.</summary>
    public double Price(IndexedBidder bidder, double? listedPrice, Block block)
    {
        if (listedPrice is not { } price)
            return study.ValueOfLostLoad;
        YearFactors year = Of(block);
        double emissionCost = bidder.Side < 0 ? year.Co2Price * bidder.Source.Co2TPerMwh : 0;
        return (price * Profile(bidder.PriceProfile, block) * year.Prices[bidder.Group]) + emissionCost;
    }

    private YearFactors Of(Block block) => years[block.Year - 1];

    /// <summary>The arrays are by group.</summary>
    private sealed record YearFactors(double[] Quantities, double[] Prices, double Co2Price);
}
