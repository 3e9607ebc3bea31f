using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>What a command of Slurm said: its output if it succeeded, and otherwise its errors on one line.</summary>
internal sealed record SlurmReply(bool Succeeded, string Text);

/// <summary>Slurm's own commands. Every value is passed as one argument, and no shell ever sees it.</summary>
/// <param name="cluster">Null is the local one.</param>
internal sealed partial class SlurmClient(string? cluster)
{
    /// <summary>The whole batch script. It runs its arguments, so no path or name is ever part of its text.</summary>
    public const string Script = "#!/bin/sh\nexec \"$@\"\n";

    private const int DefaultMaxArraySize = 1001;

    /// <summary>
    /// The state of each task in a reply of <see cref="Tasks"/>, where a named cluster adds a heading.
    /// </summary>
    public static IEnumerable<string> States(SlurmReply tasks) =>
        tasks
            .Text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith("CLUSTER:", StringComparison.Ordinal));

    /// <summary>The most tasks that one array may have.</summary>
    /// <exception cref="InvalidInputException">Slurm is not there, or does not answer.</exception>
    public int ArrayLimit()
    {
        SlurmReply config = Run("scontrol", ["show", "config"]);
        if (!config.Succeeded)
            throw new InvalidInputException("--slurm", $"the cluster does not answer: {config.Text}");
        string[] words = config.Text.Split([' ', '\n', ',', '='], StringSplitOptions.RemoveEmptyEntries);
        int? Setting(string name)
        {
            string? next = words.SkipWhile(word => word != name).ElementAtOrDefault(1);
            return int.TryParse(next, CultureInfo.InvariantCulture, out int value) ? value : null;
        }

        int limit = Math.Min(
            Setting("MaxArraySize") ?? DefaultMaxArraySize,
            Setting("max_array_tasks") ?? int.MaxValue
        );
        if (limit <= 0)
            throw new InvalidInputException("--slurm", "the cluster does not allow job arrays: its MaxArraySize is 0.");
        return limit;
    }

    /// <summary>
    /// Our own options come last, so that none of the user's can take away the name by which the job is found again.
    /// One of theirs that lacks its value takes <c>--parsable</c> for it, which we can do without.
    /// </summary>
    /// <exception cref="InvalidInputException">The job is refused.</exception>
    /// <exception cref="SlurmOutageException">It is not known whether the job was accepted.</exception>
    public void Submit(Submission submission, SlurmOptions options, string script, string sweepFolder)
    {
        string folder = Path.Combine(sweepFolder, Submission.FolderName);
        string throttle = options.MostRunning is { } most ? $"%{most}" : "";
        SlurmReply reply = Run(
            "sbatch",
            [
                $"--output={LogPattern(folder)}",
                .. options.SbatchOptions,
                "--parsable",
                $"--job-name={submission.JobName}",
                $"--array=0-{submission.Batches.Length - 1}{throttle}",
                $"--chdir={folder}",
                "--no-requeue",
                script,
                .. options.TaskCommand,
                sweepFolder,
                submission.JobName,
            ]
        );
        if (reply.Succeeded)
            return;
        if (NoAnswer().IsMatch(reply.Text))
            throw new SlurmOutageException(
                $"Slurm did not answer when the job was submitted ({reply.Text}). Run the same command again: it picks "
                    + "the job up if it was accepted, and submits it if not."
            );
        throw new InvalidInputException("--slurm", $"sbatch refused the job: {reply.Text}");
    }

    /// <summary>Lists the tasks of that name that are still queued or running.</summary>
    public SlurmReply Tasks(string jobName) =>
        Run(
            "squeue",
            ["--noheader", "--array", "--all", $"--user={Environment.UserName}", $"--name={jobName}", "--format=%T"]
        );

    public SlurmReply Cancel(string jobName) => Run("scancel", [$"--user={Environment.UserName}", $"--name={jobName}"]);

    /// <summary>
    /// Slurm reads % as a pattern anywhere in a log's path, the working folder included, and a backslash as turning
    /// patterns off.
    /// </summary>
    private static string LogPattern(string folder) =>
        folder.Contains('\\', StringComparison.Ordinal)
            ? throw new InvalidInputException(
                "--out",
                "Slurm cannot write its logs to a path that holds a backslash. Choose another folder."
            )
            : Path.Combine(folder.Replace("%", "%%", StringComparison.Ordinal), "%A_%a.log");

    /// <summary>
    /// Slurm's words for a controller that is down or overloaded. Its exit code is that of a refusal.
    /// </summary>
    [GeneratedRegex(
        "Unable to contact slurm controller|Socket timed out|Connection timed out|Zero Bytes were transmitted"
            + "|Communication connection failure|standby mode|Resource temporarily unavailable"
    )]
    private static partial Regex NoAnswer();

    private SlurmReply Run(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string variable in start.Environment.Keys.Where(SbatchGuard.IsDropped).ToList())
            start.Environment.Remove(variable);
        if (cluster is null)
            start.Environment.Remove(SbatchGuard.ClusterVariable);
        else
            start.Environment[SbatchGuard.ClusterVariable] = cluster;
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? new SlurmReply(true, output)
                : new SlurmReply(false, errors.Result.Trim().ReplaceLineEndings(" "));
        }
        catch (Win32Exception)
        {
            throw new InvalidInputException(
                "--slurm",
                $"Slurm's {program} is not on the PATH. Run this on a cluster's login node, or leave out --slurm."
            );
        }
    }
}
