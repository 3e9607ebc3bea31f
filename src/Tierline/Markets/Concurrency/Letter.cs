using MemoryPack;

namespace Tierline.Markets.Concurrency;

internal enum LetterKind : byte
{
    /// <summary>Either way: the sender is alive.</summary>
    Heartbeat,

    /// <summary>From rank 0: work to do.</summary>
    Errand,

    /// <summary>To rank 0: what came of it.</summary>
    Answer,

    /// <summary>To rank 0: a <see cref="Failure"/> in place of an answer.</summary>
    Failure,

    /// <summary>From rank 0: give up all errands of the series with this number, and forget it.</summary>
    EndSeries,

    /// <summary>To rank 0: this rank has been told to stop the search.</summary>
    Stop,

    /// <summary>From rank 0, and then back: the last letter.</summary>
    Farewell,

    /// <summary>From rank 0: a rank is lost, so end without waiting for any other.</summary>
    Abandon,
}

/// <summary>What ranks send each other.</summary>
/// <param name="Kind">What it says.</param>
/// <param name="Number">That of the errand or series that it is about.</param>
/// <param name="Body">Whatever else its kind needs.</param>
[MemoryPackable]
internal sealed partial record Letter(LetterKind Kind, long Number = 0, byte[]? Body = null);
