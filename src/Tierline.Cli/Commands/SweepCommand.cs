using System.CommandLine;
using Tierline.Analysis.Sweeps;
using Tierline.Analysis.Sweeps.Slurm;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class SweepCommand : TierlineCommand
{
    private readonly StudyArguments study;
    private readonly OutputArguments output;
    private readonly SearchArguments search = new();
    private readonly Option<string[]> vary = OptionKinds.Repeated(
        "--vary",
        "KEY=VALUES",
        "A key and its values: 0 5 20, 1..10 or 1..2 by 0.1. Several keys make a grid."
    );
    private readonly Option<string> points = new("--points")
    {
        HelpName = "FILE",
        Description = "Instead, a table with a column for each key and a row for each point.",
    };
    private readonly Option<bool> slurm = new("--slurm")
    {
        Description =
            "Runs the points as a Slurm job array. The study, the output and tierline must be on a shared file system.",
    };
    private readonly Option<string> partition = new("--partition") { HelpName = "NAME", Description = "For sbatch." };
    private readonly Option<string> account = new("--account") { HelpName = "NAME", Description = "For sbatch." };
    private readonly Option<string[]> sbatch = OptionKinds.Repeated(
        "--sbatch",
        "NAME=VALUE",
        "Any other long option of sbatch, such as time=30 or mem=4G. May be repeated."
    );
    private readonly Option<int?> pointsPerTask = OptionKinds.Whole(
        "--points-per-task",
        "For --slurm. Default: 4, or more to stay within 200 tasks and the cluster's array limit.",
        1,
        Limits.SweepPoints
    );

    public SweepCommand()
        : base(
            "sweep",
            "Plans a study at many settings. Run again, it resumes.",
            "tierline sweep examples/t2d33 --vary \"scale.local_generation=1..2.2 by 0.2\" --out results/ratios"
        )
    {
        (study, output) = (new StudyArguments(this), new OutputArguments(this, "-sweep", appraises: false));
        vary.AllowMultipleArgumentsPerToken = true;
        foreach (
            Option option in (Option[])[vary, points, .. search.All, slurm, partition, account, sbatch, pointsPerTask]
        )
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        PlanOptions options = search.Read(invocation);
        SlurmOptions? cluster = Cluster(invocation);
        // By its full path, so that messages about the study read the same from a cluster's tasks.
        StudyFiles files = study.Files(invocation, byFullPath: true);
        var sweep = new SweepDefinition(
            files.Origin(study.Overrides(invocation)),
            Points(invocation, files),
            options,
            output.Tables(invocation)
        );
        string folder = output.Folder(invocation, files.Folder);

        var run = SweepRun.Execute(invocation, folder, files, sweep, output.WithReport(invocation), cluster);
        invocation.Screen.Result(run.ToJson, () => run.AddSummary(new Page(), run.Study.Name), run.Notices);
        invocation.Screen.Finished(output.WhereToLook(invocation, folder));
        return run.Code;
    }

    private SweepPoints Points(Invocation invocation, StudyFiles files)
    {
        (string[] words, string? table) = (
            invocation.Arguments.GetValue(vary) ?? [],
            invocation.Arguments.GetValue(points)
        );
        if (words.Length > 0 == table is not null)
            throw new InvalidInputException("sweep", "expected either --vary or --points.");
        if (table is not null)
        {
            var log = new InputLog();
            SweepPoints read = SweepPoints.Read(files, table, log);
            invocation.Screen.Warn(log.Warnings);
            return read;
        }
        // Values that were not quoted arrive as words of their own.
        List<Setting> varied = [];
        foreach (string word in words)
        {
            if (
                varied.Count > 0
                && !word.Contains('=', StringComparison.Ordinal)
                && !word.StartsWith("--", StringComparison.Ordinal)
            )
                varied[^1] = varied[^1] with { Value = $"{varied[^1].Value} {word}" };
            else
                varied.Add(StudyArguments.ParseSetting(word, vary.Name));
        }
        return SweepPoints.Grid(files, varied);
    }

    private SlurmOptions? Cluster(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        int? threads = given.GetValue(search.Threads);
        List<string> passed =
        [
            .. new[] { partition, account }
                .Where(option => given.GetValue(option) is not null)
                .Select(option => $"{option.Name}={given.GetValue(option)}"),
            .. (given.GetValue(sbatch) ?? []).Select(option => "--" + option.TrimStart('-')),
        ];
        if (!given.GetValue(slurm))
            return passed.Count == 0 && given.GetValue(pointsPerTask) is null
                ? null
                : throw new InvalidInputException(
                    "sweep",
                    "--partition, --account, --sbatch and --points-per-task need --slurm."
                );
        if (
            passed.Find(option =>
                option.Split('=')[0]
                    is "--"
                        or "--wrap"
                        or "--wait"
                        or "--array"
                        or "--job-name"
                        or "--chdir"
                        or "--test-only"
                        or "--clusters"
            ) is
            { } reserved
        )
            throw new InvalidInputException(
                sbatch.Name,
                $"{Wording.Quote(reserved)} would keep the sweep from running or following its own job."
            );
        return new SlurmOptions(
            SweepTaskCommand.CommandLine(threads ?? 1),
            [$"--cpus-per-task={threads ?? 1}", .. passed],
            given.GetValue(pointsPerTask)
        );
    }
}
