namespace Tierline.Solvers.Mpi;

/// <summary>Bytes from another process.</summary>
internal readonly record struct Message(int From, byte[] Bytes);

/// <summary>
/// One of several processes that send each other messages, which arrive in order. No call waits. Thread-safe.
/// </summary>
internal interface IMessagePort
{
    /// <summary>From 0.</summary>
    int Rank { get; }

    int Size { get; }

    /// <summary>
    /// Whether a message is still on its way out, and needs calls to <see cref="Receive"/> to move on.
    /// </summary>
    bool IsSending { get; }

    void Send(int to, byte[] bytes);

    /// <summary>Null if none has arrived.</summary>
    Message? Receive();

    /// <summary>Alone of these, it waits: for all others to leave too. So not once one of them is lost.</summary>
    void Leave();
}
