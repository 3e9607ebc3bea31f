using System.Diagnostics;

namespace Tierline.Planning;

/// <summary>The moment to stop searching: the time limit or the caller's cancellation, whichever comes first.</summary>
internal sealed class Deadline(TimeSpan? limit, CancellationToken cancellation)
{
    private readonly long start = Stopwatch.GetTimestamp();

    public TimeSpan? Remaining => limit - Stopwatch.GetElapsedTime(start);

    public bool HasPassed => cancellation.IsCancellationRequested || Remaining <= TimeSpan.Zero;

    /// <summary>Why a search that is not proven stopped.</summary>
    public PlanStatus Reason => cancellation.IsCancellationRequested ? PlanStatus.Cancelled : PlanStatus.TimeLimit;
}
