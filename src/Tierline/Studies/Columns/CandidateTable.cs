namespace Tierline.Studies.Columns;

/// <summary>The columns of candidates.</summary>
internal static class CandidateTable
{
    public static StudyTable<Candidate> Candidates { get; } =
        new("candidates", "Optional. The assets that may be expanded, each at most once.")
        {
            Get = study => study.Candidates,
            Set = (study, rows) => study with { Candidates = rows },
            Blank = new Candidate("", [], 0, 0),
            Typed =
            [
                new TextColumn<Candidate>(
                    "line",
                    null,
                    "A line that has a rating (0 for a new line), or the store or generator that `kind` says. "
                        + "The header may be `asset`.",
                    candidate => candidate.Line,
                    (candidate, value) => candidate with { Line = value }
                )
                {
                    Alias = "asset",
                },
                new EnumColumn<Candidate, AssetKind>(
                    "kind",
                    "`line`",
                    "`line`; `storage`, to raise a store's `power_mw`; or `generator`, to raise `max_mw` in "
                        + "`participants.csv`.",
                    candidate => candidate.Kind,
                    (candidate, value) => candidate with { Kind = value }
                )
                {
                    Since = 2,
                },
                new SeriesColumn<Candidate>(
                    "sizes_mw",
                    null,
                    "What may be added: `100`, `20 40 80`, `1..100` or `0.5..1.5 by 0.5`.",
                    candidate => candidate.SizesMw,
                    (candidate, value) => candidate with { SizesMw = value },
                    Limits.SizesPerCandidate
                ),
                new NumberColumn<Candidate>(
                    "fixed_cost",
                    null,
                    "Paid whatever the size.",
                    candidate => candidate.FixedCost,
                    (candidate, value) => candidate with { FixedCost = value },
                    Bounds.Cost
                ),
                new NumberColumn<Candidate>(
                    "cost_per_mw",
                    null,
                    "Paid for each MW added.",
                    candidate => candidate.CostPerMw,
                    (candidate, value) => candidate with { CostPerMw = value },
                    Bounds.Cost
                ),
                new YearColumn<Candidate>(
                    "earliest_year",
                    "2",
                    "The first year in which it may be built.",
                    candidate => candidate.EarliestYear,
                    (candidate, value) => candidate with { EarliestYear = value }
                ),
                new YearColumn<Candidate>(
                    "latest_year",
                    "the horizon",
                    "The last year in which it may be built.",
                    candidate => candidate.LatestYear,
                    (candidate, value) => candidate with { LatestYear = value }
                )
                {
                    Since = 2,
                },
                new WholeColumn<Candidate>(
                    "lifetime_years",
                    "paid at once",
                    "Spreads the cost over this many equal yearly payments; those past the horizon are dropped.",
                    candidate => candidate.LifetimeYears,
                    (candidate, value) => candidate with { LifetimeYears = value }
                )
                {
                    Bounds = new Bounds(1, 1000),
                },
                new NumberColumn<Candidate>(
                    "yearly_cost",
                    "0",
                    "Upkeep, paid in every year from the one it is built in.",
                    candidate => candidate.YearlyCost,
                    (candidate, value) => candidate with { YearlyCost = value },
                    Bounds.Cost
                )
                {
                    Since = 2,
                },
                new TextColumn<Candidate>(
                    "project",
                    "none",
                    "Rows with the same label are built in the same year, or not at all.",
                    candidate => candidate.Project,
                    (candidate, value) => candidate with { Project = value }
                )
                {
                    Since = 2,
                    Role = TextRole.Label,
                },
                new TextColumn<Candidate>(
                    "exclusive",
                    "none",
                    "Of the rows with the same label, at most one is built, or one project.",
                    candidate => candidate.Exclusive,
                    (candidate, value) => candidate with { Exclusive = value }
                )
                {
                    Since = 2,
                    Role = TextRole.Label,
                },
            ],
        };
}
