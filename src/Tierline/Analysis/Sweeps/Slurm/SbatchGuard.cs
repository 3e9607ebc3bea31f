using System.Text.RegularExpressions;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>
/// Keeps from Slurm's commands the options and variables under which a sweep could not run its job, or would lose sight
/// of it and submit it again.
/// </summary>
internal static partial class SbatchGuard
{
    /// <summary>
    /// Unlike sbatch's own option and variable, this one is read by squeue, scancel and scontrol too.
    /// </summary>
    public const string ClusterVariable = "SLURM_CLUSTERS";

    private const string SbatchClusterVariable = "SBATCH_CLUSTERS";
    private const string OtherCluster = $"To use another cluster, set {ClusterVariable} to its name.";

    /// <summary>
    /// sbatch takes any start of a name for the whole, and <c>cluster</c> is a start of <c>clusters</c>.
    /// </summary>
    private static readonly string[] ReservedOptions =
    [
        "array",
        "autocomplete",
        "chdir",
        "clusters",
        "external",
        "help",
        "job-name",
        "test-only",
        "uid",
        "usage",
        "version",
        "wait",
        "workdir",
        "wrap",
    ];

    /// <summary>Defaults that a user has for other jobs, and of which a sweep's own job needs none.</summary>
    private static readonly string[] DroppedVariables =
    [
        "SBATCH_ARRAY_INX",
        SbatchClusterVariable,
        "SBATCH_JOB_NAME",
        "SBATCH_REQUEUE",
        "SBATCH_WAIT",
    ];

    /// <summary>A user's NAME or NAME=VALUE as one argument of sbatch.</summary>
    /// <exception cref="InvalidInputException">It is no long option, or the sweep needs it for itself.</exception>
    public static string Argument(string option, string source)
    {
        string text = option.TrimStart('-');
        string name = text.Split('=')[0];
        if (!LongName().IsMatch(name))
            throw new InvalidInputException(
                source,
                $"expected a long option of sbatch as NAME=VALUE, such as time=30; found {Wording.Quote(option)}."
            );
        string? reserved = Array.Find(ReservedOptions, whole => whole.StartsWith(name, StringComparison.Ordinal));
        if (reserved is null)
            return $"--{text}";
        string remedy = reserved switch
        {
            "array" => " To limit the tasks that run at once, use --max-running.",
            "clusters" => $" {OtherCluster}",
            _ => "",
        };
        throw new InvalidInputException(
            source,
            $"{Wording.Quote($"--{text}")} would keep the sweep from running or following its own job.{remedy}"
        );
    }

    /// <summary>The cluster that the environment chooses, or null for the local one.</summary>
    /// <exception cref="InvalidInputException">It leaves open where a job goes, or tells only sbatch.</exception>
    public static string? ChosenCluster()
    {
        string? cluster = Variable(ClusterVariable);
        if (cluster is not null && (cluster.Contains(',') || cluster.Equals("all", StringComparison.OrdinalIgnoreCase)))
            throw new InvalidInputException(
                ClusterVariable,
                $"expected one cluster, on which the sweep can follow its job; found {Wording.Quote(cluster)}."
            );
        // Dropping it would run the job, and charge the account, somewhere that the user did not ask for.
        if (Variable(SbatchClusterVariable) is { } sbatchOnly && sbatchOnly != cluster)
            throw new InvalidInputException(
                SbatchClusterVariable,
                $"it would send the job to {Wording.Quote(sbatchOnly)}, where the sweep does not look for it. "
                    + $"Unset it. {OtherCluster}"
            );
        return cluster;
    }

    /// <summary>A user's defaults for squeue and scancel could hide our jobs, or spare them.</summary>
    public static bool IsDropped(string variable) =>
        DroppedVariables.Contains(variable)
        || variable.StartsWith("SQUEUE_", StringComparison.Ordinal)
        || variable.StartsWith("SCANCEL_", StringComparison.Ordinal);

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is [_, ..] value ? value : null;

    [GeneratedRegex(@"^[a-z][A-Za-z0-9_.-]+\z")]
    private static partial Regex LongName();
}
