using System.CommandLine;
using Tierline.Analysis.Sweeps.Slurm;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>Whether a sweep runs on a cluster, and how.</summary>
internal sealed class SlurmArguments
{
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
    private readonly Option<int?> mostRunning = OptionKinds.Whole(
        "--max-running",
        "For --slurm: the most tasks that run at once. Default: as many as the cluster allows.",
        1,
        Limits.SweepPoints
    );

    public Option[] All => [slurm, .. Details];

    private Option[] Details => [partition, account, sbatch, pointsPerTask, mostRunning];

    /// <summary>Null if the sweep runs here.</summary>
    /// <exception cref="InvalidInputException">An option or a variable would get in the sweep's way.</exception>
    public SlurmOptions? Read(ParseResult given, int threadsPerTask)
    {
        if (!given.GetValue(slurm))
        {
            if (Array.Exists(Details, option => given.GetResult(option) is { Implicit: false }))
                throw new InvalidInputException(
                    "sweep",
                    $"{Wording.List(Details[..^1].Select(option => option.Name))} and {Details[^1].Name} need --slurm."
                );
            return null;
        }

        List<string> passed = [$"--cpus-per-task={threadsPerTask}"];
        foreach (Option<string> option in new[] { partition, account })
        {
            if (given.GetValue(option) is { } name)
                passed.Add($"{option.Name}={name}");
        }
        passed.AddRange((given.GetValue(sbatch) ?? []).Select(option => SbatchGuard.Argument(option, sbatch.Name)));
        return new SlurmOptions(SweepTaskCommand.CommandLine(threadsPerTask), passed)
        {
            PointsPerTask = given.GetValue(pointsPerTask),
            MostRunning = given.GetValue(mostRunning),
            Cluster = SbatchGuard.ChosenCluster(),
        };
    }
}
