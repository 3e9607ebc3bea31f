using System.Collections.Immutable;
using Tierline.Studies;

namespace Tierline.Formats.Export;

/// <summary>Which state of a study's grid is exported.</summary>
public sealed record ExportOptions
{
    /// <summary>Counted from 1, or a calendar year where the study has a base year. Null is the last.</summary>
    public int? Year { get; init; }

    /// <summary>What is built. Only what stands by <see cref="Year"/> counts.</summary>
    public ImmutableArray<Investment> Plan { get; init; } = [];

    /// <summary>A scenario's name, which a study with several needs.</summary>
    public string? Scenario { get; init; }

    /// <summary>
    /// A period's name. A MATPOWER case holds one, so it needs this where there are several. A PyPSA folder otherwise
    /// holds all.
    /// </summary>
    public string? Period { get; init; }
}
