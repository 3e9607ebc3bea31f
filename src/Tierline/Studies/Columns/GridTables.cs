namespace Tierline.Studies.Columns;

/// <summary>The columns of lines and buses.</summary>
internal static class GridTables
{
    public static StudyTable<Line> Lines { get; } =
        new("lines", "The transmission lines, built or not. Required.")
        {
            IsRequired = true,
            Get = study => study.Lines,
            Set = (study, rows) => study with { Lines = rows },
            Blank = new Line("", "", "", 0, null),
            Typed =
            [
                new TextColumn<Line>(
                    "line",
                    null,
                    "A unique name.",
                    line => line.Name,
                    (line, value) => line with { Name = value }
                ),
                new TextColumn<Line>(
                    "from_bus",
                    null,
                    "Flow is positive from here.",
                    line => line.FromBus,
                    (line, value) => line with { FromBus = value }
                ),
                new TextColumn<Line>(
                    "to_bus",
                    null,
                    "The other end.",
                    line => line.ToBus,
                    (line, value) => line with { ToBus = value }
                ),
                new NumberColumn<Line>(
                    "reactance_pu",
                    null,
                    "On `base_mva`. Not 0; may be negative. May be empty on a DC link.",
                    line => line.ReactancePu,
                    (line, value) => line with { ReactancePu = value },
                    Bounds.Signed
                )
                {
                    MayBeEmpty = line => line.Kind == LineKind.Dc,
                },
                new NumberColumn<Line>(
                    "capacity_mw",
                    null,
                    "The rating in both directions. Empty: unlimited. 0: not built yet.",
                    line => line.CapacityMw,
                    (line, value) => line with { CapacityMw = value },
                    Bounds.Power
                )
                {
                    MayBeEmpty = _ => true,
                },
                new EnumColumn<Line, LineKind>(
                    "kind",
                    "`ac`",
                    "`ac`, or `dc` for a link whose flow is chosen freely.",
                    line => line.Kind,
                    (line, value) => line with { Kind = value }
                ),
                new NumberColumn<Line>(
                    "phase_shift_deg",
                    "0",
                    "Flow is `base_mva` x (from angle - to angle - shift) / reactance.",
                    line => line.PhaseShiftDeg,
                    (line, value) => line with { PhaseShiftDeg = value },
                    Bounds.Angle
                ),
                LifetimeColumns.FirstYear<Line>(
                    line => line.FirstYear,
                    (line, value) => line with { FirstYear = value },
                    since: 2
                ),
                LifetimeColumns.LastYear<Line>(
                    line => line.LastYear,
                    (line, value) => line with { LastYear = value },
                    since: 2
                ),
                new TextColumn<Line>(
                    "rating_profile",
                    "none",
                    "The profile that multiplies its rating, added MW included. At 0 it stays in the grid and "
                        + "carries nothing.",
                    line => line.RatingProfile,
                    (line, value) => line with { RatingProfile = value }
                )
                {
                    Since = 2,
                    Role = TextRole.Profile,
                },
                new YesNoColumn<Line>(
                    "contingency",
                    "`yes`",
                    "Whether an AC line can fail under `security: n-1`.",
                    line => line.Contingency,
                    (line, value) => line with { Contingency = value }
                )
                {
                    Since = 2,
                },
                new NumberColumn<Line>(
                    "emergency_factor",
                    "the study's",
                    "Its limit after an outage, as a multiple of its rating.",
                    line => line.EmergencyFactor,
                    (line, value) => line with { EmergencyFactor = value },
                    Bounds.EmergencyFactor
                )
                {
                    Since = 2,
                    IsShare = true,
                },
                new NumberColumn<Line>(
                    "min_flow_mw",
                    "minus its rating",
                    "The least flow on a DC link. 0 makes it one-way.",
                    line => line.MinFlowMw,
                    (line, value) => line with { MinFlowMw = value },
                    Bounds.SignedPower
                )
                {
                    Since = 2,
                },
                new NumberColumn<Line>(
                    "efficiency",
                    "1",
                    "The share of a one-way DC link's flow that reaches `to_bus`.",
                    line => line.Efficiency,
                    (line, value) => line with { Efficiency = value },
                    Bounds.PositiveShare
                )
                {
                    Since = 2,
                    IsShare = true,
                },
                new NumberColumn<Line>(
                    "min_angle_deg",
                    "none",
                    "The least from angle - to angle across an AC line, while it is built.",
                    line => line.MinAngleDeg,
                    (line, value) => line with { MinAngleDeg = value },
                    Bounds.Angle
                )
                {
                    Since = 2,
                },
                new NumberColumn<Line>(
                    "max_angle_deg",
                    "none",
                    "The greatest. Neither limit applies after an outage.",
                    line => line.MaxAngleDeg,
                    (line, value) => line with { MaxAngleDeg = value },
                    Bounds.Angle
                )
                {
                    Since = 2,
                },
                new NumberColumn<Line>(
                    "resistance_pu",
                    "unknown",
                    "On `base_mva`. It serves the estimate of losses, and changes no clearing.",
                    line => line.ResistancePu,
                    (line, value) => line with { ResistancePu = value },
                    Bounds.Signed
                )
                {
                    Since = 2,
                },
                new NumberColumn<Line>(
                    "base_kv",
                    "unknown",
                    "Its voltage, which serves suggestions and changes no clearing.",
                    line => line.BaseKv,
                    (line, value) => line with { BaseKv = value },
                    Bounds.Positive
                )
                {
                    Since = 2,
                },
                new NumberColumn<Line>(
                    "length_km",
                    "unknown",
                    "Its length, which serves suggestions and changes no clearing.",
                    line => line.LengthKm,
                    (line, value) => line with { LengthKm = value },
                    Bounds.NotNegative
                )
                {
                    Since = 2,
                },
            ],
        };

    public static StudyTable<Bus> Buses { get; } =
        new("buses", "Optional. Without it, the buses are those that the lines name.")
        {
            Get = study => study.Buses,
            Set = (study, rows) => study with { Buses = rows },
            Blank = new Bus(""),
            Typed =
            [
                new TextColumn<Bus>(
                    "bus",
                    null,
                    "A unique name.",
                    bus => bus.Name,
                    (bus, value) => bus with { Name = value }
                ),
                new NumberColumn<Bus>(
                    "x",
                    "automatic",
                    "Its place on the report's map, rising to the right. With `coordinates: degrees`, longitude.",
                    bus => bus.X,
                    (bus, value) => bus with { X = value },
                    Bounds.Signed
                ),
                new NumberColumn<Bus>(
                    "y",
                    "automatic",
                    "The same, rising upwards. With `coordinates: degrees`, latitude.",
                    bus => bus.Y,
                    (bus, value) => bus with { Y = value },
                    Bounds.Signed
                ),
                new TextColumn<Bus>(
                    "area",
                    "none",
                    "The area, zone or country that it lies in.",
                    bus => bus.Area,
                    (bus, value) => bus with { Area = value }
                )
                {
                    Since = 2,
                    Role = TextRole.Label,
                },
                new TextColumn<Bus>(
                    "label",
                    "its name",
                    "What people call it.",
                    bus => bus.Label,
                    (bus, value) => bus with { Label = value }
                )
                {
                    Since = 2,
                    Role = TextRole.Label,
                },
                new NumberColumn<Bus>(
                    "base_kv",
                    "unknown",
                    "Its voltage, which changes no clearing.",
                    bus => bus.BaseKv,
                    (bus, value) => bus with { BaseKv = value },
                    Bounds.Positive
                )
                {
                    Since = 2,
                },
            ],
        };
}
