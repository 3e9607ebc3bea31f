using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Analysis.Comparisons;
using Tierline.Analysis.Sweeps;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class ExperimentsCommand : TierlineCommand
{
    private readonly Argument<string> list = new("EXPERIMENTS")
    {
        Description = "A table of experiment, study, and points or designs; or a folder with an experiments.csv.",
    };
    private readonly Option<string[]> only = OptionKinds.Repeated(
        "--only",
        "NAME",
        "Runs only this experiment. May be repeated."
    );
    private readonly OutputArguments output;
    private readonly SearchArguments search = new();

    public ExperimentsCommand()
        : base(
            "experiments",
            "Runs a list of sweeps and comparisons, such as every experiment of the paper.",
            "tierline experiments examples/experiments --only t6d33-penalties"
        )
    {
        Add(list);
        output = new OutputArguments(this, "", appraises: false);
        foreach (Option option in search.All.Prepend(only))
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        string source = invocation.Arguments.GetRequiredValue(list);
        string stem = Path.ChangeExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(source)), null);
        string folder = output.Folder(invocation, stem);
        var log = new InputLog();
        List<Experiment> experiments = Chosen(invocation, Experiment.ReadAll(source, log));
        List<Func<IFinishedRun>> work = experiments.ConvertAll(experiment =>
            Prepare(invocation, experiment, Path.Combine(folder, experiment.Name), log)
        );
        invocation.Screen.Warn(log.Warnings.Distinct());

        List<(Experiment Experiment, IFinishedRun Run)> runs = [];
        foreach ((Experiment experiment, Func<IFinishedRun> execute) in experiments.Zip(work))
        {
            if (!invocation.Interrupts.Stop.IsCancellationRequested)
                runs.Add((experiment, execute()));
        }
        invocation.Screen.Result(
            () => Json.Object(runs.Select(done => (done.Experiment.Name, (JsonNode?)done.Run.ToJson()))),
            () => runs.Aggregate(new Page(), (page, done) => done.Run.AddSummary(page, done.Experiment.Title).Text()),
            runs.SelectMany(done => done.Run.Notices.Select(notice => $"{done.Experiment.Name}: {notice}"))
        );
        invocation.Screen.Finished($"Results are in {folder}, a folder for each experiment");
        if (runs.Exists(done => done.Run.Code == ExitCode.Fault))
            return ExitCode.Fault;
        bool isComplete = runs.Count == experiments.Count && runs.TrueForAll(done => done.Run.Code == ExitCode.Done);
        return isComplete ? ExitCode.Done : ExitCode.Stopped;
    }

    /// <summary>Reads an experiment's tables, before any is run, and returns its work.</summary>
    private Func<IFinishedRun> Prepare(Invocation invocation, Experiment experiment, string folder, InputLog log)
    {
        PlanOptions options = search.Read(invocation);
        options = options with { TimeLimit = options.TimeLimit ?? experiment.TimeLimit };
        var files = new StudyFiles(Path.GetFullPath(experiment.Study));
        if (!experiment.IsComparison)
        {
            SweepPoints points = SweepPoints.Read(files, experiment.TablePath, log);
            var sweep = new SweepDefinition(files.Origin([]), points, options, output.Tables(invocation));
            return () => SweepRun.Execute(invocation, folder, files, sweep, output.WithReport(invocation), slurm: null);
        }
        if (invocation.Arguments.GetValue(search.Planner) is not null)
            throw new InvalidInputException(
                search.Planner.Name,
                $"each design of {experiment.Name} names its own planner."
            );
        List<Design> designs = WrittenDesign.Load(WrittenDesign.ReadAll(experiment.TablePath, log), files, []);
        Design.Check(designs, options);
        log.Warnings.AddRange(designs.SelectMany(design => design.Loaded.Warnings));
        return () => ComparisonRun.Execute(invocation, folder, designs, options with { Appraise = false }, output);
    }

    private List<Experiment> Chosen(Invocation invocation, List<Experiment> all)
    {
        string[] names = invocation.Arguments.GetValue(only) ?? [];
        List<string> known = all.ConvertAll(experiment => experiment.Name);
        if (names.Except(known).FirstOrDefault() is { } unknown)
            throw new InvalidInputException(
                only.Name,
                $"expected one of {string.Join(", ", known)}; found {Wording.Quote(unknown)}."
            );
        return all.FindAll(experiment => names.Length == 0 || names.Contains(experiment.Name));
    }
}
