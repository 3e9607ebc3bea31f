using System.Runtime.ExceptionServices;

namespace Tierline.Markets.Concurrency;

/// <summary>The jobs of one call to <see cref="Workers.For"/>, which any thread may help with.</summary>
internal sealed class Batch(int count, Action<int> job)
{
    [ThreadStatic]
    private static Batch? current;

    private readonly object gate = new();
    private int started;
    private int finished;
    private int firstFailed = int.MaxValue;
    private ExceptionDispatchInfo? failure;

    /// <summary>The one whose job this thread is running.</summary>
    public static Batch? Current => current;

    /// <summary>The one whose job made this.</summary>
    public Batch? Parent { get; } = current;

    public int Waiting => count - Volatile.Read(ref started);

    public bool IsDone => Volatile.Read(ref finished) == count;

    public void RunAll()
    {
        while (RunNext()) { }
    }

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
        Batch? outer = current;
        current = this;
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
        finally
        {
            current = outer;
        }
    }
}
