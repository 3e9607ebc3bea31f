using System.Runtime.ExceptionServices;

namespace Tierline.Markets;

/// <summary>
/// Runs independent jobs on a number of threads, so that neither results nor failures depend on that number.
/// </summary>
internal sealed class Workers(int threads)
{
    public static Workers One { get; } = new(1);

    public int Threads => threads;

    /// <summary>Jobs start in order. If some fail, the failure of the first of them is thrown.</summary>
    public void For(int count, Action<int> job)
    {
        int next = -1,
            firstFailed = int.MaxValue;
        ExceptionDispatchInfo? failure = null;
        var gate = new Lock();
        void Work()
        {
            while (Volatile.Read(ref failure) is null && Interlocked.Increment(ref next) is int index && index < count)
            {
                try
                {
                    job(index);
                }
                catch (Exception fault)
                {
                    lock (gate)
                    {
                        if (index < firstFailed)
                            (firstFailed, failure) = (index, ExceptionDispatchInfo.Capture(fault));
                    }
                }
            }
        }

        if (threads == 1 || count <= 1)
            Work();
        else
            Parallel.For(0, Math.Min(threads, count), _ => Work());
        failure?.Throw();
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
        Dictionary<int, TResult> ready = [];
        (int consumed, int firstFailed) = (0, int.MaxValue);
        For(items.Count, index =>
        {
            try
            {
                lock (ready)
                {
                    while (index > consumed + (2 * threads) && index < firstFailed)
                        Monitor.Wait(ready);
                    if (index > firstFailed)
                        return;
                }
                TResult? result = produce(items[index]);
                lock (ready)
                {
                    if (index != consumed)
                    {
                        ready[index] = result;
                        return;
                    }
                }
                for (bool more = true; more; )
                {
                    consume(result!);
                    lock (ready)
                    {
                        more = ready.Remove(++consumed, out result);
                        Monitor.PulseAll(ready);
                    }
                }
            }
            catch
            {
                lock (ready)
                {
                    firstFailed = Math.Min(firstFailed, index);
                    Monitor.PulseAll(ready);
                }
                throw;
            }
        });
    }
}
