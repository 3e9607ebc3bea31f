using System.Collections.Concurrent;
using System.Collections.Immutable;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using Tierline.Studies.Validation;

namespace Tierline.Formats.StudyFolders;

/// <summary>Where a study came from: its folder, the hash of its files, and the overrides applied to it.</summary>
internal sealed record StudyOrigin(string Folder, string Sha256, IReadOnlyList<Setting> Overrides);

/// <summary>A valid study, the warnings about it, and its origin if it came from files.</summary>
internal sealed record LoadedStudy(IndexedStudy Study, IReadOnlyList<InputProblem> Warnings, StudyOrigin? Origin)
{
    /// <summary>The scenario that this study is, if one was taken alone.</summary>
    public string? ScenarioAlone { get; init; }

    /// <summary>The other scenarios of the study that it was taken from.</summary>
    public IReadOnlyList<string> ScenariosLeftOut { get; init; } = [];

    public Study Source => Study.Source;

    /// <exception cref="InvalidInputException">The study breaks a rule.</exception>
    public static LoadedStudy From(Study study)
    {
        Study inItsFormat = study with { Format = StudyKeys.FormatNeededBy(study) };
        var indexed = IndexedStudy.Validate(inItsFormat, out IReadOnlyList<InputProblem> warnings);
        return new LoadedStudy(indexed, RepeatedProblems.Fold(warnings), null);
    }
}

/// <summary>
/// A study folder that has been read once, and can give any number of studies under different overrides. Thread-safe.
/// </summary>
internal sealed class StudyFiles
{
    private readonly Reading own;

    private readonly string path;

    /// <summary>Another format or table of periods changes which files count, so it needs its own reading.</summary>
    private readonly ConcurrentDictionary<(int Format, string? Periods), Lazy<Reading>> readings = [];

    /// <exception cref="InvalidInputException">
    /// There is no such folder. Other problems wait for <see cref="Load"/>.
    /// </exception>
    public StudyFiles(string path)
    {
        this.path = path;
        own = new Reading(path, format: null, periodsFile: null);
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Sources.Folder));
        Groups = [.. own.Tables.Groups];
    }

    public StudySources Sources => own.Sources;

    /// <summary>As a full path.</summary>
    public string Folder { get; }

    /// <summary>Of the files that its own format reads. Under overrides, see <see cref="Origin"/>.</summary>
    public string Sha256 => own.Sha256;

    /// <summary>The default groups and the participants' own.</summary>
    public IReadOnlyCollection<string> Groups { get; }

    /// <summary>A key as this study spells it.</summary>
    public string Canonical(string key) => StudyKeys.Canonical(key, Groups);

    public int FormatUnder(IReadOnlyList<Setting> overrides) => StudyKeys.FormatIn(overrides) ?? Sources.Format;

    public StudyOrigin Origin(IReadOnlyList<Setting> overrides) => new(Folder, Under(overrides).Sha256, overrides);

    /// <summary>The study under these overrides, of which the last for a key counts.</summary>
    /// <exception cref="InvalidInputException">With every problem in the files and the overrides.</exception>
    public LoadedStudy Load(params IReadOnlyList<Setting> overrides) => Validated(Under(overrides).Tables, overrides);

    /// <summary>The study before its periods are made: a profile that they still lack is 1 throughout.</summary>
    /// <exception cref="InvalidInputException">With every other problem in the files.</exception>
    public Study LoadAwaitingProfiles()
    {
        Study tables = own.Tables;
        var ones = tables.UsedProfiles.ToImmutableDictionary(name => name, _ => 1.0);
        Period Completed(Period period) => period with { Profiles = ones.SetItems(period.Profiles) };
        Scenario WithCompleted(Scenario scenario) =>
            scenario with
            {
                Periods = [.. scenario.Periods.Select(Completed)],
            };
        Study completed = tables with
        {
            Periods = [.. tables.Periods.Select(Completed)],
            Scenarios = [.. tables.Scenarios.Select(WithCompleted)],
        };
        return Validated(completed, []).Study.Source;
    }

    private LoadedStudy Validated(Study tables, IReadOnlyList<Setting> overrides)
    {
        Reading reading = Under(overrides);
        var log = new InputLog();
        log.Errors.AddRange(reading.Log.Errors);
        log.Warnings.AddRange(reading.Log.Warnings);

        var variant = StudyVariant.Of(overrides);
        Dictionary<string, Setting> settings = Merge(variant.Keys, log);
        HashSet<string> refusedKeys = [];
        Study study = tables with { Name = Path.GetFileName(Folder), Format = reading.Sources.Format };
        // A bare key such as cost_scale sets all its groups, so within the file or the overrides it goes first.
        IEnumerable<KeyValuePair<string, Setting>> inOrder = settings
            .OrderBy(pair => overrides.Contains(pair.Value))
            .ThenBy(pair => pair.Key.Contains('.', StringComparison.Ordinal));
        foreach ((string key, Setting setting) in inOrder)
        {
            (study, string? fault) = StudyKeys.Apply(study, key, setting.Value);
            if (fault is not null && refusedKeys.Add(key))
                log.Errors.Add(setting.Problem(fault));
        }

        var places = new FindingPlaces(reading.Sources, settings, refusedKeys);
        foreach (
            Finding finding in StudyRules.Check(study).All.Where(found => !places.FollowsFromAnEarlierError(found))
        )
            (finding.IsError ? log.Errors : log.Warnings).Add(places.Locate(finding));
        log.ThrowIfErrors();
        if (variant.Scenario is not { Value: var scenario })
        {
            log.Warnings.AddRange(variant.WarningsOfScenarios(study));
            return new LoadedStudy(new IndexedStudy(study), RepeatedProblems.Fold(log.Warnings), Origin(overrides));
        }
        var alone = IndexedStudy.Validate(variant.ScenarioAlone(study), out _);
        return new LoadedStudy(alone, RepeatedProblems.Fold(log.Warnings), Origin(overrides))
        {
            ScenarioAlone = scenario,
            ScenariosLeftOut = [.. study.Scenarios.Select(other => other.Name).Where(name => name != scenario)],
        };
    }

    private Reading Under(IReadOnlyList<Setting> overrides)
    {
        int format = FormatUnder(overrides);
        string? periods = StudyVariant.Of(overrides).Periods?.Value;
        if (format == Sources.Format && periods is null)
            return own;
        return readings.GetOrAdd((format, periods), new Lazy<Reading>(() => new(path, format, Find(periods)))).Value;
    }

    /// <summary>A file that is no longer where a result says may have moved with the study's folder.</summary>
    private string? Find(string? file)
    {
        if (file is null || File.Exists(file))
            return file;
        string moved = Path.Combine(Folder, Path.GetFileName(file));
        return File.Exists(moved) ? moved : throw new InvalidInputException(file, "there is no such file.");
    }

    private Dictionary<string, Setting> Merge(IReadOnlyList<Setting> overrides, InputLog log)
    {
        Dictionary<string, Setting> settings = [];
        foreach (Setting setting in Sources.Settings ?? [])
        {
            string key = Canonical(setting.Key);
            if (!settings.TryAdd(key, setting))
                log.Errors.Add(setting.Problem($"this key is also on line {settings[key].Line}; expected it once."));
        }
        if (Sources.Settings is not null && !settings.ContainsKey("format"))
        {
            string found = settings.Count == 0 ? "an empty file" : "none";
            log.Error(
                Sources.SettingsPath,
                1,
                "1 (format)",
                $"expected the line 'format: 2' or 'format: 1', found {found}."
            );
        }
        foreach (Setting setting in overrides)
            settings[Canonical(setting.Key)] = setting;
        return settings;
    }

    /// <summary>The folder as one format reads it.</summary>
    private sealed class Reading
    {
        public Reading(string path, int? format, string? periodsFile)
        {
            Sources = new StudySources(path, Log, format, periodsFile);
            Tables = TablesReader.Read(Sources);
            Sha256 = Sources.Sha256;
        }

        public InputLog Log { get; } = new();

        public StudySources Sources { get; }

        public Study Tables { get; }

        public string Sha256 { get; }
    }
}
