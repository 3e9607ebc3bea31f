using System.Collections.Immutable;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.StudyFolders;

/// <summary>Turns the rows of a study's tables into its records.</summary>
internal static class RowReaders
{
    public static Study Read(Func<TableSchema, Table?> tables, InputLog log)
    {
        ImmutableArray<T> Rows<T>(TableSchema schema, Func<TableRow, T> read) =>
            [.. (tables(schema)?.Rows ?? []).Select(read)];
        Table? periods = tables(StudyTables.Periods);
        HashSet<string> usedProfiles = [];

        // Headers may be in any letter case, so a profile is matched to its column in the same way.
        string? Profile(TableRow row, string column)
        {
            string? name = row.Text(column);
            if (name is not null && !usedProfiles.Contains(name))
                usedProfiles.Add(
                    name = periods?.OtherColumns.Find(header => header == name)
                        ?? periods?.OtherColumns.Find(header => Field.Normalise(header) == Field.Normalise(name))
                        ?? name
                );
            return name;
        }
        T WithOptions<T>(T bidder, TableRow row)
            where T : Bidder =>
            bidder with
            {
                MinMw = row.OptionalNumber("min_mw") ?? 0,
                Group = Group(row),
                Profile = Profile(row, "profile"),
                PriceProfile = Profile(row, "price_profile"),
            };

        var study = new Study
        {
            Buses = Rows(StudyTables.Buses, row => new Bus(row.Name("bus"))
            {
                X = row.OptionalNumber("x"),
                Y = row.OptionalNumber("y"),
            }),
            Lines = Rows(StudyTables.Lines, ReadLine),
            Candidates = Rows(StudyTables.Candidates, ReadCandidate),
            Participants = Rows(StudyTables.Participants, row =>
                WithOptions(
                    new Participant(
                        row.Name("name"),
                        row.Name("bus"),
                        Kind(row),
                        row.OptionalNumber("price"),
                        row.Number("max_mw")
                    ),
                    row
                )
            ),
            Feeders = Rows(StudyTables.Feeders, ReadFeeder),
            FeederLines = Rows(StudyTables.FeederLines, ReadFeederLine),
            LocalParticipants = Rows(StudyTables.LocalParticipants, row => WithOptions(ReadLocalParticipant(row), row)),
        };
        return periods is null ? study : study with { Periods = ReadPeriods(periods, usedProfiles, log) };
    }

    private static Line ReadLine(TableRow row)
    {
        LineKind kind = row["kind"].IsEmpty ? LineKind.Ac : row.Keyword<LineKind>("kind") ?? LineKind.Ac;
        double reactance = kind == LineKind.Dc ? row.OptionalNumber("reactance_pu") ?? 0 : row.Number("reactance_pu");
        return new Line(
            row.Name("line"),
            row.Name("from_bus"),
            row.Name("to_bus"),
            reactance,
            row.OptionalNumber("capacity_mw")
        )
        {
            Kind = kind,
            PhaseShiftDeg = row.OptionalNumber("phase_shift_deg") ?? 0,
        };
    }

    private static Candidate ReadCandidate(TableRow row) =>
        new(
            row.Name("line"),
            [.. row.Series("sizes_mw", Limits.SizesPerCandidate)],
            row.Number("fixed_cost"),
            row.Number("cost_per_mw")
        )
        {
            EarliestYear = row.OptionalInteger("earliest_year") ?? 2,
            LifetimeYears = row.OptionalInteger("lifetime_years"),
        };

    private static Feeder ReadFeeder(TableRow row)
    {
        var feeder = new Feeder(
            row.Name("feeder"),
            row.Name("bus"),
            row.Name("network"),
            row.Number("base_kv"),
            row.Name("root_node")
        );
        return feeder with
        {
            MinVoltage = row.OptionalNumber("min_voltage") ?? feeder.MinVoltage,
            MaxVoltage = row.OptionalNumber("max_voltage") ?? feeder.MaxVoltage,
            RootVoltage = row.OptionalNumber("root_voltage") ?? feeder.RootVoltage,
            ImportLimitMw = row.OptionalNumber("import_limit_mw"),
            ExportLimitMw = row.OptionalNumber("export_limit_mw"),
        };
    }

    private static FeederLine ReadFeederLine(TableRow row) =>
        new(row.Name("network"), row.Name("from_node"), row.Name("to_node"), row.Number("r_ohm"), row.Number("x_ohm"))
        {
            CapacityMw = row.OptionalNumber("capacity_mw"),
        };

    private static LocalParticipant ReadLocalParticipant(TableRow row) =>
        new(
            row.Name("name"),
            row.Name("feeder"),
            row.Name("node"),
            Kind(row),
            row.OptionalNumber("price"),
            row.Number("max_mw")
        )
        {
            MinMvar = row.OptionalNumber("min_mvar") ?? 0,
            MaxMvar = row.OptionalNumber("max_mvar") ?? 0,
            RevisedPrice = row.OptionalNumber("revised_price"),
            RevisedMaxMw = row.OptionalNumber("revised_max_mw"),
        };

    private static ImmutableArray<Period> ReadPeriods(Table table, HashSet<string> used, InputLog log)
    {
        string[] profiles =
        [
            .. table.OtherColumns.Where(column =>
                used.Contains(column)
                || table.Rows.All(row => table.Numbers.Parse(row[column], allowPercent: true).Fault is null)
            ),
        ];
        foreach (string unused in table.OtherColumns.Where(column => !used.Contains(column)))
            log.Warning(
                table.Raw.Source,
                table.Header.Line,
                $"{table.IndexOf(unused) + 1}",
                $"no participant uses the column {Wording.Quote(unused)} as a profile."
            );
        return
        [
            .. table.Rows.Select(row => new Period(row.Name("period", mayBeDate: true), row.Number("hours"))
            {
                Profiles = profiles.ToImmutableDictionary(
                    profile => profile,
                    profile => row.Number(profile, allowPercent: true)
                ),
            }),
        ];
    }

    /// <summary>A kind that is refused is taken to be whichever causes no further errors.</summary>
    private static ParticipantKind Kind(TableRow row) =>
        row.Keyword<ParticipantKind>("kind")
        ?? (row["price"].IsEmpty ? ParticipantKind.Fixed : ParticipantKind.Generator);

    private static string? Group(TableRow row) =>
        row.Text("group") is { } group
            ? Bidder.DefaultGroups.FirstOrDefault(known => known == Field.Normalise(group)) ?? group
            : null;
}
