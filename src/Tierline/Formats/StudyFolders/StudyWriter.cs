using System.Collections.Immutable;
using System.Text;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;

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
        foreach (Scenario scenario in study.Scenarios.DistinctBy(scenario => scenario.Periods))
        {
            if (WeatherTableName(study, scenario) is not { } name)
                continue;
            (string[] header, List<Datum[]> rows) = Table(study.In(scenario), StudyTables.Periods);
            Datum.WriteTable(Path.Combine(folder, name + ".csv"), header, rows);
        }
    }

    /// <summary>The settings and every cell as text, which is the same for two studies only if they are.</summary>
    public static IEnumerable<string> Contents(Study study)
    {
        IEnumerable<(string[] Header, List<Datum[]> Rows)> tables = StudyTables
            .All.Select(schema => Table(study, schema))
            .Concat(study.Scenarios.Select(scenario => Table(study.In(scenario), StudyTables.Periods)));
        return tables
            .SelectMany(table => table.Header.Concat(table.Rows.SelectMany(row => row).Select(cell => cell.InFile)))
            .Prepend(Settings(study));
    }

    /// <summary>Writes nothing for an optional table that the study does not need.</summary>
    public static void WriteTable(Study study, TableSchema schema, string path)
    {
        (string[] header, List<Datum[]> rows) = Table(study, schema);
        bool hasDefaultPeriods =
            study.Periods is [{ Name: "1", Hours: 8760, Cycle: null, DurationH: 1, Profiles.IsEmpty: true }];
        bool isDefault = rows.Count == 0 || (schema.Name == TimeTables.Periods.Name && hasDefaultPeriods);
        if (!isDefault || Find(schema).IsRequired)
            Datum.WriteTable(path, header, rows);
    }

    /// <summary>The columns that are needed, and the rows in those columns.</summary>
    public static (string[] Header, List<Datum[]> Rows) Table(Study study, TableSchema schema)
    {
        StudyTable table = Find(schema);
        List<WrittenColumn> columns = table.Accept(new ColumnWriter(study));
        if (table == TimeTables.Periods)
            columns.AddRange(Profiles(study.Periods));
        if (table == TimeTables.Scenarios)
            columns.AddRange(ScenarioChanges(study));
        if (table == CandidateTable.Candidates && study.Candidates.Any(row => row.Kind != AssetKind.Line))
            columns[0] = columns[0] with { Header = table.Columns[0].Alias! };

        List<Datum[]> rows = [];
        for (int row = 0; row < columns[0].Cells.Length; row++)
            rows.Add([.. columns.Select(column => column.Cells[row])]);
        return ([.. columns.Select(column => column.Header)], rows);
    }

    private static StudyTable Find(TableSchema schema) => StudyTable.All.First(table => table.Name == schema.Name);

    private static IEnumerable<WrittenColumn> Profiles(ImmutableArray<Period> periods) =>
        periods
            .SelectMany(period => period.Profiles.Keys)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Select(name => new WrittenColumn(name, [.. periods.Select(period => (Datum)period.Profiles[name])]));

    private static IEnumerable<WrittenColumn> ScenarioChanges(Study study)
    {
        OrderedDictionary<string, Datum[]> columns = [];
        void Set(string column, int row, Datum cell)
        {
            columns.TryAdd(column, new Datum[study.Scenarios.Length]);
            columns[column][row] = cell;
        }
        foreach ((int row, Scenario scenario) in study.Scenarios.Index())
        {
            foreach ((string key, IReadOnlyList<double> values) in ScenarioColumns.ChangesOf(scenario))
                Set(key, row, values is [double only] ? (Datum)only : NumberSeries.Format(values));
            if (WeatherTableName(study, scenario) is { } name)
                Set(ScenarioColumns.Periods, row, name);
        }
        return columns.Select(column => new WrittenColumn(column.Key, column.Value));
    }

    /// <summary>Numbered after the first scenario that has these periods, since its name may be no file name.</summary>
    private static string? WeatherTableName(Study study, Scenario scenario) =>
        scenario.Periods.IsEmpty
            ? null
            : $"periods_{study.Scenarios.TakeWhile(other => other.Periods != scenario.Periods).Count() + 1}";

    private static string Settings(Study source)
    {
        Study study = source with { Format = StudyKeys.FormatNeededBy(source) };
        var yaml = new StringBuilder();
        foreach (StudyKey key in KeyTable.Plain.Where(key => key.Field.Since == 1 || !key.IsDefaultIn(study)))
        {
            if (key.Get(study) is { } value)
                yaml.Append(key.Field.Name + ": " + (key.Shape == KeyShape.Text ? Scalar(value) : value) + "\n");
        }
        foreach (GroupedKey key in KeyTable.Grouped.Where(key => key.Get(study).Any()))
        {
            yaml.Append(key.Field.Name + ":\n");
            foreach (GroupValues member in key.Get(study))
                yaml.Append("  " + Scalar(member.Group) + ": " + StudyKey.Write(member.Values, key.Shape) + "\n");
        }
        return yaml.ToString();
    }

    private static string Scalar(string text)
    {
        static string Escaped(char c) => c is '"' or '\\' || char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString();
        bool isPlain =
            text is [>= 'A', ..] and not "null" && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-');
        return isPlain ? text : $"\"{string.Concat(text.Select(Escaped))}\"";
    }
}
