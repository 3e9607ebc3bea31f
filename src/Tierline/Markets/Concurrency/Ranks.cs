using System.Collections.Concurrent;
using MemoryPack;
using Tierline.Solvers.Mpi;

namespace Tierline.Markets.Concurrency;

/// <summary>The other processes of a job as rank 0 sees them: it sends them errands, and they answer.</summary>
internal sealed class Ranks : IDisposable
{
    private readonly Courier courier;
    private readonly Action onStop;
    private readonly ConcurrentDictionary<long, TaskCompletionSource<byte[]>> awaited = [];
    private volatile MpiException? loss;
    private long lastNumber;

    /// <param name="port">That of rank 0.</param>
    /// <param name="threads">Those of this rank.</param>
    /// <param name="patience">A rank that is silent for this long is lost.</param>
    /// <param name="onStop">Called when another rank is told to stop the search.</param>
    public Ranks(IMessagePort port, int threads, TimeSpan patience, Action onStop)
    {
        this.onStop = onStop;
        Count = port.Size;
        courier = new Courier(port, patience)
        {
            OnLetter = Read,
            OnLoss = Lose,
            IsAnyoneIdle = () => Workers!.HasIdle,
        };
        Workers = new Workers(threads) { Ranks = this, OnIdle = courier.Nudge };
        courier.Start();
    }

    /// <summary>With rank 0.</summary>
    public int Count { get; }

    /// <summary>This rank's threads.</summary>
    public Workers Workers { get; }

    public Traffic Traffic => courier.Traffic;

    /// <summary>A number that no other errand or series has.</summary>
    public long NextNumber() => Interlocked.Increment(ref lastNumber);

    /// <summary>Sends an errand. Its answer is for <see cref="Await"/>.</summary>
    /// <exception cref="MpiException">A rank is lost.</exception>
    public Task<byte[]> Post(int rank, byte[] errand)
    {
        long number = NextNumber();
        var answer = new TaskCompletionSource<byte[]>();
        awaited[number] = answer;
        if (loss is not null)
            throw loss;
        courier.Send(rank, new Letter(LetterKind.Errand, number, errand));
        return answer.Task;
    }

    /// <summary>Waits for an answer, and meanwhile lets other jobs have this thread's turn.</summary>
    /// <exception cref="MpiException">A rank is lost, or failed.</exception>
    public byte[] Await(Task<byte[]> answer, CancellationToken cancellation)
    {
        if (!answer.IsCompleted)
            Workers.Pause(() => Task.WaitAny([answer], cancellation));
        return answer.GetAwaiter().GetResult();
    }

    /// <summary>Has every rank give up a series of errands, and forget what it kept for them.</summary>
    public void EndSeries(long series) => TellAll(new Letter(LetterKind.EndSeries, series));

    /// <summary>Ends the other ranks. False if one was lost, so that none may wait for the others.</summary>
    public bool Dismiss()
    {
        if (loss is null)
            TellAll(new Letter(LetterKind.Farewell));
        courier.WaitForFarewells();
        if (loss is not null)
            TellAll(new Letter(LetterKind.Abandon));
        return loss is null;
    }

    public void Dispose() => courier.Dispose();

    private void TellAll(Letter letter)
    {
        for (int rank = 1; rank < Count; rank++)
            courier.Send(rank, letter);
    }

    private void Read(int from, Letter letter)
    {
        if (letter.Kind == LetterKind.Stop)
            onStop();
        if (!awaited.TryRemove(letter.Number, out TaskCompletionSource<byte[]>? answer))
            return;
        if (letter.Kind == LetterKind.Answer)
            answer.TrySetResult(letter.Body!);
        else
            answer.TrySetException(MemoryPackSerializer.Deserialize<Failure>(letter.Body)!.From(from));
    }

    private void Lose(MpiException fault)
    {
        loss ??= fault;
        foreach (TaskCompletionSource<byte[]> answer in awaited.Values)
            answer.TrySetException(loss);
    }
}
