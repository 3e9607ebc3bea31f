using System.Collections.Concurrent;
using Tierline.Solvers.Mpi;

namespace Tierline.Tests.Support;

/// <summary>Stands in for MPI between threads of one process.</summary>
internal sealed class MemoryPort(int rank, ConcurrentQueue<Message>[] inboxes) : IMessagePort
{
    private volatile bool isCutOff;

    public int Rank => rank;

    public int Size => inboxes.Length;

    public bool IsSending => false;

    public bool HasLeft { get; private set; }

    /// <summary>The bytes that it has sent.</summary>
    public long Sent { get; private set; }

    public static MemoryPort[] World(int size)
    {
        ConcurrentQueue<Message>[] inboxes = [.. Enumerable.Range(0, size).Select(_ => new ConcurrentQueue<Message>())];
        return [.. Enumerable.Range(0, size).Select(rank => new MemoryPort(rank, inboxes))];
    }

    /// <summary>From now on nothing that it sends arrives.</summary>
    public void CutOff() => isCutOff = true;

    public void Send(int to, byte[] bytes)
    {
        Sent += bytes.Length;
        if (!isCutOff)
            inboxes[to].Enqueue(new Message(rank, bytes));
    }

    public Message? Receive() => inboxes[rank].TryDequeue(out Message message) ? message : null;

    public void Leave() => HasLeft = true;
}
