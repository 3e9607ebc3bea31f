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
    private readonly SlurmArguments slurm = new();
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

    public SweepCommand()
        : base(
            "sweep",
            "Plans a study at many settings. Run again, it resumes.",
            "tierline sweep examples/t2d33 --vary \"scale.local_generation=1..2.2 by 0.2\" --out results/ratios"
        )
    {
        study = new StudyArguments(this, takesScenario: true);
        output = new OutputArguments(this, "-sweep", appraises: false);
        vary.AllowMultipleArgumentsPerToken = true;
        Option[] options = [vary, points, .. search.All, .. slurm.All];
        foreach (Option option in options)
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        PlanOptions options = search.Read(invocation);
        SlurmOptions? cluster = slurm.Read(invocation.Arguments, invocation.Arguments.GetValue(search.Threads) ?? 1);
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
        string[] words = invocation.Arguments.GetValue(vary) ?? [];
        string? table = invocation.Arguments.GetValue(points);
        bool isGrid = words.Length > 0;
        if (isGrid == (table is not null))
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
            bool isValue =
                !word.Contains('=', StringComparison.Ordinal) && !word.StartsWith("--", StringComparison.Ordinal);
            if (varied.Count > 0 && isValue)
                varied[^1] = varied[^1] with { Value = $"{varied[^1].Value} {word}" };
            else
                varied.Add(StudyArguments.ParseSetting(word, vary.Name));
        }
        return SweepPoints.Grid(files, varied);
    }
}
