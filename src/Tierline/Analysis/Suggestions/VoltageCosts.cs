using System.Collections.Immutable;

namespace Tierline.Analysis.Suggestions;

/// <summary>
/// What it roughly costs to build at one voltage. A line takes the figures of the voltage nearest to its own.
/// </summary>
/// <param name="BaseKv">The voltage.</param>
/// <param name="RatingMw">The rating of a circuit in a new corridor.</param>
/// <param name="NewCostPerKm">For one new circuit.</param>
/// <param name="UprateCostPerKm">For new conductors on a circuit that is there.</param>
public sealed record VoltageCosts(double BaseKv, double RatingMw, double NewCostPerKm, double UprateCostPerKm)
{
    private const double KmPerMile = 1.609344;

    /// <summary>
    /// In US dollars of 2024: the median over 15 states of the figures in MISO's Transmission Cost Estimation Guide for
    /// MTEP24. The properties that have defaults are round assumptions, and not MISO's.
    /// </summary>
    public static ImmutableArray<VoltageCosts> Miso { get; } =
    [
        InMillionsPerMile(69, 140, 1.8, 0.33),
        InMillionsPerMile(115, 329, 2.0, 0.39),
        InMillionsPerMile(138, 394, 2.0, 0.39),
        InMillionsPerMile(161, 460, 2.1, 0.39),
        InMillionsPerMile(230, 657, 2.2, 0.39),
        InMillionsPerMile(345, 1792, 3.6, 0.62),
        InMillionsPerMile(500, 2598, 4.5, 0.83),
        InMillionsPerMile(765, 6625, 5.6, 1.14),
    ];

    /// <summary>What an uprate adds, as a share of the present rating.</summary>
    public double UprateShare { get; init; } = 0.5;

    /// <summary>
    /// For a new circuit's reactance, and for the length of a line of which only the reactance is known.
    /// </summary>
    public double ReactanceOhmPerKm { get; init; } = 0.4;

    /// <summary>For a transformer whose higher voltage this is, per MW of its whole rating.</summary>
    public double TransformerCostPerMw { get; init; } = 10_000;

    /// <summary>The years over which a candidate's cost is spread.</summary>
    public int LifetimeYears { get; init; } = 40;

    private static VoltageCosts InMillionsPerMile(double kv, double ratingMw, double newLine, double reconductoring)
    {
        static double PerKm(double millions) => 1000 * Math.Round(1000 * millions / KmPerMile);
        return new VoltageCosts(kv, ratingMw, PerKm(newLine), PerKm(reconductoring));
    }
}
