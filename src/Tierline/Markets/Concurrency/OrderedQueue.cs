namespace Tierline.Markets.Concurrency;

/// <summary>
/// Takes numbered results in any order, and has them consumed in theirs, by whichever thread brings the next.
/// </summary>
/// <param name="mostAhead">How far a result may be ahead of the one that is due.</param>
/// <param name="consume">Called on one thread at a time.</param>
internal sealed class OrderedQueue<T>(int mostAhead, Action<T> consume)
{
    private readonly Dictionary<int, T> early = [];
    private int due;
    private int firstFailed = int.MaxValue;

    public bool HasRoomFor(int number)
    {
        lock (early)
            return number <= due + mostAhead || number > firstFailed;
    }

    public bool HasFailedBefore(int number) => number > Volatile.Read(ref firstFailed);

    public void WaitForRoom(int number)
    {
        lock (early)
        {
            while (!HasRoomFor(number))
                Monitor.Wait(early);
        }
    }

    public void Add(int number, T result)
    {
        lock (early)
        {
            if (number != due)
            {
                early[number] = result;
                return;
            }
        }
        T? next = result;
        for (bool isDue = true; isDue; )
        {
            consume(next!);
            lock (early)
            {
                due++;
                isDue = early.Remove(due, out next);
                Monitor.PulseAll(early);
            }
        }
    }

    /// <summary>Says that a result will never come, so that later ones need not.</summary>
    public void Fail(int number)
    {
        lock (early)
        {
            firstFailed = Math.Min(firstFailed, number);
            Monitor.PulseAll(early);
        }
    }
}
