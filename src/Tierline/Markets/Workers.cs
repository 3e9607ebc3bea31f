using System.Runtime.ExceptionServices;

namespace Tierline.Markets;

/// <summary>
/// Runs independent jobs on a number of threads, so that neither results nor failures depend on that number.
/// </summary>
internal sealed class Workers(int threads)
{
    /// <summary>Threads that may join in. Jobs may start jobs, which get help only while some are idle.</summary>
    private int idle = threads - 1;

    public static Workers One { get; } = new(1);

    public int Threads => threads;

    /// <summary>Jobs start in order. If some fail, the failure of the first of them is thrown.</summary>
    public void For(int count, Action<int> job)
    {
        if (threads == 1 || count <= 1)
        {
            for (int index = 0; index < count; index++)
                job(index);
            return;
        }

        var batch = new Batch(count, job);
        while (batch.RunNext(beforehand: () => CallHelp(batch))) { }
        if (!batch.IsDone)
        {
            Interlocked.Increment(ref idle);
            batch.Wait();
            Interlocked.Decrement(ref idle);
        }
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

    private void CallHelp(Batch batch)
    {
        for (int wanted = batch.Waiting; wanted > 0 && Volatile.Read(ref idle) > 0; wanted--)
        {
            if (Interlocked.Decrement(ref idle) < 0)
            {
                Interlocked.Increment(ref idle);
                return;
            }
            ThreadPool.UnsafeQueueUserWorkItem(Help, batch, preferLocal: false);
        }
    }

    private void Help(Batch batch)
    {
        while (batch.RunNext()) { }
        Interlocked.Increment(ref idle);
    }

    /// <summary>The jobs of one call.</summary>
    private sealed class Batch(int count, Action<int> job)
    {
        private readonly object gate = new();
        private int started;
        private int finished;
        private int firstFailed = int.MaxValue;
        private ExceptionDispatchInfo? failure;

        public int Waiting => count - Volatile.Read(ref started);

        public bool IsDone => Volatile.Read(ref finished) == count;

        /// <summary>False if no job was left. Those after a failed one are passed over.</summary>
        public bool RunNext(Action? beforehand = null)
        {
            int index = Interlocked.Increment(ref started) - 1;
            if (index >= count)
                return false;
            beforehand?.Invoke();
            if (index < Volatile.Read(ref firstFailed))
                Run(index);
            if (Interlocked.Increment(ref finished) == count)
            {
                lock (gate)
                    Monitor.PulseAll(gate);
            }
            return true;
        }

        /// <summary>Most jobs take microseconds, so it spins before it sleeps.</summary>
        public void Wait()
        {
            const int spins = 40;
            for (var spinner = default(SpinWait); spinner.Count < spins && !IsDone; )
                spinner.SpinOnce(sleep1Threshold: -1);
            lock (gate)
            {
                while (!IsDone)
                    Monitor.Wait(gate);
            }
        }

        public void ThrowFirstFailure() => failure?.Throw();

        private void Run(int index)
        {
            try
            {
                job(index);
            }
            catch (Exception fault)
            {
                lock (gate)
                {
                    if (index >= firstFailed)
                        return;
                    firstFailed = index;
                    failure = ExceptionDispatchInfo.Capture(fault);
                }
            }
        }
    }
}
