using Tierline.Markets.Concurrency;

namespace Tierline.Markets;

/// <summary>
/// Runs independent jobs on a number of threads, so that neither results nor failures depend on that number.
/// </summary>
internal sealed class Workers(int threads)
{
    /// <summary>The most threads that may wait for other ranks at once, without the pool holding back more.</summary>
    private const int MostWaitingThreads = 512;

    /// <summary>
    /// Only a thread that has a turn works. Jobs may start jobs, which get help while turns are free.
    /// </summary>
    private readonly Turns turns = new(threads - 1);

    private int serving;

    public static Workers One { get; } = new(1);

    /// <summary>The other processes of the job, if this is rank 0 of several.</summary>
    public Ranks? Ranks
    {
        get;
        init
        {
            field = value;
            ThreadPool.GetMinThreads(out int fewest, out int fewestForFiles);
            ThreadPool.SetMinThreads(Math.Max(fewest, threads + MostWaitingThreads), fewestForFiles);
        }
    }

    /// <summary>Called when a turn becomes free.</summary>
    public Action? OnIdle { get; init; }

    public bool HasIdle => turns.AreAnyFree;

    /// <summary>Jobs start in order. If some fail, the failure of the first of them is thrown.</summary>
    public void For(int count, Action<int> job)
    {
        if ((threads == 1 && Ranks is null) || count <= 1)
        {
            for (int index = 0; index < count; index++)
                job(index);
            return;
        }

        var batch = new Batch(count, job);
        while (batch.RunNext(beforehand: () => CallHelp(batch))) { }
        if (!batch.IsDone)
            Rest(batch.Wait);
        batch.ThrowFirstFailure();
    }

    public TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> job)
    {
        var results = new TResult[items.Count];
        For(items.Count, index => results[index] = job(items[index]));
        return results;
    }

    /// <summary>
    /// Produces in parallel and consumes in order, one at a time, holding only a few results at once.
    /// </summary>
    public void Stream<TItem, TResult>(
        IReadOnlyList<TItem> items,
        Func<TItem, TResult> produce,
        Action<TResult> consume
    )
    {
        var queue = new OrderedQueue<TResult>(2 * threads * (Ranks?.Count ?? 1), consume);
        For(items.Count, index =>
        {
            try
            {
                if (!queue.HasRoomFor(index))
                    Rest(() => queue.WaitForRoom(index));
                if (!queue.HasFailedBefore(index))
                    queue.Add(index, produce(items[index]));
            }
            catch
            {
                queue.Fail(index);
                throw;
            }
        });
    }

    /// <summary>Waits for something outside this process, while a job that has not started takes the turn.</summary>
    public void Pause(Action wait) =>
        Rest(() =>
        {
            for (Batch? batch = Batch.Current; batch is not null; batch = batch.Parent)
                CallHelp(batch);
            wait();
        });

    /// <summary>Runs jobs as they come, each once a turn is free. They must not throw.</summary>
    public void Serve(IEnumerable<Action> jobs)
    {
        GiveUpTurn();
        foreach (Action job in jobs)
        {
            turns.Take();
            Interlocked.Increment(ref serving);
            ThreadPool.UnsafeQueueUserWorkItem(ServeOne, job, preferLocal: false);
        }
        WaitForServed();
        turns.Take();
    }

    /// <summary>Waits until the jobs that <see cref="Serve"/> has started are done.</summary>
    public void WaitForServed() => SpinWait.SpinUntil(() => Volatile.Read(ref serving) == 0);

    private void Rest(Action wait)
    {
        GiveUpTurn();
        try
        {
            wait();
        }
        finally
        {
            turns.Take();
        }
    }

    private void CallHelp(Batch batch)
    {
        for (int wanted = batch.Waiting; wanted > 0 && turns.TryTake(); wanted--)
            ThreadPool.UnsafeQueueUserWorkItem(Help, batch, preferLocal: false);
    }

    private void ServeOne(Action job)
    {
        job();
        GiveUpTurn();
        Interlocked.Decrement(ref serving);
    }

    private void Help(Batch batch)
    {
        batch.RunAll();
        GiveUpTurn();
    }

    private void GiveUpTurn()
    {
        turns.Free();
        OnIdle?.Invoke();
    }
}
