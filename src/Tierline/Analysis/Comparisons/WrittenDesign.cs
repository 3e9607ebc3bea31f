using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Comparisons;

/// <summary>
/// A design as a user writes it, on the command line or in a table: a name, and the keys that it changes.
/// </summary>
internal sealed record WrittenDesign(string Name, IReadOnlyList<Setting> Settings)
{
    private const string NameColumn = "design";

    private static readonly TableSchema Schema = new("designs", "", new Field(NameColumn, null, "")) { IsOpen = true };

    /// <summary>Reads <c>NAME: KEY=VALUE, KEY=VALUE</c>. Without a name, the settings are the name.</summary>
    /// <exception cref="InvalidInputException">It is not of that form.</exception>
    public static WrittenDesign Parse(string text, string option)
    {
        string[] halves = text.Split(':', 2, StringSplitOptions.TrimEntries);
        string[] pairs = halves[^1].Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string name = halves[0];
        if (name.Length == 0 || !Array.TrueForAll(pairs, pair => pair.Count('=') == 1))
        {
            string expected = "expected 'NAME: KEY=VALUE, KEY=VALUE', or 'NAME:' for the study's own rules";
            throw new InvalidInputException(option, $"{expected}; found {Quote(text)}.");
        }
        Setting SettingOf(string pair)
        {
            string[] parts = pair.Split('=', StringSplitOptions.TrimEntries);
            return new Setting(parts[0], parts[1], $"{option} {Quote(name)}");
        }
        return new WrittenDesign(name, Array.ConvertAll(pairs, SettingOf));
    }

    /// <summary>A row for each design and a column for each key. An empty cell leaves the study's value.</summary>
    /// <exception cref="InvalidInputException">With every cell that cannot be read.</exception>
    public static List<WrittenDesign> ReadAll(string path, InputLog log)
    {
        Table table = Table.Read(InputFile.Read(path), Schema, log);
        Setting SettingOf(TableRow row, string column) =>
            new(column, row.Text(column)!, table.Raw.Source, row.Line, table.IndexOf(column) + 1);
        List<WrittenDesign> designs = table.Rows.ConvertAll(row => new WrittenDesign(
            row.Name(NameColumn),
            [.. table.OtherColumns.Where(column => !row[column].IsEmpty).Select(column => SettingOf(row, column))]
        ));
        if (designs.Count == 0)
            log.Error(table.Raw.Source, table.Header.Line, null, "expected a row for each design, found none.");
        log.ThrowIfErrors();
        return designs;
    }

    /// <summary>Loads the study under each design. A single one is compared with the study's own rules.</summary>
    /// <exception cref="InvalidInputException">With the problems of all of them.</exception>
    public static List<Design> Load(
        IReadOnlyList<WrittenDesign> written,
        StudyFiles files,
        IReadOnlyList<Setting> overrides
    )
    {
        var log = new InputLog();
        IEnumerable<WrittenDesign> all = written.Count == 1 ? written.Prepend(new("as it is", [])) : written;
        List<Design> designs =
        [
            .. all.Select(design => log.Attempt(() => design.Load(files, overrides))).OfType<Design>(),
        ];
        return log.Errors.Count == 0 ? designs : throw new InvalidInputException([.. log.Errors.Distinct()]);
    }

    private static string? FaultOf(string key)
    {
        string[] allowed = [Design.PlannerKey, .. Design.RuleKeys];
        if (allowed.Contains(key))
            return null;
        string advice = StudyKeys.ShapeOf(key) is null
            ? Suggestion(key, allowed)
            : " Other keys go in --set, for all designs, or in a sweep.";
        return $"a design may change only {string.Join(", ", allowed)}.{advice}";
    }

    private Design Load(StudyFiles files, IReadOnlyList<Setting> overrides)
    {
        var log = new InputLog();
        PlannerKind planner = PlannerKind.Transco;
        HashSet<string> seen = [];
        foreach (Setting setting in Settings)
        {
            string key = files.Canonical(setting.Key);
            string? fault = seen.Add(key) ? FaultOf(key) : "this key is given twice; expected it once.";
            if (fault is null && key == Design.PlannerKey)
            {
                Parsed<PlannerKind?> parsed = Keywords.Parse<PlannerKind>(setting.Value);
                planner = parsed.Value ?? planner;
                fault = parsed.Fault;
            }
            if (fault is not null)
                log.Errors.Add(setting.Problem(fault));
        }
        log.ThrowIfErrors();
        IEnumerable<Setting> rules = Settings.Where(setting => files.Canonical(setting.Key) != Design.PlannerKey);
        return new Design(Name, files.Load([.. overrides, .. rules]), planner);
    }
}
