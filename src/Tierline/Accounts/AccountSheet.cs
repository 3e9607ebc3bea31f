namespace Tierline.Accounts;

/// <summary>
/// The money of one year, or the discounted sum over all years, in the study's currency: of one scenario, or their
/// mean.
/// </summary>
public sealed record AccountSheet
{
    /// <summary>
    /// Value of the wholesale market's accepted bids less cost of its accepted offers. Fixed demand is valued at the
    /// value of lost load.
    /// </summary>
    public double MarketWelfare { get; init; }

    /// <summary>What buyers pay less what sellers get, at nodal prices.</summary>
    public double MerchandisingSurplus { get; init; }

    /// <summary>What buyers' accepted bids are worth beyond what they pay.</summary>
    public double LoadSurplus { get; init; }

    /// <summary>What sellers get beyond their accepted offers.</summary>
    public double GeneratorSurplus { get; init; }

    /// <summary>What stores earn at nodal prices, less their own price for what they discharge.</summary>
    public double StorageSurplus { get; init; }

    /// <summary>The penalty on the feeders' deviations from their nominations.</summary>
    public double ImbalanceCost { get; init; }

    /// <summary>What is paid for expansions inside the horizon, upkeep included.</summary>
    public double InvestmentCost { get; init; }

    /// <summary>
    /// The whole cost of what is built, before any spreading, and without upkeep. It is not discounted, even in totals.
    /// </summary>
    public double CapitalCost { get; init; }

    /// <summary>The company's share of the H-R-G-V fee.</summary>
    public double IncentiveFee { get; init; }

    /// <summary>The transmission company's profit.</summary>
    public double TranscoProfit { get; init; }

    /// <summary>Market welfare less investment and imbalance costs.</summary>
    public double WholesaleWelfare { get; init; }

    /// <summary>The same, with local bidders counted as the local markets cleared them, at revised prices.</summary>
    public double OverallWelfare { get; init; }

    /// <summary>The cost of the wholesale market's accepted offers.</summary>
    public double GenerationCost { get; init; }

    /// <summary>
    /// What feeders pay for reactive power, net. Market welfare counts it only where local markets clear first, and
    /// overall welfare never does.
    /// </summary>
    public double ReactivePayments { get; init; }

    /// <summary>Wholesale welfare over building nothing. Null where that is infeasible.</summary>
    public double? NetBenefit { get; init; }

    /// <summary>The company's profit over building nothing. Null where that is infeasible.</summary>
    public double? ProfitGain { get; init; }

    /// <summary>The figures that came with format 1, whose columns keep their places in every table.</summary>
    internal static IReadOnlyList<(string Key, Func<AccountSheet, double?> Value)> FirstFigures { get; } =
    [
        ("market_welfare", a => a.MarketWelfare),
        ("merchandising_surplus", a => a.MerchandisingSurplus),
        ("load_surplus", a => a.LoadSurplus),
        ("generator_surplus", a => a.GeneratorSurplus),
        ("imbalance_cost", a => a.ImbalanceCost),
        ("investment_cost", a => a.InvestmentCost),
        ("incentive_fee", a => a.IncentiveFee),
        ("transco_profit", a => a.TranscoProfit),
        ("wholesale_welfare", a => a.WholesaleWelfare),
        ("overall_welfare", a => a.OverallWelfare),
        ("generation_cost", a => a.GenerationCost),
        ("reactive_payments", a => a.ReactivePayments),
        ("net_benefit", a => a.NetBenefit),
    ];

    /// <summary>The others, which tables have at their ends.</summary>
    internal static IReadOnlyList<(string Key, Func<AccountSheet, double?> Value)> LaterFigures { get; } =
    [
        ("storage_surplus", a => a.StorageSurplus),
        ("profit_gain", a => a.ProfitGain),
        ("capital_cost", a => a.CapitalCost),
    ];

    /// <summary>Each figure under its key in result files.</summary>
    internal static IReadOnlyList<(string Key, Func<AccountSheet, double?> Value)> Figures { get; } =
    [.. FirstFigures, .. LaterFigures];

    /// <summary>Of the sheets of every year, from year 1.</summary>
    internal static AccountSheet PresentValue(IReadOnlyList<AccountSheet> years, Func<int, double> discount) =>
        WeightedSum([.. years.Select((sheet, index) => (sheet, discount(index + 1)))]) with
        {
            CapitalCost = years.Sum(year => year.CapitalCost),
        };

    /// <summary>A figure that is null in any sheet is null in the sum.</summary>
    internal static AccountSheet WeightedSum(IReadOnlyList<(AccountSheet Sheet, double Weight)> terms)
    {
        double Sum(Func<AccountSheet, double> figure) => terms.Sum(term => term.Weight * figure(term.Sheet));
        double? SumIfKnown(Func<AccountSheet, double?> figure) =>
            terms.Aggregate((double?)0, (sum, term) => sum + (term.Weight * figure(term.Sheet)));
        return new AccountSheet
        {
            MarketWelfare = Sum(a => a.MarketWelfare),
            MerchandisingSurplus = Sum(a => a.MerchandisingSurplus),
            LoadSurplus = Sum(a => a.LoadSurplus),
            GeneratorSurplus = Sum(a => a.GeneratorSurplus),
            StorageSurplus = Sum(a => a.StorageSurplus),
            ImbalanceCost = Sum(a => a.ImbalanceCost),
            InvestmentCost = Sum(a => a.InvestmentCost),
            CapitalCost = Sum(a => a.CapitalCost),
            IncentiveFee = Sum(a => a.IncentiveFee),
            TranscoProfit = Sum(a => a.TranscoProfit),
            WholesaleWelfare = Sum(a => a.WholesaleWelfare),
            OverallWelfare = Sum(a => a.OverallWelfare),
            GenerationCost = Sum(a => a.GenerationCost),
            ReactivePayments = Sum(a => a.ReactivePayments),
            NetBenefit = SumIfKnown(a => a.NetBenefit),
            ProfitGain = SumIfKnown(a => a.ProfitGain),
        };
    }
}
