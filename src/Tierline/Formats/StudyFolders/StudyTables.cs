using Tierline.Formats.Tables;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// The tables of study format 1. The reader, the writer and the manual all take their columns from here.
/// </summary>
internal static class StudyTables
{
    private static readonly Field[] BidFields =
    [
        new("kind", null, "`generator`, `consumer` or `fixed`."),
        new("price", null, "Per MWh. Empty for `fixed`, which bids the value of lost load."),
        new("max_mw", null, "The most that it sells or buys."),
        new("min_mw", "0", "What it must sell or buy at any price."),
        new("group", "by kind", "For `scale` and `growth`."),
        new("profile", "none", "The column of `periods.csv` that multiplies its MW and MVAr."),
        new("price_profile", "none", "The column of `periods.csv` that multiplies its prices."),
    ];

    public static TableSchema Lines { get; } =
        new(
            "lines",
            "The transmission lines, built or not. Required.",
            new Field("line", null, "A unique name."),
            new Field("from_bus", null, "Flow is positive from here."),
            new Field("to_bus", null, "The other end."),
            new Field("reactance_pu", null, "On `base_mva`. Not 0; may be negative. May be empty on a DC link."),
            new Field("capacity_mw", null, "The rating in both directions. Empty: unlimited. 0: not built yet."),
            new Field("kind", "`ac`", "`ac`, or `dc` for a lossless link whose flow is chosen freely."),
            new Field("phase_shift_deg", "0", "Flow is `base_mva` x (from angle - to angle - shift) / reactance.")
        );

    public static TableSchema Buses { get; } =
        new(
            "buses",
            "Optional. Without it, the buses are those that the lines name.",
            new Field("bus", null, "A unique name."),
            new Field("x", "automatic", "Its place on the report's map, rising to the right."),
            new Field("y", "automatic", "The same, rising upwards.")
        );

    public static TableSchema Candidates { get; } =
        new(
            "candidates",
            "Optional. The lines that may be expanded, each at most once.",
            new Field("line", null, "A line of `lines.csv` that has a rating. For a new line, that rating is 0."),
            new Field("sizes_mw", null, "What may be added: `100`, `20 40 80`, `1..100` or `0.5..1.5 by 0.5`."),
            new Field("fixed_cost", null, "Paid whatever the size."),
            new Field("cost_per_mw", null, "Paid for each MW added."),
            new Field("earliest_year", "2", "The first year in which it may be built."),
            new Field(
                "lifetime_years",
                "paid at once",
                "Spreads the cost over this many equal yearly payments; those past the horizon are dropped."
            )
        );

    public static TableSchema Participants { get; } =
        new(
            "participants",
            "The bidders at transmission buses. Required.",
            [new("name", null, "A unique name."), new("bus", null, "Where it is connected."), .. BidFields]
        );

    public static TableSchema Periods { get; } =
        new(
            "periods",
            "Optional. Without it there is one period, `1`, of 8760 hours. Every further column is a profile.",
            new Field("period", null, "A unique name."),
            new Field("hours", null, "The hours of each year that it stands for.")
        )
        {
            IsOpen = true,
        };

    public static TableSchema Feeders { get; } =
        new(
            "feeders",
            "Optional. The distribution feeders, each with a local market.",
            new Field("feeder", null, "A unique name."),
            new Field("bus", null, "The transmission bus that supplies it."),
            new Field("network", null, "A network of `feeder_lines.csv`. Feeders may share one."),
            new Field("base_kv", null, "The line-to-line voltage that is 1 per unit."),
            new Field("root_node", null, "The node at the substation."),
            new Field("min_voltage", "0.9", "Per unit, at every other node."),
            new Field("max_voltage", "1.1", "Per unit, at every other node."),
            new Field("root_voltage", "1", "Per unit, held fixed."),
            new Field("import_limit_mw", "none", "Binds the nomination only."),
            new Field("export_limit_mw", "none", "Binds the nomination only.")
        );

    public static TableSchema FeederLines { get; } =
        new(
            "feeder_lines",
            "Needed with feeders. Each network is a tree; its lines may be in any order and direction.",
            new Field("network", null, "The network's name."),
            new Field("from_node", null, "One end."),
            new Field("to_node", null, "The other end."),
            new Field("r_ohm", null, "Resistance. A switch has 0."),
            new Field("x_ohm", null, "Reactance. A switch has 0."),
            new Field("capacity_mw", "none", "The most active power that may enter at either end.")
        );

    public static TableSchema LocalParticipants { get; } =
        new(
            "local_participants",
            "Optional. The bidders on feeders, who bid in both markets.",
            [
                new("name", null, "Unique within its feeder."),
                new("feeder", null, "A feeder of `feeders.csv`."),
                new("node", null, "Where it is connected."),
                .. BidFields,
                new("min_mvar", "0", "The least reactive power that a generator gives or a consumer takes."),
                new("max_mvar", "0", "The most. For `fixed`, its reactive demand."),
                new("revised_price", "unchanged", "Its price in the local market."),
                new("revised_max_mw", "unchanged", "Its limit in the local market."),
            ]
        );

    public static IReadOnlyList<TableSchema> All { get; } =
    [Lines, Buses, Candidates, Participants, Periods, Feeders, FeederLines, LocalParticipants];
}
