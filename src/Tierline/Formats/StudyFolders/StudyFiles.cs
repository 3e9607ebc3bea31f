using System.Collections.Immutable;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using Tierline.Studies.Validation;

namespace Tierline.Formats.StudyFolders;

/// <summary>Where a study came from: its folder, the hash of its files, and the overrides applied to it.</summary>
internal sealed record StudyOrigin(string Folder, string Sha256, IReadOnlyList<Setting> Overrides);

/// <summary>A valid study, the warnings about it, and its origin if it came from files.</summary>
internal sealed record LoadedStudy(IndexedStudy Study, IReadOnlyList<InputProblem> Warnings, StudyOrigin? Origin)
{
    /// <exception cref="InvalidInputException">The study breaks a rule.</exception>
    public static LoadedStudy From(Study study) =>
        new(IndexedStudy.Validate(study, out IReadOnlyList<InputProblem> warnings), warnings, null);
}

/// <summary>
/// A study folder that has been read once, and can give any number of studies under different overrides. Thread-safe.
/// </summary>
internal sealed class StudyFiles
{
    /// <summary>The fields that refer to each table, and so cannot be checked when it is broken.</summary>
    private static readonly (string Table, string[] Fields)[] References =
    [
        ("lines", ["bus", "line", "reference_bus"]),
        ("buses", ["bus", "from_bus", "to_bus", "reference_bus"]),
        ("periods", ["profile", "price_profile"]),
        ("feeders", ["feeder", "network"]),
        ("feeder_lines", ["network", "root_node", "node", "from_node"]),
    ];

    private readonly InputLog readLog = new();
    private readonly Study tables;

    /// <exception cref="InvalidInputException">
    /// There is no such folder. Other problems wait for <see cref="Load"/>.
    /// </exception>
    public StudyFiles(string path)
    {
        Sources = new StudySources(path, readLog);
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Sources.Folder));
        tables = RowReaders.Read(schema => Sources[schema.Name], readLog) with { Name = Path.GetFileName(Folder) };
        Groups = [.. tables.Bidders.Select(bidder => bidder.GroupOrDefault).Concat(Bidder.DefaultGroups).Distinct()];
        Sha256 = Sources.Sha256;
    }

    public StudySources Sources { get; }

    /// <summary>As a full path.</summary>
    public string Folder { get; }

    public string Sha256 { get; }

    /// <summary>The default groups and the participants' own.</summary>
    public IReadOnlyCollection<string> Groups { get; }

    /// <summary>A key as this study spells it.</summary>
    public string Canonical(string key) => StudyKeys.Canonical(key, Groups);

    public StudyOrigin Origin(IReadOnlyList<Setting> overrides) => new(Folder, Sha256, overrides);

    /// <summary>The study under these overrides, of which the last for a key counts.</summary>
    /// <exception cref="InvalidInputException">With every problem in the files and the overrides.</exception>
    public LoadedStudy Load(params IReadOnlyList<Setting> overrides) => Validated(tables, overrides);

    /// <summary>The study before its periods are made: a profile that they still lack is 1 throughout.</summary>
    /// <exception cref="InvalidInputException">With every other problem in the files.</exception>
    public Study LoadAwaitingProfiles()
    {
        string?[] used =
        [
            .. tables.Bidders.SelectMany(bidder => new[] { bidder.Profile, bidder.PriceProfile }),
            .. tables.Lines.Select(line => line.RatingProfile),
            .. tables.Storage.Select(store => store.Profile),
        ];
        var ones = used.OfType<string>().Distinct().ToImmutableDictionary(name => name, _ => 1.0);
        Period Completed(Period period) => period with { Profiles = ones.SetItems(period.Profiles) };
        return Validated(tables with { Periods = [.. tables.Periods.Select(Completed)] }, []).Study.Source;
    }

    private LoadedStudy Validated(Study study, IReadOnlyList<Setting> overrides)
    {
        var log = new InputLog();
        log.Errors.AddRange(readLog.Errors);
        log.Warnings.AddRange(readLog.Warnings);
        Dictionary<string, Setting> settings = Merge(overrides, log);
        HashSet<string> refusedKeys = [];
        foreach ((string key, Setting setting) in settings)
        {
            (study, string? fault) = StudyKeys.Apply(study, key, setting.Value);
            if (fault is not null && refusedKeys.Add(key))
                log.Errors.Add(setting.Problem(fault));
        }

        foreach (
            Finding finding in StudyRules
                .Check(study)
                .All.Where(finding => !FollowsFromAnEarlierError(finding, refusedKeys))
        )
            (finding.IsError ? log.Errors : log.Warnings).Add(Locate(finding, settings));
        log.ThrowIfErrors();
        return new LoadedStudy(new IndexedStudy(study), log.Warnings, Origin(overrides));
    }

    private Dictionary<string, Setting> Merge(IReadOnlyList<Setting> overrides, InputLog log)
    {
        Dictionary<string, Setting> settings = [];
        foreach (Setting setting in Sources.Settings ?? [])
        {
            if (!settings.TryAdd(Canonical(setting.Key), setting))
                log.Errors.Add(
                    setting.Problem(
                        $"this key is also on line {settings[Canonical(setting.Key)].Line}; expected it once."
                    )
                );
        }
        if (Sources.Settings is not null && !settings.ContainsKey("format"))
            log.Error(
                Sources.SettingsPath,
                1,
                "1 (format)",
                $"expected the line 'format: 1', found {(settings.Count == 0 ? "an empty file" : "none")}."
            );
        foreach (Setting setting in overrides)
            settings[Canonical(setting.Key)] = setting;
        return settings;
    }

    private bool FollowsFromAnEarlierError(Finding finding, HashSet<string> refusedKeys)
    {
        (string table, int? row) = finding.Place;
        if (finding.Field is not { } field)
            return Sources.IsBroken(table);
        if (
            References.Any(reference =>
                Sources.IsBroken(reference.Table) && reference.Table != table && reference.Fields.Contains(field)
            )
        )
            return true;
        if (finding.Place != Place.Settings)
            return row is { } index
                && Sources[table] is { } source
                && (
                    source.Refused.Contains((index, field))
                    || (source.IsIncomplete && (source.IndexOf(field) < 0 || field == "from_node"))
                );
        return Sources.Settings is null
            || refusedKeys.Any(key => key == field || Wording.Nearest(key, [field]) is not null)
            || (refusedKeys.Contains("years") && !finding.IsError)
            || (
                field.Contains('.', StringComparison.Ordinal)
                && (Sources.IsBroken("participants") || Sources.IsBroken("local_participants"))
            );
    }

    private InputProblem Locate(Finding finding, Dictionary<string, Setting> settings)
    {
        if (finding.Place == Place.Settings)
            return finding.Field is { } key && settings.TryGetValue(key, out Setting? setting)
                ? setting.Problem(finding.Message)
                : new InputProblem(Sources.SettingsPath, null, finding.Field, finding.Message);
        Table? table = Sources[finding.Place.Table];
        string source = table?.Raw.Source ?? Path.Combine(Sources.Folder, finding.Place.Table + ".csv");
        return new InputProblem(
            source,
            finding.Place.Row is { } row ? table?.Rows[row].Line : table?.Header.Line,
            finding.Field,
            finding.Message
        );
    }
}
