namespace Tierline.Accounts;

/// <summary>
/// The H-R-G-V rule, as the paper extends it to imbalance: the company earns every gain in the participants' surplus.
/// </summary>
internal static class IncentiveRule
{
    /// <summary>Each year's fee, by (3g) and (3h).</summary>
    public static double[] Fees(IReadOnlyList<MarketYear> years)
    {
        double[] fees = new double[years.Count];
        for (int t = 1; t < fees.Length; t++)
        {
            double surplusChange =
                years[t].LoadSurplus
                - years[t - 1].LoadSurplus
                + years[t].GeneratorSurplus
                - years[t - 1].GeneratorSurplus;
            double imbalanceChange = years[t].ImbalanceCost - (t == 1 ? 0 : years[t - 1].ImbalanceCost);
            fees[t] = fees[t - 1] + surplusChange - imbalanceChange;
        }
        return fees;
    }

    /// <summary>One year's term of (3a). The base year has no fee, so its imbalance is charged directly.</summary>
    public static double Profit(int year, MarketYear market, double fee, double investmentCost) =>
        market.MerchandisingSurplus + fee - investmentCost - (year == 1 ? market.ImbalanceCost : 0);
}
