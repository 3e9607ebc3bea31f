using System.Text;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// Writes a study as the plain files that read back as it. Optional columns that hold only defaults are left out.
/// </summary>
internal static class StudyWriter
{
    /// <summary>The folder must exist and be empty.</summary>
    public static void Write(Study study, string folder, IEnumerable<string> comments)
    {
        File.WriteAllText(
            Path.Combine(folder, "study.yaml"),
            string.Concat(comments.Select(line => $"# {Wording.Printable(line)}\n")) + Settings(study)
        );
        foreach (TableSchema schema in StudyTables.All)
            WriteTable(study, schema, Path.Combine(folder, schema.Name + ".csv"));
    }

    /// <summary>Writes nothing for an optional table that the study does not need.</summary>
    public static void WriteTable(Study study, TableSchema schema, string path)
    {
        (string[] header, List<Datum[]> rows) = Table(study, schema);
        bool isDefault =
            rows.Count == 0
            || (schema == StudyTables.Periods && study.Periods is [{ Name: "1", Hours: 8760, Profiles.IsEmpty: true }]);
        if (isDefault && schema != StudyTables.Lines && schema != StudyTables.Participants)
            return;
        Datum.WriteTable(path, header, rows);
    }

    /// <summary>The columns that are needed, and the rows in those columns.</summary>
    public static (string[] Header, List<Datum[]> Rows) Table(Study study, TableSchema schema)
    {
        string[] profiles = schema.IsOpen
            ? [.. study.Periods.SelectMany(period => period.Profiles.Keys).Distinct().Order(StringComparer.Ordinal)]
            : [];
        string[] header = [.. schema.Fields.Select(field => field.Name), .. profiles];
        List<Datum[]> rows = [.. Rows(study, schema.Name, profiles)];
        int[] kept =
        [
            .. Enumerable
                .Range(0, header.Length)
                .Where(c =>
                    c >= schema.Fields.Length || schema.Fields[c].IsRequired || rows.Exists(row => !row[c].IsEmpty)
                ),
        ];
        return (Array.ConvertAll(kept, c => header[c]), rows.ConvertAll(row => Array.ConvertAll(kept, c => row[c])));
    }

    /// <summary>In the order of the schema's columns.</summary>
    private static IEnumerable<Datum[]> Rows(Study study, string table, string[] profiles) =>
        table switch
        {
            "lines" => study.Lines.Select(l =>
                new Datum[]
                {
                    l.Name,
                    l.FromBus,
                    l.ToBus,
                    Unless(l.ReactancePu, 0),
                    l.CapacityMw,
                    l.Kind == LineKind.Ac ? null : Keywords.Of(l.Kind),
                    Unless(l.PhaseShiftDeg, 0),
                }
            ),
            "buses" => study.Buses.Select(b => new Datum[] { b.Name, b.X, b.Y }),
            "candidates" => study.Candidates.Select(c =>
                new Datum[]
                {
                    c.Line,
                    NumberSeries.Format(c.SizesMw),
                    c.FixedCost,
                    c.CostPerMw,
                    Unless(c.EarliestYear, 2),
                    (double?)c.LifetimeYears,
                }
            ),
            "participants" => study.Participants.Select(p => (Datum[])[p.Name, p.Bus, .. Bid(p)]),
            "periods" => study.Periods.Select(p =>
                (Datum[])[p.Name, p.Hours, .. profiles.Select(name => (Datum)p.Profiles[name])]
            ),
            "feeders" => study.Feeders.Select(f =>
                new Datum[]
                {
                    f.Name,
                    f.Bus,
                    f.Network,
                    f.BaseKv,
                    f.RootNode,
                    f.MinVoltage,
                    f.MaxVoltage,
                    Unless(f.RootVoltage, 1),
                    f.ImportLimitMw,
                    f.ExportLimitMw,
                }
            ),
            "feeder_lines" => study.FeederLines.Select(l =>
                new Datum[] { l.Network, l.FromNode, l.ToNode, l.ResistanceOhm, l.ReactanceOhm, l.CapacityMw }
            ),
            _ => study.LocalParticipants.Select(p =>
                (Datum[])
                    [
                        p.Name,
                        p.Feeder,
                        p.Node,
                        .. Bid(p),
                        Unless(p.MinMvar, 0),
                        Unless(p.MaxMvar, 0),
                        p.RevisedPrice,
                        p.RevisedMaxMw,
                    ]
            ),
        };

    private static Datum[] Bid(Bidder b) =>
        [Keywords.Of(b.Kind), b.Price, b.MaxMw, Unless(b.MinMw, 0), b.Group, b.Profile, b.PriceProfile];

    private static double? Unless(double value, double fallback) => value == fallback ? null : value;

    private static string Settings(Study study)
    {
        var yaml = new StringBuilder();
        foreach (StudyKey key in StudyKeys.Plain.Where(key => key.Get(study) is not null))
            yaml.Append(
                key.Field.Name + ": " + (key.JsonType == "string" ? Scalar(key.Get(study)!) : key.Get(study)) + "\n"
            );
        void Groups(string heading, IEnumerable<(string Group, string Value)> groups) =>
            yaml.AppendJoin(
                "",
                groups
                    .OrderBy(row => row.Group, StringComparer.Ordinal)
                    .Select(
                        (row, index) => $"{(index == 0 ? heading + ":\n" : "")}  {Scalar(row.Group)}: {row.Value}\n"
                    )
            );
        Groups(StudyKeys.Growth, study.Growth.Select(pair => (pair.Key, StudyKeys.Format(pair.Value))));
        Groups(
            StudyKeys.Scale,
            study.Scale.Select(pair =>
                (
                    pair.Key,
                    pair.Value is [double only]
                        ? StudyKeys.Format(only)
                        : $"[{string.Join(", ", pair.Value.Select(StudyKeys.Format))}]"
                )
            )
        );
        return yaml.ToString();
    }

    private static string Scalar(string text) =>
        text is [>= 'A', ..] and not "null" && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-')
            ? text
            : $"\"{string.Concat(text.Select(c => c is '"' or '\\' || char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"";
}
