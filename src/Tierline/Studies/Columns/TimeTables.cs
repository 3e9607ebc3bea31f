namespace Tierline.Studies.Columns;

/// <summary>The columns of periods and scenarios. Both have further ones, which the study names.</summary>
internal static class TimeTables
{
    public static StudyTable<Period> Periods { get; } =
        new(
            "periods",
            "Optional. Without it there is one period, `1`, of 8760 hours. Every further column is a " + "profile."
        )
        {
            IsOpen = true,
            Get = study => study.Periods,
            Set = (study, rows) => study with { Periods = rows },
            Blank = new Period("", 0),
            Typed =
            [
                new TextColumn<Period>(
                    "period",
                    null,
                    "A unique name.",
                    period => period.Name,
                    (period, value) => period with { Name = value }
                )
                {
                    Role = TextRole.Label,
                },
                new NumberColumn<Period>(
                    "hours",
                    null,
                    "The hours of each year that it stands for.",
                    period => period.Hours,
                    (period, value) => period with { Hours = value },
                    Bounds.Positive
                ),
                new TextColumn<Period>(
                    "cycle",
                    "alone",
                    "Periods with the same label follow each other in the table's order, such as the hours of a day.",
                    period => period.Cycle,
                    (period, value) => period with { Cycle = value }
                )
                {
                    Since = 2,
                    Role = TextRole.Label,
                },
                new NumberColumn<Period>(
                    "duration_h",
                    "1",
                    "How long it lasts each time. `hours` / `duration_h` must be the same throughout a cycle.",
                    period => period.DurationH,
                    (period, value) => period with { DurationH = value },
                    Bounds.Positive
                )
                {
                    Since = 2,
                },
            ],
        };

    public static StudyTable<Scenario> Scenarios { get; } =
        new(
            "scenarios",
            "Optional. The possible futures. Every further column is `periods` or a key that they "
                + "change; an empty cell leaves the study's value."
        )
        {
            Since = 2,
            IsOpen = true,
            Get = study => study.Scenarios,
            Set = (study, rows) => study with { Scenarios = rows },
            Blank = new Scenario("", 0),
            Typed =
            [
                new TextColumn<Scenario>(
                    "scenario",
                    null,
                    "A unique name.",
                    scenario => scenario.Name,
                    (scenario, value) => scenario with { Name = value }
                ),
                new NumberColumn<Scenario>(
                    "probability",
                    null,
                    "Those of all rows add up to 1.",
                    scenario => scenario.Probability,
                    (scenario, value) => scenario with { Probability = value },
                    Bounds.PositiveShare
                )
                {
                    IsShare = true,
                },
            ],
        };
}
