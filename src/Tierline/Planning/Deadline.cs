namespace Tierline.Planning;

/// <summary>The moment to stop searching: the time limit or the caller's cancellation, whichever comes first.</summary>
internal sealed class Deadline : IDisposable
{
    /// <summary>The longest wait that a timer takes. A longer limit is as good as none.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromMilliseconds(int.MaxValue);

    private readonly CancellationToken cancellation;
    private readonly CancellationTokenSource source;
    private readonly ManualResetEventSlim disposed = new();
    private readonly Thread? alarm;

    public Deadline(TimeSpan? limit, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        source = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Token = source.Token;
        if (limit <= TimeSpan.Zero)
        {
            source.Cancel();
        }
        else if (limit is { } wait && wait < Longest)
        {
            // A timer would need a thread of the pool, which the work keeps busy.
            alarm = new Thread(() => RingAfter(wait)) { IsBackground = true };
            alarm.Start();
        }
    }

    public CancellationToken Token { get; }

    public bool HasPassed => Token.IsCancellationRequested;

    /// <summary>Why a search that is not proven stopped.</summary>
    public PlanStatus Reason => cancellation.IsCancellationRequested ? PlanStatus.Cancelled : PlanStatus.TimeLimit;

    public void Dispose()
    {
        disposed.Set();
        alarm?.Join();
        disposed.Dispose();
        source.Dispose();
    }

    private void RingAfter(TimeSpan wait)
    {
        if (!disposed.Wait(wait))
            source.Cancel();
    }
}
