using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>The money of one year, or the discounted sum over all years, in the study's currency.</summary>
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

    /// <summary>The penalty on the feeders' deviations from their nominations.</summary>
    public double ImbalanceCost { get; init; }

    /// <summary>What is paid for expansions.</summary>
    public double InvestmentCost { get; init; }

    /// <summary>The H-R-G-V fee that the company receives.</summary>
    public double IncentiveFee { get; init; }

    /// <summary>The transmission company's profit.</summary>
    public double TranscoProfit { get; init; }

    /// <summary>Market welfare less investment and imbalance costs.</summary>
    public double WholesaleWelfare { get; init; }

    /// <summary>The same, with local bidders counted as the local markets cleared them, at revised prices.</summary>
    public double OverallWelfare { get; init; }

    /// <summary>The cost of the wholesale market's accepted offers.</summary>
    public double GenerationCost { get; init; }

    /// <summary>What feeders pay for reactive power, net. It is in neither welfare figure.</summary>
    public double ReactivePayments { get; init; }

    /// <summary>Wholesale welfare over building nothing. Null where that is infeasible.</summary>
    public double? NetBenefit { get; init; }

    /// <summary>Each figure under its key in result files.</summary>
    internal static IReadOnlyList<(string Key, Func<AccountSheet, double?> Value)> Figures { get; } =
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

    /// <summary>Year by year, the mean over the futures, whose sheets are each by year.</summary>
    internal static AccountSheet[] Mean(IReadOnlyList<AccountSheet[]> sheets, IndexedStudy[] futures) =>
        [
            .. sheets[0]
                .Select((_, t) => PresentValue([.. sheets.Select(own => own[t])], f => futures[f - 1].Probability)),
        ];

    internal static AccountSheet PresentValue(IReadOnlyList<AccountSheet> years, Func<int, double> discount)
    {
        double Sum(Func<AccountSheet, double> figure) =>
            years.Select((year, index) => discount(index + 1) * figure(year)).Sum();
        return new AccountSheet
        {
            MarketWelfare = Sum(a => a.MarketWelfare),
            MerchandisingSurplus = Sum(a => a.MerchandisingSurplus),
            LoadSurplus = Sum(a => a.LoadSurplus),
            GeneratorSurplus = Sum(a => a.GeneratorSurplus),
            ImbalanceCost = Sum(a => a.ImbalanceCost),
            InvestmentCost = Sum(a => a.InvestmentCost),
            IncentiveFee = Sum(a => a.IncentiveFee),
            TranscoProfit = Sum(a => a.TranscoProfit),
            WholesaleWelfare = Sum(a => a.WholesaleWelfare),
            OverallWelfare = Sum(a => a.OverallWelfare),
            GenerationCost = Sum(a => a.GenerationCost),
            ReactivePayments = Sum(a => a.ReactivePayments),
            NetBenefit = years.All(a => a.NetBenefit is not null) ? Sum(a => a.NetBenefit!.Value) : null,
        };
    }
}
