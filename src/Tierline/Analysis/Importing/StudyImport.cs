using Tierline.Analysis.Reduction;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Formats.Import.Pypsa;
using Tierline.Formats.Import.Series;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Importing;

/// <summary>
/// Turns another tool's case, with any series, places and keys, into a study or into a feeder of one.
/// </summary>
/// <param name="source">The case.</param>
/// <param name="options">How it is read.</param>
internal sealed class StudyImport(string source, ImportOptions options)
{
    private readonly InputLog log = new();

    public ImportNotes Notes { get; } = new();

    public IReadOnlyList<InputProblem> Warnings => log.Warnings;

    /// <summary>Tables of series for loads and generators to follow.</summary>
    public IReadOnlyList<string> SeriesPaths { get; init; } = [];

    /// <summary>How the series become periods. Its names say what each column stands for.</summary>
    public ReductionOptions Reduction { get; init; } = new();

    /// <summary>Writes a new study folder. Its <c>study.yaml</c> keeps the notes as comments.</summary>
    /// <param name="folder">New or empty.</param>
    /// <param name="placesPath">A table of longitudes and latitudes, or null.</param>
    /// <param name="settings">Keys to set.</param>
    /// <param name="trial">Checks angle limits, and the value of lost load unless a key sets it.</param>
    /// <exception cref="InvalidInputException">The input is faulty. Nothing has been written.</exception>
    public Study AsStudy(string folder, string? placesPath, IReadOnlyList<Setting> settings, TrialClearing trial)
    {
        PowerNetwork? network = PypsaImport.Reads(source) ? null : NetworkImport.Read(source, options, Notes);
        Study study = network is null
            ? PypsaImport.ToStudy(source, options.Segments, Notes)
            : GridImport.WithLostLoadAboveBids(
                Notes,
                WithSeries(network, () => GridImport.ToStudy(network, options.Segments, Notes))
            );
        study = study with { Format = Study.LatestFormat };
        if (placesPath is not null)
            study = Places.Apply(placesPath, study, Notes);
        Validate(study, []);
        study = trial.WithFeasibleAngles(study, Notes);
        if (!settings.Any(setting => StudyKeys.Canonical(setting.Key, []) == "value_of_lost_load"))
            study = trial.WithLostLoadAbovePrices(study, Notes);
        study = WithSettings(study, settings);

        bool needsCosts = network is not null && NetworkImport.IsRaw(source) && options.CostsPath is null;
        if (needsCosts)
            Notes.Changed(
                "the costs, of which a RAW file has none, left for you to give",
                effect: $"enter prices in the study's {GeneratorCosts.TemplatePath}, "
                    + "and import again with that file as --costs"
            );
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(source));
        StudyFolder.Save(study, folder, Notes.Lines.Prepend($"Imported from {name}."));
        if (needsCosts)
            GeneratorCosts.WriteTemplate(network!, Path.Combine(folder, GeneratorCosts.TemplatePath));
        return study;
    }

    /// <summary>Adds a radial network to a study, and returns what was added.</summary>
    /// <param name="folder">The study.</param>
    /// <param name="feeder">The new feeder's name.</param>
    /// <param name="bus">The transmission bus that supplies it.</param>
    /// <param name="loadProfile">
    /// The study's profile for its loads. Null takes the one that an import gave that bus.
    /// </param>
    /// <exception cref="InvalidInputException">The input is faulty. Nothing has been changed.</exception>
    public Study AsFeeder(string folder, string feeder, string bus, string? loadProfile)
    {
        if (PypsaImport.Reads(source))
            throw new InvalidInputException(
                source,
                "a feeder is imported from a MATPOWER, PSS/E or pandapower file, not from a PyPSA network."
            );
        PowerNetwork network = NetworkImport.Read(source, options, Notes);
        var host = new FeederHost(folder, feeder, bus);
        if (SeriesPaths.Count == 0)
            new SeriesAttachment(network, Notes).FollowHost(host.Study, bus, loadProfile);
        else if (host.HasPeriods)
            throw new InvalidInputException(
                "--series",
                "the study has its periods already, and they do not record which hours they stand for. "
                    + "Give the series when you import the grid, or name one of the study's profiles with --profile."
            );
        Study addition = WithSeries(network, () =>
            new FeederImport(network, feeder, Notes).ToFeeder(bus, options.Segments)
        );
        host.Add(addition, Notes);
        return addition;
    }

    private static string Locate(Study study, InputProblem problem)
    {
        string place = (problem.Source, problem.Line - 1) switch
        {
            ("buses", int row) => $"the bus {Quote(study.Buses[row].Name)}",
            ("lines", int row) => $"the line {Quote(study.Lines[row].Name)}",
            ("participants", int row) => $"the participant {Quote(study.Participants[row].Name)}",
            ("candidates", int row) => $"the candidate {Quote(study.Candidates[row].Line)}",
            ("storage", int row) => $"the store {Quote(study.Storage[row].Name)}",
            _ => problem.Source,
        };
        return problem.Column is null ? place : $"{place}, {problem.Column}";
    }

    /// <summary>
    /// Attaches the series, makes the study, and gives it periods that suit the MW behind each series.
    /// </summary>
    private Study WithSeries(PowerNetwork network, Func<Study> make)
    {
        if (SeriesPaths.Count == 0)
            return make();
        TimeSeries read = TimeSeries.Read(SeriesPaths, log);
        TimeSeries named = read with { Columns = PeriodReduction.Renamed(read.Columns, Reduction.Names) };
        TimeSeries profiles = new SeriesAttachment(network, Notes).Attach(named);
        Study study = make();
        ReducedPeriods reduced = PeriodReduction.Reduce(profiles, Reduction with { Names = [], Study = study }, log);
        double percent = Math.Round(100 * reduced.Series.Max(series => series.HourlyError), 1);
        Notes.Changed(
            $"rows of the series, reduced to {Count(reduced.Periods.Length, "period")}",
            read.Rows,
            $"energy is kept, and in a typical hour no series is off by more than {Number(percent)}% of its peak"
        );
        return study with { Periods = reduced.Periods };
    }

    private Study WithSettings(Study study, IReadOnlyList<Setting> settings)
    {
        List<Setting> canonical =
        [
            .. settings.Select(setting => setting with { Key = StudyKeys.Canonical(setting.Key, [.. study.Groups]) }),
        ];
        foreach (Setting setting in canonical)
        {
            (study, string? fault) = StudyKeys.Apply(study, setting.Key, setting.Value);
            if (fault is not null)
                log.Errors.Add(setting.Problem(fault));
        }
        log.ThrowIfErrors();
        if (canonical.Count > 0)
            Validate(study, canonical);
        return study;
    }

    /// <summary>Blames a problem on the key that was set, or else on the case.</summary>
    private void Validate(Study study, List<Setting> settings)
    {
        InputProblem Blamed(InputProblem problem) =>
            settings
                .FindLast(setting => problem.Line is null && setting.Key == problem.Column)
                ?.Problem(problem.Message)
            ?? new InputProblem(
                source,
                null,
                null,
                $"it would not make a valid study. In {Locate(study, problem)}: {problem.Message}"
            );
        try
        {
            LoadedStudy.From(study);
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidInputException([.. refusal.Problems.Select(Blamed)]);
        }
    }
}
