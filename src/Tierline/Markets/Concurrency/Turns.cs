namespace Tierline.Markets.Concurrency;

/// <summary>
/// The right to work, of which there is one for each thread. It is a semaphore that needs no disposal.
/// </summary>
internal sealed class Turns(int free)
{
    private readonly object gate = new();
    private int free = free;
    private int waiting;

    public bool AreAnyFree => Volatile.Read(ref free) > Volatile.Read(ref waiting);

    /// <summary>Work that has begun comes before new work, so those who wait are served first.</summary>
    public bool TryTake()
    {
        if (!AreAnyFree)
            return false;
        lock (gate)
        {
            if (free <= waiting)
                return false;
            free--;
            return true;
        }
    }

    public void Take()
    {
        lock (gate)
        {
            waiting++;
            while (free == 0)
                Monitor.Wait(gate);
            waiting--;
            free--;
        }
    }

    public void Free()
    {
        lock (gate)
        {
            free++;
            Monitor.Pulse(gate);
        }
    }
}
