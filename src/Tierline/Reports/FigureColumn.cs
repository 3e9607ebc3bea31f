using Tierline.Analysis.Comparisons;

namespace Tierline.Reports;

/// <summary>One of a design's figures, under the heading that tables and charts give it.</summary>
internal sealed record FigureColumn(string Heading, Func<DesignFigures, double?> Value)
{
    public static FigureColumn Investment { get; } = new("Investment", figures => figures.InvestmentCost);

    public static FigureColumn AtBusPrices { get; } =
        new("Society at bus prices", figures => figures.OnLikeTerms?.SocietyAtBusPrices);

    /// <summary>The net benefit, and then the gains that add up to it.</summary>
    public static FigureColumn[] Gains { get; } =
    [
        new("Net benefit", figures => figures.NetBenefit),
        new("Company's profit", figures => figures.ProfitGain),
        new("Consumers", figures => figures.ConsumersGain),
        new("Others", figures => figures.OthersGain),
    ];

    /// <summary>Society, and then the parties that add up to it.</summary>
    public static FigureColumn[] OnLikeTerms { get; } =
    [
        new("Society", figures => figures.OnLikeTerms?.Society),
        new("Company", figures => figures.OnLikeTerms?.Company),
        new("Consumers", figures => figures.OnLikeTerms?.Consumers),
        new("Generators", figures => figures.OnLikeTerms?.Generators),
        new("On feeders", figures => figures.OnLikeTerms?.Feeders),
    ];
}
