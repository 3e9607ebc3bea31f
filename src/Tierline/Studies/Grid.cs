using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>A transmission bus.</summary>
/// <param name="Name">Unique among buses.</param>
public sealed record Bus(string Name)
{
    /// <summary>Its place on the report's map, rising to the right.</summary>
    public double? X { get; init; }

    /// <summary>Its place on the report's map, rising upwards.</summary>
    public double? Y { get; init; }
}

/// <summary>How a line's flow is set.</summary>
public enum LineKind
{
    /// <summary>By the angles at its ends.</summary>
    Ac,

    /// <summary>Freely, within its rating.</summary>
    Dc,
}

/// <summary>
/// A transmission line. Flow is positive from <paramref name="FromBus"/> to <paramref name="ToBus"/>.
/// </summary>
/// <param name="Name">Unique among lines.</param>
/// <param name="FromBus">One end.</param>
/// <param name="ToBus">The other end.</param>
/// <param name="ReactancePu">On the study's base. Not zero on an AC line; unused on a DC link.</param>
/// <param name="CapacityMw">The rating in both directions. Null is unlimited, and zero is not built yet.</param>
public sealed record Line(string Name, string FromBus, string ToBus, double ReactancePu, double? CapacityMw)
{
    /// <summary>How the flow is set.</summary>
    public LineKind Kind { get; init; }

    /// <summary>Taken from the angle difference across an AC line.</summary>
    public double PhaseShiftDeg { get; init; }
}

/// <summary>A line that may be expanded once, by one of its sizes.</summary>
/// <param name="Line">The line's name.</param>
/// <param name="SizesMw">The capacities that may be added.</param>
/// <param name="FixedCost">Paid whatever the size.</param>
/// <param name="CostPerMw">Paid for each MW added.</param>
public sealed record Candidate(string Line, ImmutableArray<double> SizesMw, double FixedCost, double CostPerMw)
{
    /// <summary>The first year in which it may be built. Nothing is built before year 2.</summary>
    public int EarliestYear { get; init; } = 2;

    /// <summary>
    /// Spreads the cost as an annuity, of which only the years inside the horizon count. Null pays it all at once.
    /// </summary>
    public int? LifetimeYears { get; init; }
}
