using Tierline.Solvers.Conic;

namespace Tierline.Markets.Local;

/// <summary>
/// What the local markets of any feeders, years, scenarios and studies can share: the solver's elimination orders, and
/// the answers to problems that are the same in all but name. Thread-safe.
/// </summary>
internal sealed class BandMemo
{
    private const long Megabyte = 1 << 20;

    /// <summary>An entry of a dictionary that holds a few numbers.</summary>
    private const int SmallEntryBytes = 96;

    public ConicSolver Solver { get; } = new();

    public Memo<SolvedBand> Bands { get; } = new(128 * Megabyte, _ => SmallEntryBytes);

    public Memo<LocalResponse> Responses { get; } = new(64 * Megabyte, _ => SmallEntryBytes);

    /// <summary>
    /// Dispatches are large, and most cost less to solve again than to keep for long, so only about the last thousand
    /// are kept.
    /// </summary>
    public Memo<LocalDispatch> Dispatches { get; } = new(6 * Megabyte, dispatch => dispatch.Bytes);
}
