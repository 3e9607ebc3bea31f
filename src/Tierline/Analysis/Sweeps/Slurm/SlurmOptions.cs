namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>How a sweep is put on a cluster.</summary>
/// <param name="TaskCommand">
/// The program and arguments that call <see cref="SlurmSweep.RunTask"/>, to which the folder and the job's name are
/// added.
/// </param>
/// <param name="SbatchOptions">Passed on as they are.</param>
internal sealed record SlurmOptions(IReadOnlyList<string> TaskCommand, IReadOnlyList<string> SbatchOptions)
{
    /// <summary>Null spreads the points over a sensible number of tasks.</summary>
    public int? PointsPerTask { get; init; }

    /// <summary>The most tasks that run at once. Null leaves that to the cluster.</summary>
    public int? MostRunning { get; init; }

    /// <summary>Null is the local one.</summary>
    public string? Cluster { get; init; }
}
