using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>Slurm's own commands. Every value is passed as one argument, and no shell ever sees it.</summary>
internal static class SlurmClient
{
    /// <summary>The whole batch script. It runs its arguments, so no path or name is ever part of its text.</summary>
    public const string Script = "#!/bin/sh\nexec \"$@\"\n";

    /// <summary>The most tasks that one array may have.</summary>
    /// <exception cref="InvalidInputException">Slurm is not there, or does not answer.</exception>
    public static int ArrayLimit()
    {
        (bool answered, string output) = Run("scontrol", ["show", "config"]);
        if (!answered)
            throw new InvalidInputException("--slurm", $"the cluster does not answer: {output}");
        string[] words = output.Split([' ', '\n', ',', '='], StringSplitOptions.RemoveEmptyEntries);
        int? Setting(string name) =>
            Array.IndexOf(words, name) is int at and >= 0
            && int.TryParse(words.ElementAtOrDefault(at + 1), CultureInfo.InvariantCulture, out int value)
                ? value
                : null;
        return
            Math.Min(Setting("MaxArraySize") ?? 1001, Setting("max_array_tasks") ?? int.MaxValue) is > 0 and int limit
            ? limit
            : throw new InvalidInputException(
                "--slurm",
                "the cluster does not allow job arrays: its MaxArraySize is 0."
            );
    }

    /// <summary>
    /// Our own options come last, so that none of the user's can take away the name by which the job is found again.
    /// </summary>
    /// <exception cref="InvalidInputException">The job is refused.</exception>
    public static void Submit(
        string jobName,
        int tasks,
        string folder,
        IEnumerable<string> userOptions,
        string script,
        IEnumerable<string> command
    )
    {
        (bool accepted, string output) = Run(
            "sbatch",
            [
                $"--output={LogPattern(folder)}",
                .. userOptions,
                "--parsable",
                $"--job-name={jobName}",
                $"--array=0-{tasks - 1}",
                $"--chdir={folder}",
                "--no-requeue",
                script,
                .. command,
            ]
        );
        if (!accepted)
            throw new InvalidInputException("--slurm", $"sbatch refused the job: {output}");
    }

    /// <summary>
    /// The state of each task of that name that is still queued or running. Null if the controller did not answer.
    /// </summary>
    public static string[]? Tasks(string jobName) =>
        Run(
            "squeue",
            ["--noheader", "--array", "--all", $"--user={Environment.UserName}", $"--name={jobName}", "--format=%T"]
        )
            is (true, string output)
            ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            : null;

    public static bool Cancel(string jobName) =>
        Run("scancel", [$"--user={Environment.UserName}", $"--name={jobName}"]).Succeeded;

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

    private static (bool Succeeded, string Output) Run(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        // A user's defaults for these could hide our jobs, or spare them.
        foreach (
            string variable in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("SQUEUE_", StringComparison.Ordinal)
                    || name.StartsWith("SCANCEL_", StringComparison.Ordinal)
                )
                .ToList()
        )
            start.Environment.Remove(variable);
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (
                process.ExitCode == 0,
                process.ExitCode == 0 ? output : errors.Result.Trim().ReplaceLineEndings(" ")
            );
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
