namespace Tierline.Solvers;

/// <summary>Runs native work that has stretches in which it asks nobody whether to stop.</summary>
internal static class Abandonable
{
    /// <summary>How long cancelled work may take to stop by itself, and so hand over what it has found.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>
    /// Does the work on a thread of its own, and calls <paramref name="poll"/> on this one meanwhile. Work that
    /// outlives its cancellation is left to end alone, so it must own all that it uses.
    /// </summary>
    /// <exception cref="OperationCanceledException">The work was abandoned.</exception>
    public static T Run<T>(Func<T> work, Action poll, CancellationToken cancellation)
    {
        Task<T> task = Task.Factory.StartNew(
            work,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        while (!cancellation.IsCancellationRequested && !HasEnded(task, PollInterval))
            poll();
        bool hasEnded = HasEnded(task, Grace);
        poll();
        return hasEnded ? task.GetAwaiter().GetResult() : throw new OperationCanceledException(cancellation);
    }

    private static bool HasEnded(Task task, TimeSpan within) => Task.WaitAny([task], within) == 0;
}
