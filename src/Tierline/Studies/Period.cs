using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>A market situation that recurs in every year.</summary>
/// <param name="Name">Unique among periods.</param>
/// <param name="Hours">The hours of a year that it stands for.</param>
public sealed record Period(string Name, double Hours)
{
    /// <summary>Periods with the same label follow each other in order, as storage sees them. Null is alone.</summary>
    public string? Cycle { get; init; }

    /// <summary>How long it lasts each time that it occurs.</summary>
    public double DurationH { get; init; } = 1;

    /// <summary>Each profile's value in this period.</summary>
    public ImmutableDictionary<string, double> Profiles { get; init; } = ImmutableDictionary<string, double>.Empty;
}
