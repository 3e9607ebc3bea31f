using System.Security.Cryptography;
using System.Text;
using Tierline.Formats.Tables;
using Tierline.Studies;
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

    /// <exception cref="InvalidInputException">There is no such folder.</exception>
    public StudySources(string path, InputLog log)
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
        List<(string Name, RawTable Table)>? sheets = Named("study", ".xlsx") is [string workbook, ..]
            ? log.Attempt(() => WorkbookReader.Read(Open(workbook)))
            : [];
        foreach (TableSchema schema in StudyTables.All)
            ReadTable(schema, sheets);
        foreach (
            string file in paths.Where(file =>
                TableExtensions.Contains(Path.GetExtension(file).ToLowerInvariant()) && Stem(file) != "study"
            )
        )
            CheckOtherName(file, Stem(file), warn: false);
        foreach ((string name, RawTable sheet) in sheets ?? [])
            CheckOtherName(sheet.Source, Field.Normalise(name), warn: true);
    }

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

    private static string Stem(string path) => Field.Normalise(Path.GetFileNameWithoutExtension(path));

    private List<string> Named(string stem, params string[] extensions) =>
        [.. paths.Where(path => Stem(path) == stem && extensions.Contains(Path.GetExtension(path).ToLowerInvariant()))];

    private InputFile Open(string path, int mostBytes = Limits.FileBytes)
    {
        read.Add(InputFile.Read(path, mostBytes));
        return read[^1];
    }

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

    private void ReadTable(TableSchema schema, List<(string Name, RawTable Table)>? sheets)
    {
        List<(string Source, Func<Table> Read)> found =
        [
            .. Named(schema.Name, TableExtensions)
                .Select(path => (path, (Func<Table>)(() => Table.Read(Open(path), schema, log, CodePage)))),
            .. (sheets ?? [])
                .Where(sheet => Field.Normalise(Path.GetFileNameWithoutExtension(sheet.Name)) == schema.Name)
                .Select(sheet => (sheet.Table.Source, (Func<Table>)(() => new Table(sheet.Table, schema, log)))),
        ];
        bool isRequired = schema == StudyTables.Lines || schema == StudyTables.Participants;
        if (found.Count > 1)
            log.Error(found[1].Source, null, null, $"this table is also in {found[0].Source}; expected it once.");
        else if (found.Count == 0 && isRequired && sheets is not null)
            log.Error(
                Path.Combine(Folder, schema.Name + ".csv"),
                null,
                null,
                "there is no such file, and every study needs this table."
            );
        if (found.Count > 0 || isRequired || sheets is null)
            tables[schema.Name] = found.Count == 1 ? log.Attempt(found[0].Read) : null;
    }

    private void CheckOtherName(string source, string name, bool warn)
    {
        if (StudyTables.All.Any(schema => schema.Name == Path.GetFileNameWithoutExtension(name)))
            return;
        if (
            Nearest(name, StudyTables.All.Select(schema => schema.Name).Where(table => this[table] is null)) is
            { } meant
        )
            log.Error(source, null, null, $"{Quote(name)} is not a table of a study. Did you mean '{meant}'?");
        else if (warn)
            log.Warning(source, null, null, "this is not a table of a study, and is not read.");
    }
}
