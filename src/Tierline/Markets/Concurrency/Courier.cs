using System.Diagnostics;
using MemoryPack;
using Tierline.Solvers.Mpi;
using Tierline.Studies;

namespace Tierline.Markets.Concurrency;

/// <summary>The letters that went through one rank, both ways, without heartbeats.</summary>
internal readonly record struct Traffic(long Letters, long Bytes);

/// <summary>
/// Carries one rank's letters on a thread of its own, and notices when another rank falls silent. Rank 0 talks to all
/// others, and they only to it. Thread-safe.
/// </summary>
internal sealed class Courier : IDisposable
{
    private const int HeartbeatsPerPatience = 10;

    /// <summary>MPI cannot wait without spinning, so it is asked this often while a thread has nothing to do.</summary>
    private static readonly TimeSpan EagerInterval = TimeSpan.FromMicroseconds(40);

    /// <summary>And this often while all are busy, or once nothing has come for a while.</summary>
    private static readonly TimeSpan CalmInterval = TimeSpan.FromMilliseconds(2);

    private static readonly TimeSpan EagerFor = TimeSpan.FromMilliseconds(50);

    private readonly IMessagePort port;
    private readonly TimeSpan patience;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly AutoResetEvent nudged = new(false);
    private readonly Thread thread;

    /// <summary>When each rank that has not said farewell was last heard.</summary>
    private readonly Dictionary<int, TimeSpan> lastHeard;
    private readonly Lock sending = new();
    private readonly HashSet<int> listeners;
    private volatile MpiException? failureToSend;
    private volatile bool isDisposed;
    private long letters;
    private long bytes;

    public Courier(IMessagePort port, TimeSpan patience)
    {
        this.port = port;
        this.patience = patience;
        listeners = port.Rank == 0 ? [.. Enumerable.Range(1, port.Size - 1)] : [0];
        lastHeard = listeners.ToDictionary(rank => rank, _ => TimeSpan.Zero);
        thread = new Thread(Run) { IsBackground = true };
    }

    /// <summary>Told of each letter and its sender, on the courier's thread.</summary>
    public required Action<int, Letter> OnLetter { get; init; }

    /// <summary>Told that a rank is lost, after which nothing more is received.</summary>
    public required Action<MpiException> OnLoss { get; init; }

    /// <summary>Whether some thread of this rank has nothing to do.</summary>
    public required Func<bool> IsAnyoneIdle { get; init; }

    public Traffic Traffic => new(Interlocked.Read(ref letters), Interlocked.Read(ref bytes));

    public void Start() => thread.Start();

    /// <summary>Nothing is sent to a rank after a farewell. A failure is told to <see cref="OnLoss"/>.</summary>
    public void Send(int to, Letter letter)
    {
        byte[] packed = MemoryPackSerializer.Serialize(letter);
        lock (sending)
        {
            if (!listeners.Contains(to))
                return;
            try
            {
                port.Send(to, packed);
            }
            catch (MpiException fault)
            {
                failureToSend = fault;
            }
            if (letter.Kind is LetterKind.Farewell or LetterKind.Abandon)
                listeners.Remove(to);
        }
        Count(letter, packed);
    }

    /// <summary>Makes it look for letters now.</summary>
    public void Nudge() => nudged.Set();

    /// <summary>Waits until farewells have gone both ways and every letter has left, or a rank is lost.</summary>
    public void WaitForFarewells() => thread.Join();

    public void Dispose()
    {
        isDisposed = true;
        thread.Join();
        nudged.Dispose();
    }

    private bool HasListeners()
    {
        lock (sending)
            return listeners.Count > 0;
    }

    private void Run()
    {
        TimeSpan lastBeat = TimeSpan.Zero;
        TimeSpan lastLetter = TimeSpan.Zero;
        try
        {
            while (!isDisposed && (lastHeard.Count > 0 || HasListeners() || port.IsSending))
            {
                if (failureToSend is { } fault)
                    throw fault;
                if (DeliverAll())
                    lastLetter = clock.Elapsed;
                if (clock.Elapsed - lastBeat > patience / HeartbeatsPerPatience)
                {
                    lastBeat = clock.Elapsed;
                    Beat();
                }
                bool isAwaited = clock.Elapsed - lastLetter < EagerFor && IsAnyoneIdle();
                if (isAwaited)
                    ShortSleep.For(EagerInterval);
                else
                    nudged.WaitOne(CalmInterval);
            }
        }
        catch (MpiException loss)
        {
            OnLoss(loss);
        }
    }

    /// <summary>False if there was no letter but heartbeats.</summary>
    private bool DeliverAll()
    {
        bool hasDelivered = false;
        while (port.Receive() is (int from, byte[] packed))
        {
            Letter letter = MemoryPackSerializer.Deserialize<Letter>(packed)!;
            lastHeard[from] = clock.Elapsed;
            if (letter.Kind is LetterKind.Farewell or LetterKind.Abandon)
                lastHeard.Remove(from);
            if (letter.Kind == LetterKind.Heartbeat)
                continue;
            Count(letter, packed);
            OnLetter(from, letter);
            hasDelivered = true;
        }
        return hasDelivered;
    }

    private void Beat()
    {
        foreach ((int rank, TimeSpan heard) in lastHeard)
        {
            if (clock.Elapsed - heard > patience)
            {
                string silence = Wording.Number(patience.TotalSeconds);
                throw new MpiException($"Rank {rank} was lost: nothing has come from it for {silence} s.");
            }
        }
        lock (sending)
        {
            foreach (int rank in listeners)
                Send(rank, new Letter(LetterKind.Heartbeat));
        }
    }

    private void Count(Letter letter, byte[] packed)
    {
        if (letter.Kind == LetterKind.Heartbeat)
            return;
        Interlocked.Increment(ref letters);
        Interlocked.Add(ref bytes, packed.Length);
    }
}
