using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>
/// The bands of a study's local markets, which no plan changes, each solved once. Threads may fill different blocks at
/// once.
/// </summary>
internal sealed class BandTable(IndexedStudy study, LocalClearing clearing)
{
    /// <summary>
    /// Enough that the few markets that need a cone program share vector lanes, and few enough to share among threads.
    /// </summary>
    private const int MarketsPerJob = 32;

    private readonly SolvedBand[]?[] solved = new SolvedBand[study.Blocks.Length][];

    /// <summary>By feeder. The block must have been filled.</summary>
    public SolvedBand[] this[Block block] =>
        solved[block.Index] ?? throw new InvalidOperationException("The block's bands have not been solved.");

    /// <summary>The bands that imbalance is measured from, or null if it costs nothing.</summary>
    public Band[]? Charged(Block block) => study.Penalty > 0 ? Array.ConvertAll(this[block], ends => ends.Band) : null;

    public void Fill(IEnumerable<Block> blocks, Workers workers, CancellationToken cancellation)
    {
        Block[] missing = [.. blocks.Where(block => solved[block.Index] is null)];
        SolvedBand[][] found = Array.ConvertAll(missing, _ => new SolvedBand[study.Feeders.Length]);
        // Feeder by feeder, since one feeder's markets have one shape and so can share lanes.
        (int Feeder, int Position)[][] jobs =
        [
            .. Enumerable
                .Range(0, study.Feeders.Length)
                .SelectMany(feeder => Enumerable.Range(0, missing.Length).Select(position => (feeder, position)))
                .Chunk(MarketsPerJob),
        ];
        workers.For(jobs.Length, job =>
        {
            cancellation.ThrowIfCancellationRequested();
            SolvedBand[] bands = clearing.FindBands(
                Array.ConvertAll(jobs[job], at => new LocalMarket(study, at.Feeder, missing[at.Position])),
                cancellation
            );
            foreach (((int feeder, int position), SolvedBand band) in jobs[job].Zip(bands))
                found[position][feeder] = band;
        });
        foreach ((Block block, SolvedBand[] bands) in missing.Zip(found))
            solved[block.Index] = bands;
    }
}
