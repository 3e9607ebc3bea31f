using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>What a candidate adds MW to.</summary>
public enum AssetKind
{
    /// <summary>A line's rating.</summary>
    Line,

    /// <summary>A store's power, and with it the energy that it holds.</summary>
    Storage,

    /// <summary>The limit of a generator at a transmission bus.</summary>
    Generator,
}

/// <summary>An asset that may be expanded once, by one of its sizes.</summary>
/// <param name="Line">The name of the line, or of the store or generator that <see cref="Kind"/> says it is.</param>
/// <param name="SizesMw">The capacities that may be added.</param>
/// <param name="FixedCost">Paid whatever the size.</param>
/// <param name="CostPerMw">Paid for each MW added.</param>
public sealed record Candidate(string Line, ImmutableArray<double> SizesMw, double FixedCost, double CostPerMw)
{
    /// <summary>The asset's name, whatever its kind.</summary>
    public string Asset => Line;

    /// <summary>The table in which the asset is listed.</summary>
    public AssetKind Kind { get; init; }

    /// <summary>The first year in which it may be built. Nothing is built before year 2.</summary>
    public int EarliestYear { get; init; } = 2;

    /// <summary>The last year in which it may be built. Null is the horizon.</summary>
    public int? LatestYear { get; init; }

    /// <summary>
    /// Spreads the cost as an annuity, of which only the years inside the horizon count. Null pays it all at once.
    /// </summary>
    public int? LifetimeYears { get; init; }

    /// <summary>Upkeep, paid in every year from the one it is built in.</summary>
    public double YearlyCost { get; init; }

    /// <summary>Candidates with the same label are built in the same year, or not at all.</summary>
    public string? Project { get; init; }

    /// <summary>Of the candidates with the same label, at most one is built, or one project.</summary>
    public string? Exclusive { get; init; }
}
