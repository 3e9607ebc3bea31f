using System.Collections.Immutable;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>Reads all the tables of a folder into a study whose keys have their defaults.</summary>
internal sealed class TablesReader : ITableVisitor<Study>
{
    private readonly StudySources sources;
    private readonly ProfileNames profiles;
    private readonly RecordReader records;
    private Study study = new();

    private TablesReader(StudySources sources)
    {
        this.sources = sources;
        profiles = new ProfileNames(sources[TimeTables.Periods.Name]?.OtherColumns ?? []);
        records = new RecordReader(profiles);
    }

    public static Study Read(StudySources sources) => new TablesReader(sources).ReadAll();

    public Study Visit<T>(StudyTable<T> table) =>
        sources[table.Name] is { } source ? table.Set(study, records.Read(table, source)) : study;

    private Study ReadAll()
    {
        LeaveOutNewerCandidates();
        RefuseStorageOnFeeders();

        // The open tables come last: their further columns are the profiles and groups that the others name.
        foreach (StudyTable table in StudyTable.All.Where(table => !table.IsOpen))
            study = table.Accept(this);
        if (sources[TimeTables.Periods.Name] is { } periods)
        {
            study = study with { Periods = ReadPeriods(periods) };
            WarnOfUnusedProfiles(periods);
        }
        if (sources[TimeTables.Scenarios.Name] is { } scenarios)
            study = study with { Scenarios = ReadScenarios(scenarios) };
        return study;
    }

    /// <summary>Format 1 has no kinds, so it would take a store or a generator under <c>asset</c> for a line.</summary>
    private void LeaveOutNewerCandidates()
    {
        if (sources.Format > 1 || sources[CandidateTable.Candidates.Name] is not { } table)
            return;
        string header = table.HeaderOf("line");
        if (header == "line")
            return;
        string newer = $"the header {Quote(header)} is of format 2, and is read as 'line'.";
        table.Log.Warning(table.Raw.Source, table.Header.Line, header, newer);
        if (table.OtherColumns.Find(column => Field.Normalise(column) == "kind") is not { } kind)
            return;
        table.LeaveOut(
            row => Keywords.Parse<AssetKind>(row[kind].Text).Value is AssetKind.Storage or AssetKind.Generator,
            $"a candidate that is not a line {StudyKeys.NeedsFormat2}, so this row is not read."
        );
    }

    private void RefuseStorageOnFeeders()
    {
        if (sources[StorageTable.Storage.Name] is not { } table)
            return;
        string[] columns = [.. table.OtherColumns.Where(column => Field.Normalise(column) is "feeder" or "node")];
        foreach (TableRow row in table.Rows)
        {
            if (Array.Find(columns, column => !row[column].IsEmpty) is { } column)
                row.Refuse(column, $"expected nothing here. {StorageTable.NotOnFeeders}");
        }
    }

    private ImmutableArray<Period> ReadPeriods(Table table)
    {
        bool HoldsNumbers(string column) =>
            table.Rows.All(row => table.Numbers.Parse(row[column], allowPercent: true).Fault is null);

        Dictionary<string, string> columnOfProfile = [];
        foreach (string column in table.OtherColumns)
        {
            string profile = profiles.Spelling(column);
            if (profiles.IsUsed(profile) || HoldsNumbers(column))
                columnOfProfile[profile] = column;
        }
        Period WithProfiles(Period period, TableRow row) =>
            period with
            {
                Profiles = columnOfProfile.ToImmutableDictionary(
                    pair => pair.Key,
                    pair => row.Number(pair.Value, allowPercent: true)
                ),
            };
        return [.. records.Read(TimeTables.Periods, table).Zip(table.Rows, WithProfiles)];
    }

    private void WarnOfUnusedProfiles(Table table)
    {
        List<string> absent =
        [
            .. table.Schema.Fields.Select(field => field.Name).Where(name => table.IndexOf(name) < 0),
        ];
        foreach (string column in table.OtherColumns.Where(column => !profiles.IsUsed(profiles.Spelling(column))))
        {
            string message = table.Schema.IsNewer(column)
                ? Table.NewerColumn(column)
                : $"no participant uses the column {Quote(column)} as a profile.";
            if (Table.Misspelt(Field.Normalise(column), absent) is { } meant)
                message += $" Did you mean '{meant}'?";
            table.Log.Warning(table.Raw.Source, table.Header.Line, $"{table.IndexOf(column) + 1}", message);
        }
    }

    private ImmutableArray<Scenario> ReadScenarios(Table table)
    {
        Dictionary<Table, ImmutableArray<Period>> periodsOf = [];
        foreach (Table weather in sources.WeatherTables)
        {
            periodsOf[weather] = ReadPeriods(weather);
            if (weather.Rows.Count == 0)
                table.Log.Error(weather.Raw.Source, weather.Header.Line, null, "expected periods, found no rows.");
        }

        var changes = new ScenarioColumns(table, [.. study.Groups]);
        Scenario WithChanges(Scenario scenario, TableRow row) =>
            changes.Read(scenario, row) with
            {
                Periods = sources.WeatherOf(row) is { } weather ? periodsOf[weather] : [],
            };
        return [.. records.Read(TimeTables.Scenarios, table).Zip(table.Rows, WithChanges)];
    }
}
