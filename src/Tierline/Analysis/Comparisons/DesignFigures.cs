namespace Tierline.Analysis.Comparisons;

/// <summary>
/// The discounted figures by which designs are compared, or the differences between two designs' figures. With
/// scenarios, each is a mean. A gain is null where building nothing is infeasible.
/// </summary>
public sealed record DesignFigures
{
    /// <summary>What is paid for the plan inside the horizon.</summary>
    public double InvestmentCost { get; init; }

    /// <summary>The plan's, over building nothing under the design's own rules. The three gains add up to it.</summary>
    public double? NetBenefit { get; init; }

    /// <summary>The company's gain, with the fee.</summary>
    public double? ProfitGain { get; init; }

    /// <summary>The gain of all demand, after paying the fee.</summary>
    public double? ConsumersGain { get; init; }

    /// <summary>The gain of generators, of stores, and of feeders as the payers of imbalance.</summary>
    public double? OthersGain { get; init; }

    /// <summary>
    /// What the rules and the plan gain together, over building nothing under the first design's rules.
    /// </summary>
    public LikeTerms? OnLikeTerms { get; init; }

    /// <summary>Each figure under its key in a comparison's files.</summary>
    internal static IReadOnlyList<(string Key, Func<DesignFigures, double?> Value)> Keys { get; } =
    [
        ("investment_cost", figures => figures.InvestmentCost),
        ("net_benefit", figures => figures.NetBenefit),
        ("profit_gain", figures => figures.ProfitGain),
        ("consumers_gain", figures => figures.ConsumersGain),
        ("others_gain", figures => figures.OthersGain),
        ("like_terms_society", figures => figures.OnLikeTerms?.Society),
        ("like_terms_consumers", figures => figures.OnLikeTerms?.Consumers),
        ("like_terms_generators", figures => figures.OnLikeTerms?.Generators),
        ("like_terms_feeders", figures => figures.OnLikeTerms?.Feeders),
        ("like_terms_company", figures => figures.OnLikeTerms?.Company),
        ("like_terms_society_at_bus_prices", figures => figures.OnLikeTerms?.SocietyAtBusPrices),
    ];
}
