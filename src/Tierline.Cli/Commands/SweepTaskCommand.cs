using System.CommandLine;
using System.Globalization;
using Tierline.Analysis.Sweeps.Slurm;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>What each task of a sweep's job array runs. Not for people.</summary>
internal sealed class SweepTaskCommand : TierlineCommand
{
    private const string CommandName = "sweep-task";

    private readonly Argument<int> threads = new("THREADS");
    private readonly Argument<string> folder = new("DIR"),
        job = new("JOB");

    public SweepTaskCommand()
        : base(CommandName, "Runs one task of a sweep on Slurm.", "")
    {
        Hidden = true;
        Add(threads);
        Add(folder);
        Add(job);
    }

    /// <summary>How to start this same program again, whether it runs by itself or under <c>dotnet</c>.</summary>
    public static List<string> CommandLine(int threads)
    {
        string program = Environment.ProcessPath!;
        string[] assembly =
            Path.GetFileNameWithoutExtension(program) == "dotnet"
                ? [Path.GetFullPath(Environment.GetCommandLineArgs()[0])]
                : [];
        return [program, .. assembly, CommandName, $"{threads}"];
    }

    public override ExitCode Run(Invocation invocation)
    {
        if (
            !int.TryParse(
                Environment.GetEnvironmentVariable("SLURM_ARRAY_TASK_ID"),
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out int task
            )
        )
            throw new InvalidInputException(CommandName, "this is run by Slurm, for tierline sweep --slurm.");
        ParseResult given = invocation.Arguments;
        SlurmSweep.RunTask(
            given.GetRequiredValue(folder),
            given.GetRequiredValue(job),
            task,
            Math.Max(1, given.GetRequiredValue(threads))
        );
        return ExitCode.Done;
    }
}
