namespace Tierline.Studies;

/// <summary>A transmission bus.</summary>
/// <param name="Name">Unique among buses.</param>
public sealed record Bus(string Name)
{
    /// <summary>Its place on the report's map, rising to the right.</summary>
    public double? X { get; init; }

    /// <summary>Its place on the report's map, rising upwards.</summary>
    public double? Y { get; init; }

    /// <summary>The area, zone or country that it lies in.</summary>
    public string? Area { get; init; }

    /// <summary>What people call it. Null is its name.</summary>
    public string? Label { get; init; }

    /// <summary>Its voltage, which changes no clearing.</summary>
    public double? BaseKv { get; init; }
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

    /// <summary>The first year in which it is there. Null is from the start.</summary>
    public int? FirstYear { get; init; }

    /// <summary>The last year in which it is there, with whatever was added to it. Null is to the end.</summary>
    public int? LastYear { get; init; }

    /// <summary>The profile that multiplies its rating, added MW included.</summary>
    public string? RatingProfile { get; init; }

    /// <summary>Whether an AC line can fail under <see cref="SecurityRule.NMinusOne"/>.</summary>
    public bool Contingency { get; init; } = true;

    /// <summary>Its limit after an outage, as a multiple of its rating. Null takes the study's.</summary>
    public double? EmergencyFactor { get; init; }

    /// <summary>The least flow on a DC link, where 0 makes it one-way. Null is minus its rating.</summary>
    public double? MinFlowMw { get; init; }

    /// <summary>The share of a one-way link's flow that reaches <see cref="ToBus"/>.</summary>
    public double Efficiency { get; init; } = 1;

    /// <summary>The least angle at <see cref="FromBus"/> less that at <see cref="ToBus"/>, while it is built.</summary>
    public double? MinAngleDeg { get; init; }

    /// <summary>The greatest such angle difference. Neither limit applies after an outage.</summary>
    public double? MaxAngleDeg { get; init; }

    /// <summary>On the study's base. It serves the estimate of losses, and changes no clearing.</summary>
    public double? ResistancePu { get; init; }

    /// <summary>Its voltage, which serves suggestions and changes no clearing.</summary>
    public double? BaseKv { get; init; }

    /// <summary>Its length, which serves suggestions and changes no clearing.</summary>
    public double? LengthKm { get; init; }
}
