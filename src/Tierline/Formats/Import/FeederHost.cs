using System.Text.RegularExpressions;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>An existing study that is about to gain a feeder, and whatever settings that needs.</summary>
internal sealed partial class FeederHost
{
    /// <summary>The paper's middle penalty, for a study that gains its first feeder.</summary>
    private const string StartingPenalty = "20";

    private readonly StudyFiles files;

    /// <exception cref="InvalidInputException">
    /// The study is not valid, has this feeder already, or lacks the bus.
    /// </exception>
    public FeederHost(string folder, string feeder, string bus)
    {
        files = new StudyFiles(folder);
        Study = files.Load().Study.Source;
        if (Study.Feeders.Any(other => other.Name == feeder) || Study.FeederLines.Any(line => line.Network == feeder))
            throw new InvalidInputException(
                "--feeder",
                $"the study already has a feeder or network {Wording.Quote(feeder)}; expected a new name."
            );
        if (!Study.BusNames.Contains(bus))
            throw new InvalidInputException(
                "--bus",
                $"{Wording.Quote(bus)} is not a bus of the study.{Wording.Suggestion(bus, Study.BusNames)}"
            );
    }

    /// <summary>The study as it is before the feeder.</summary>
    public Study Study { get; }

    public bool HasPeriods => files.Sources[StudyTables.Periods.Name] is not null;

    /// <summary>Adds a study that holds one feeder, and its periods if they have profiles.</summary>
    /// <exception cref="InvalidInputException">The study would not be valid. Nothing has been changed.</exception>
    public void Add(Study addition, ImportNotes notes)
    {
        bool needsUpgrade = Study.Format == 1 && StudyKeys.FormatNeededBy(addition) > 1;
        bool upgrades = needsUpgrade && ReadsTheSameInFormat2();
        if (needsUpgrade && !upgrades)
            addition = InFormat1(addition, notes);
        string? settings = upgrades || Study.ImbalancePenalty is null ? ChangedSettings(upgrades, notes) : null;
        StudyExtension.AddRows(files, addition, TablesOf(addition), settings);
    }

    /// <summary>In this order, each table that is put in place leaves a valid study.</summary>
    private static List<TableSchema> TablesOf(Study addition)
    {
        List<TableSchema> tables = [StudyTables.FeederLines, StudyTables.Feeders, StudyTables.LocalParticipants];
        if (!addition.Periods[0].Profiles.IsEmpty)
            tables.Insert(0, StudyTables.Periods);
        if (!addition.FeederNodes.IsEmpty)
            tables.Add(StudyTables.FeederNodes);
        return tables;
    }

    private static Study InFormat1(Study addition, ImportNotes notes)
    {
        notes.LeftOut(
            "the feeder's taps, shunts, emissions and voltage limits by node",
            effect: "its voltages and losses are not the case's. They need 'format: 2', "
                + "under which this study would change: "
                + "run check with --set format=2, mend what it shows, and import again"
        );
        return addition with
        {
            FeederLines =
            [
                .. addition.FeederLines.Select(line => line with { TapRatio = 1, ShuntMw = 0, ShuntMvar = 0 }),
            ],
            FeederNodes = [],
            LocalParticipants = [.. addition.LocalParticipants.Select(local => local with { Co2TPerMwh = 0 })],
            Periods = [.. addition.Periods.Select(period => period with { Cycle = null, DurationH = 1 })],
        };
    }

    /// <summary>A study of format 1 may hold a column or a table that only format 2 gives a meaning to.</summary>
    private bool ReadsTheSameInFormat2()
    {
        static IEnumerable<Datum> Cells(Study study) =>
            StudyTables
                .All.Select(schema => StudyWriter.Table(study, schema))
                .SelectMany(table =>
                    table.Header.Select(name => (Datum)name).Concat(table.Rows.SelectMany(row => row))
                );
        Study? newer = new InputLog().Attempt(() => files.Load(new Setting("format", "2", files.Folder)).Study.Source);
        return newer is not null && Cells(newer).SequenceEqual(Cells(Study));
    }

    /// <summary>The text of the settings, with every other line as it was.</summary>
    private string ChangedSettings(bool upgrades, ImportNotes notes)
    {
        StudySources sources = files.Sources;
        InputFile settings = sources.Files.First(file => file.Path == sources.SettingsPath);
        List<string> lines = [.. settings.Text(new InputLog(), sources.CodePage).TrimEnd().Split('\n')];
        int? LineOf(string key) => sources.Settings!.Find(setting => Field.Normalise(setting.Key) == key)?.Line - 1;
        if (upgrades)
        {
            int format = LineOf("format")!.Value;
            lines[format] = FormatOne().Replace(lines[format], "2", count: 1);
            notes.Changed(
                "the study's format, raised to 2",
                effect: "this feeder needs it, and the rest of the study reads the same"
            );
        }
        if (Study.ImbalancePenalty is null)
        {
            string penalty =
                $"imbalance_penalty: {StartingPenalty}  # per MWh; a starting value, to be replaced by your own";
            if (LineOf("imbalance_penalty") is { } empty)
                lines[empty] = penalty;
            else
                lines.Add(penalty);
            notes.Changed($"imbalance_penalty, which feeders need, set to {StartingPenalty}");
        }
        return string.Join('\n', lines) + "\n";
    }

    [GeneratedRegex(@"(?<=format\W*)1", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex FormatOne();
}
