namespace Tierline.Accounts;

/// <summary>
/// The H-R-G-V rule, as the paper extends it to imbalance: the company earns every gain in the participants' surplus.
/// It may be given only a share of that, and with none it lives on congestion rent.
/// </summary>
internal readonly record struct IncentiveRule(double SurplusShare)
{
    /// <summary>The sum of the steps (3g) and (3h) up to a year, whose market follows that of year 1.</summary>
    public double Fee(int year, MarketYear market, MarketYear first) =>
        year == 1 ? 0 : SurplusShare * (market.SurplusOver(first) - market.ImbalanceCost);

    /// <summary>One year's term of (3a). The base year has no fee, so its imbalance is charged directly.</summary>
    public double Profit(int year, MarketYear market, double fee, double investmentCost) =>
        market.MerchandisingSurplus + fee - investmentCost - (year == 1 ? SurplusShare * market.ImbalanceCost : 0);

    /// <summary>What a plan adds to a year's fee. It cannot change year 1, from which the fee is measured.</summary>
    public double FeeGain(MarketYear planned, MarketYear unexpanded) =>
        SurplusShare * (planned.SurplusOver(unexpanded) - (planned.ImbalanceCost - unexpanded.ImbalanceCost));
}
