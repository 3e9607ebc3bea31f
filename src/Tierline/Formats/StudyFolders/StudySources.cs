using System.Security.Cryptography;
using System.Text;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// Finds and reads the files of a study folder: its settings, and each table as CSV, as a workbook or as a sheet of
/// <c>study.xlsx</c>.
/// </summary>
internal sealed class StudySources
{
    private static readonly string[] TableExtensions = [".csv", ".xlsx", ".tsv"];

    private readonly InputLog log;
    private readonly string[] paths;
    private readonly List<InputFile> read = [];
    private readonly Dictionary<string, Table?> tables = [];
    private readonly Dictionary<string, Table?> weatherByName = [];
    private readonly Dictionary<TableRow, Table> weatherOfScenario = [];

    /// <summary>Those of <c>study.xlsx</c>. Null if it could not be read.</summary>
    private readonly List<(string Name, RawTable Table)>? sheets;

    /// <summary>
    /// Reads the folder in a format, or with null in the one that its settings name. A <paramref name="periodsFile"/>
    /// is read in place of its table of periods.
    /// </summary>
    /// <exception cref="InvalidInputException">There is no such folder.</exception>
    public StudySources(string path, InputLog log, int? format, string? periodsFile)
    {
        this.log = log;
        Folder =
            File.Exists(path) && Stem(path) == "study"
                ? Path.GetDirectoryName(path) is [_, ..] parent
                    ? parent
                    : "."
                : path;
        if (!Directory.Exists(Folder))
            throw new InvalidInputException(
                path,
                File.Exists(path)
                    ? "expected a study folder, found a file. To make a study from a network file, see tierline import."
                    : "there is no such folder."
            );
        try
        {
            paths = [.. Directory.GetFiles(Folder).Order(StringComparer.Ordinal)];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException(Folder, $"the folder cannot be read: {fault.Message}");
        }

        Settings = log.Attempt(ReadSettings);
        Format = format ?? StudyKeys.FormatIn(Settings ?? []) ?? Study.LatestFormat;
        sheets = Named("study", ".xlsx") is [string workbook, ..]
            ? log.Attempt(() => WorkbookReader.Read(Open(workbook)))
            : [];
        foreach (StudyTable table in StudyTable.All)
        {
            if (table == TimeTables.Periods && periodsFile is not null)
                tables[table.Name] = log.Attempt(() => ReadFile(periodsFile, StudyTables.Of(table, Format)));
            else if (table.Since <= Format)
                ReadTable(table);
            else
                WarnOfNewerTable(table);
        }
        ReadWeatherTables();
        foreach (string file in paths.Where(file => IsTableFile(file) && Stem(file) != "study"))
            CheckOtherName(file, Stem(file), warn: false);
        foreach ((string name, RawTable sheet) in sheets ?? [])
            CheckOtherName(sheet.Source, Field.Normalise(name), warn: true);
    }

    /// <summary>The format in which the folder was read.</summary>
    public int Format { get; }

    /// <summary>The tables of periods that scenarios name.</summary>
    public IEnumerable<Table> WeatherTables => weatherByName.Values.OfType<Table>();

    public string Folder { get; }

    public string SettingsPath =>
        Named("study", ".yaml", ".yml").FirstOrDefault() ?? Path.Combine(Folder, "study.yaml");

    /// <summary>Null if they could not be read.</summary>
    public List<Setting>? Settings { get; }

    /// <summary>Of the names and bytes of every file that was read.</summary>
    public string Sha256
    {
        get
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            foreach (InputFile file in read)
            {
                hash.AppendData(Encoding.UTF8.GetBytes($"{Path.GetFileName(file.Path)}\n{file.Bytes.Length}\n"));
                hash.AppendData(file.Bytes);
            }
            return Convert.ToHexStringLower(hash.GetHashAndReset());
        }
    }

    public Encoding? CodePage { get; private set; }

    /// <summary>Every file that was read.</summary>
    public IReadOnlyList<InputFile> Files => read;

    /// <summary>Null if it is absent or could not be read.</summary>
    public Table? this[string table] => tables.GetValueOrDefault(table);

    /// <summary>Whether a table should be there but could not be read whole.</summary>
    public bool IsBroken(string table) =>
        tables.TryGetValue(table, out Table? found) && (found is null || found.IsIncomplete);

    /// <summary>The table of periods that a row of scenarios names. Null if it takes the study's.</summary>
    public Table? WeatherOf(TableRow scenario) => weatherOfScenario.GetValueOrDefault(scenario);

    private static bool IsTableFile(string path) =>
        TableExtensions.Contains(Path.GetExtension(path).ToLowerInvariant());

    private static string Stem(string path) => Field.Normalise(Path.GetFileNameWithoutExtension(path));

    private List<string> Named(string stem, params string[] extensions) =>
        [.. paths.Where(path => Stem(path) == stem && extensions.Contains(Path.GetExtension(path).ToLowerInvariant()))];

    private InputFile Open(string path, int mostBytes = Limits.FileBytes)
    {
        read.Add(InputFile.Read(path, mostBytes));
        return read[^1];
    }

    private Table ReadFile(string path, TableSchema schema) => Table.Read(Open(path), schema, log, CodePage);

    private List<Setting> ReadSettings()
    {
        if (Named("study", ".yaml", ".yml") is [_, _, ..] both)
            throw new InvalidInputException(
                both[1],
                $"the settings are also in {Path.GetFileName(both[0])}; expected them once."
            );
        InputFile file = Open(SettingsPath, Limits.SettingsBytes);
        // The key that names the code page has to be found before the text can be decoded.
        CodePage = Encoding
            .Latin1.GetString(file.Bytes)
            .Split('\n')
            .Select(line => line.Split(':', '#'))
            .Where(parts => parts.Length > 1 && Field.Normalise(parts[0]) == "encoding")
            .Select(parts => InputFile.FindEncoding(parts[1].Trim(' ', '\r', '"', '\'')))
            .FirstOrDefault();
        return SettingsReader.Read(file.Path, file.Text(log, CodePage));
    }

    /// <summary>The files and sheets that have a table's name.</summary>
    private List<(string Source, Func<Table> Read)> Find(TableSchema schema) =>
        [
            .. Named(schema.Name, TableExtensions).Select(path => (path, (Func<Table>)(() => ReadFile(path, schema)))),
            .. (sheets ?? [])
                .Where(sheet => Field.Normalise(sheet.Name) == schema.Name || Stem(sheet.Name) == schema.Name)
                .Select(sheet => (sheet.Table.Source, (Func<Table>)(() => new Table(sheet.Table, schema, log)))),
        ];

    private Table? ReadTheOnly(List<(string Source, Func<Table> Read)> found)
    {
        if (found.Count > 1)
            log.Error(found[1].Source, null, null, $"this table is also in {found[0].Source}; expected it once.");
        return found.Count == 1 ? log.Attempt(found[0].Read) : null;
    }

    private void ReadTable(StudyTable table)
    {
        List<(string Source, Func<Table> Read)> found = Find(StudyTables.Of(table, Format));
        if (found.Count == 0 && table.IsRequired && sheets is not null)
        {
            string path = Path.Combine(Folder, table.Name + ".csv");
            log.Error(path, null, null, "there is no such file, and every study needs this table.");
        }
        if (found.Count > 0 || table.IsRequired || sheets is null)
            tables[table.Name] = ReadTheOnly(found);
    }

    private void WarnOfNewerTable(StudyTable table)
    {
        foreach ((string source, _) in Find(StudyTables.Of(table)))
        {
            if (table != TimeTables.Scenarios || !HoldsSweepPoints(source))
                log.Warning(source, null, null, $"this table {StudyKeys.NeedsFormat2}, and is not read.");
        }
    }

    /// <summary>A sweep's points are often called scenarios too, but they have no probabilities.</summary>
    private bool HoldsSweepPoints(string path)
    {
        var unheard = new InputLog();
        var anything = new TableSchema("points", "") { IsOpen = true };
        Table? table = unheard.Attempt(() => Table.Read(InputFile.Read(path), anything, unheard, CodePage));
        return table is not null
            && !table.Raw.Rows.Any(row => row.Cells.Any(cell => Field.Normalise(cell.Text) == "probability"));
    }

    private void ReadWeatherTables()
    {
        Table? scenarios = this[TimeTables.Scenarios.Name];
        if (
            scenarios?.OtherColumns.Find(header => Field.Normalise(header) == ScenarioColumns.Periods) is not { } column
        )
            return;
        foreach (TableRow row in scenarios.Rows)
        {
            if (row.Text(column) is { } text && ReadWeatherTable(text, fault => row.Refuse(column, fault)) is { } table)
                weatherOfScenario[row] = table;
        }
    }

    private Table? ReadWeatherTable(string text, Action<string> refuse)
    {
        string name = Field.Normalise(IsTableFile(text) ? text[..text.LastIndexOf('.')] : text);
        if (weatherByName.TryGetValue(name, out Table? known))
            return known;
        List<(string Source, Func<Table> Read)> found = Find(StudyTables.Periods with { Name = name });
        if (found.Count == 0)
        {
            string suggestion = Suggestion(name, paths.Where(IsTableFile).Select(Stem));
            refuse($"{Quote(text)} is not a table in the study's folder.{suggestion}");
            return null;
        }
        if (name == TimeTables.Periods.Name)
            return null;
        if (name == "study" || StudyTable.All.Any(table => table.Name == name))
        {
            refuse($"expected a table of periods, found {Quote(text)}.");
            return null;
        }
        weatherByName[name] = ReadTheOnly(found);
        return weatherByName[name];
    }

    private void CheckOtherName(string source, string name, bool warn)
    {
        if (
            weatherByName.ContainsKey(name)
            || StudyTable.All.Any(table => table.Name == Path.GetFileNameWithoutExtension(name))
        )
            return;
        IEnumerable<string> absent = StudyTable
            .All.Where(table => table.Since <= Format && this[table.Name] is null)
            .Select(table => table.Name);
        if (Nearest(name, absent) is { } meant)
            log.Error(source, null, null, $"{Quote(name)} is not a table of a study. Did you mean '{meant}'?");
        else if (this[TimeTables.Scenarios.Name] is not null && name.StartsWith("periods", StringComparison.Ordinal))
            log.Warning(source, null, null, "no scenario names this table in its column periods, so it is not read.");
        else if (warn)
            log.Warning(source, null, null, "this is not a table of a study, and is not read.");
    }
}
