using System.CommandLine;
using System.Text.Json.Nodes;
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
        Description = "A table of experiment, study and points, or a folder with one named experiments.csv.",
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
            "Runs a list of sweeps, such as every experiment of the paper.",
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
        PlanOptions options = search.Read(invocation);
        string source = invocation.Arguments.GetRequiredValue(list),
            folder = output.Folder(
                invocation,
                Path.ChangeExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(source)), null)
            );
        var log = new InputLog();
        var sweeps = Chosen(invocation, Experiment.ReadAll(source, log))
            .Select(experiment =>
            {
                var files = new StudyFiles(Path.GetFullPath(experiment.Study));
                return (Experiment: experiment, Files: files, Points: SweepPoints.Read(files, experiment.Points, log));
            })
            .ToList();
        invocation.Screen.Warn(log.Warnings);

        List<(Experiment Experiment, SweepRun Run)> runs = [];
        foreach (
            (Experiment experiment, StudyFiles files, SweepPoints points) in sweeps.TakeWhile(_ =>
                !invocation.Interrupts.Stop.IsCancellationRequested
            )
        )
        {
            var sweep = new SweepDefinition(files.Origin([]), points, options, output.Tables(invocation));
            runs.Add(
                (
                    experiment,
                    SweepRun.Execute(
                        invocation,
                        Path.Combine(folder, experiment.Name),
                        files,
                        sweep,
                        output.WithReport(invocation),
                        slurm: null
                    )
                )
            );
        }
        invocation.Screen.Result(
            () => Json.Object(runs.Select(run => (run.Experiment.Name, (JsonNode?)run.Run.ToJson()))),
            () =>
                runs.Aggregate(new Page(), (page, run) =>
                    run
                        .Run.AddSummary(
                            page,
                            run.Experiment.About is [_, ..] about
                                ? $"{run.Experiment.Name} ({about})"
                                : run.Experiment.Name
                        )
                        .Text()
                ),
            runs.SelectMany(run => run.Run.Notices.Select(notice => $"{run.Experiment.Name}: {notice}"))
        );
        invocation.Screen.Finished($"Results are in {folder}, a folder for each experiment");
        return runs.Exists(run => run.Run.Code == ExitCode.Fault) ? ExitCode.Fault
            : runs.Count < sweeps.Count || runs.Exists(run => run.Run.Code == ExitCode.Stopped) ? ExitCode.Stopped
            : ExitCode.Done;
    }

    private List<Experiment> Chosen(Invocation invocation, List<Experiment> all)
    {
        string[] names = invocation.Arguments.GetValue(only) ?? [];
        return names.Except(all.Select(experiment => experiment.Name)).FirstOrDefault() is { } unknown
            ? throw new InvalidInputException(
                only.Name,
                $"expected one of {string.Join(", ", all.Select(experiment => experiment.Name))}; found {Wording.Quote(unknown)}."
            )
            : all.FindAll(experiment => names.Length == 0 || names.Contains(experiment.Name));
    }
}
