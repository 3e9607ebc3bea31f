using Tierline.Analysis;
using Tierline.Formats.StudyFolders;
using Tierline.Markets.Concurrency;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline;

/// <summary>Plans one study on all the processes that <c>mpiexec</c> or <c>srun</c> has started.</summary>
public static class MpiPlanner
{
    /// <summary>
    /// As <see cref="Planner.Plan"/>, with the same result. Every process must call it with the same study. It starts
    /// and ends the system's MPI, so a process can call it only once.
    /// </summary>
    /// <param name="study">The study, which is validated first.</param>
    /// <param name="options">Those of rank 0 count, but each rank takes its own number of threads.</param>
    /// <param name="progress">Told on rank 0 alone.</param>
    /// <param name="cancellationToken">That of any rank ends the search.</param>
    /// <returns>The result on rank 0, and null on the others.</returns>
    /// <exception cref="InvalidOperationException">There is no MPI, a rank was lost, or a solver failed.</exception>
    public static PlanResult? Plan(
        Study study,
        PlanOptions? options = null,
        IProgress<PlanProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(study);
        options ??= new PlanOptions();
        options.Validate();
        return Plan(MpiJob.Join(options), study, options, progress, cancellationToken);
    }

    internal static PlanResult? Plan(
        MpiJob job,
        Study study,
        PlanOptions options,
        IProgress<PlanProgress>? progress,
        CancellationToken cancellation
    )
    {
        if (job.Rank != 0)
        {
            job.Serve(() => LoadedStudy.From(study), cancellation);
            return null;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        PlanResult PlanOn(Ranks ranks)
        {
            var loaded = LoadedStudy.From(study);
            MpiJob.CallRoll(ranks, loaded, CancellationToken.None);
            var run = new PlanningRun(loaded) { Progress = progress, Stop = stop.Token };
            return Planner.Collect(loaded, observe => run.Plan(options, observe, ranks));
        }
        return job.Lead(PlanOn, stop.Cancel);
    }
}
