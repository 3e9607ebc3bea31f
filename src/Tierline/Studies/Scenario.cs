using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>One possible future. Whatever it leaves empty or null stays as in the study.</summary>
/// <param name="Name">Unique among scenarios.</param>
/// <param name="Probability">Those of all scenarios add up to 1.</param>
public sealed record Scenario(string Name, double Probability)
{
    /// <summary>Replaces <see cref="Study.Growth"/> for these groups.</summary>
    public ImmutableDictionary<string, double> Growth { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>Replaces <see cref="Study.Scale"/> for these groups.</summary>
    public ImmutableDictionary<string, ImmutableArray<double>> Scale { get; init; } =
        ImmutableDictionary<string, ImmutableArray<double>>.Empty;

    /// <summary>Replaces <see cref="Study.PriceGrowth"/> for these groups.</summary>
    public ImmutableDictionary<string, double> PriceGrowth { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>Replaces <see cref="Study.PriceScale"/> for these groups.</summary>
    public ImmutableDictionary<string, ImmutableArray<double>> PriceScale { get; init; } =
        ImmutableDictionary<string, ImmutableArray<double>>.Empty;

    /// <summary>Replaces <see cref="Study.Co2Price"/>.</summary>
    public ImmutableArray<double> Co2Price { get; init; } = [];

    /// <summary>Replaces <see cref="Study.ImbalancePenalty"/>.</summary>
    public double? ImbalancePenalty { get; init; }

    /// <summary>Replaces <see cref="Study.ReactivePrice"/>.</summary>
    public double? ReactivePrice { get; init; }

    /// <summary>Replaces <see cref="Study.ValueOfLostLoad"/>.</summary>
    public double? ValueOfLostLoad { get; init; }

    /// <summary>Replaces <see cref="Study.Periods"/>, as with another weather year.</summary>
    public ImmutableArray<Period> Periods { get; init; } = [];
}
