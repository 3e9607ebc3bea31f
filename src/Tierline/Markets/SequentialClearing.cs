using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>A feeder's nomination, band and local dispatch in one block.</summary>
internal sealed record FeederOutcome(LocalMarket Market, double NominationMw, SolvedBand Ends, LocalDispatch Dispatch)
{
    /// <summary>
    /// The nomination clamped to the band, free of solver noise, unless the dispatch failed to import that.
    /// </summary>
    public double ActualMw => MeetsBand ? Clamped : Dispatch.ImportMw;

    public bool MeetsBand => Math.Abs(Dispatch.ImportMw - Clamped) <= Tolerances.AcMismatch;

    /// <summary>
    /// How far the AC power flow of the dispatch is from the exchange that is reported, in MW or MVAr. Infinite if it
    /// has no solution.
    /// </summary>
    public double Mismatch =>
        Dispatch.Physical is { } flow
            ? Math.Max(Math.Abs(flow.Mw[0] - ActualMw), Math.Abs(flow.Mvar[0] - Dispatch.ImportMvar))
            : double.PositiveInfinity;

    private double Clamped => Math.Clamp(NominationMw, Ends.Band.LowMw, Ends.Band.HighMw);
}

/// <summary>
/// Both markets of one block under a plan, and the wholesale market with nothing built, which is null if it cannot
/// clear.
/// </summary>
internal sealed record BlockOutcome(
    Block Block,
    WholesaleOutcome Wholesale,
    FeederOutcome[] Feeders,
    WholesaleOutcome? WithNothingBuilt
);

/// <summary>
/// Clears levels 2 and 3 of every block under a plan, in parallel, and hands the outcomes over in order without keeping
/// them.
/// </summary>
internal static class SequentialClearing
{
    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public static void Run(
        StudyMarkets markets,
        ExpansionPlan plan,
        Workers workers,
        Action<BlockOutcome> observe,
        CancellationToken cancellation
    )
    {
        IndexedStudy study = markets.Study;
        // A run shares one warm solver and fills the vector lanes. Its length must not depend on the threads, or ties
        // could fall differently.
        int length = Math.Clamp(Math.Max(study.Blocks.Length / 12, 4 / Math.Max(1, study.Feeders.Length)), 1, 12);
        workers.Stream(
            [.. study.Blocks.Chunk(length)],
            run => Clear(markets, plan, run, cancellation),
            outcomes => Array.ForEach(outcomes, observe)
        );
    }

    private static BlockOutcome[] Clear(
        StudyMarkets markets,
        ExpansionPlan plan,
        Block[] run,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        IndexedStudy study = markets.Study;
        markets.Bands.Fill(run, Workers.One, cancellation);
        using var clearing = new WholesaleClearing(study, markets.Tolerances);
        BlockOutcome[] outcomes = Array.ConvertAll(run, block =>
        {
            (double[] added, Band[]? bands) = (plan.AddedMw(block.Year), markets.Bands.Charged(block));
            WholesaleOutcome cleared = clearing.Clear(block, added, bands)
                ?? throw new InfeasibleStudyException(WholesaleDiagnosis.Explain(study, block, added));
            WholesaleOutcome? baseline = added.Any(mw => mw > 0)
                ? clearing.Clear(block, new double[added.Length], bands)
                : cleared;
            return new BlockOutcome(block, cleared, new FeederOutcome[study.Feeders.Length], baseline);
        });

        const int marketsPerBatch = 16;
        foreach (
            (int Feeder, BlockOutcome Outcome)[] batch in study
                .Feeders.SelectMany((_, f) => outcomes.Select(outcome => (f, outcome)))
                .Chunk(marketsPerBatch)
        )
        {
            (LocalMarket Market, SolvedBand Ends, double NominationMw)[] nominated = Array.ConvertAll(batch, at =>
                (
                    new LocalMarket(study, at.Feeder, at.Outcome.Block),
                    markets.Bands[at.Outcome.Block][at.Feeder],
                    at.Outcome.Wholesale.NominationsMw[at.Feeder]
                )
            );
            foreach ((int i, LocalDispatch dispatch) in markets.Local.Dispatch(nominated, cancellation).Index())
                batch[i].Outcome.Feeders[batch[i].Feeder] = new FeederOutcome(
                    nominated[i].Market,
                    nominated[i].NominationMw,
                    nominated[i].Ends,
                    dispatch
                );
        }
        return outcomes;
    }
}
