using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>
/// Clears levels 2 and 3 of every block of one future under a plan, in parallel, and hands the outcomes over in order
/// without keeping them.
/// </summary>
internal sealed class SequentialClearing(StudyMarkets markets, ExpansionPlan plan, CancellationToken cancellation)
{
    private const int MostBlocksPerRun = 12;
    private const int MarketsPerBatch = 16;
    private const int Lanes = 4;

    private readonly IndexedStudy study = markets.Study;

    /// <summary>Told of each case's totals under the plan, in order.</summary>
    public Action<OperatingCase, ClearedCase>? OnCase { get; init; }

    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public void Run(Workers workers, Action<BlockOutcome> observe)
    {
        // A cycle's periods need not be neighbours in their table.
        Dictionary<int, BlockOutcome> early = [];
        int next = 0;
        void HandOver(List<CaseOutcome> run)
        {
            foreach (CaseOutcome outcome in run)
            {
                OnCase?.Invoke(outcome.Case, outcome.Cleared);
                foreach (BlockOutcome block in outcome.Blocks)
                    early[block.Block.Index] = block;
                for (; early.Remove(next, out BlockOutcome? ready); next++)
                    observe(ready);
            }
        }

        workers.Stream(Runs(), run => Clear(run, workers), HandOver);
    }

    /// <summary>
    /// A run shares warm solvers and fills the vector lanes. Its length must not depend on the threads, or ties could
    /// fall differently.
    /// </summary>
    private List<OperatingCase[]> Runs()
    {
        OperatingCase[] cases = [.. study.Timeline.Cases];
        int fillingLanes = Lanes / Math.Max(1, study.Feeders.Length);
        int blocks = Math.Clamp(Math.Max(study.Blocks.Length / MostBlocksPerRun, fillingLanes), 1, MostBlocksPerRun);
        bool hasCycles = cases.Length < study.Blocks.Length;
        int length = hasCycles ? Math.Clamp(8 * blocks * cases.Length / study.Blocks.Length, 1, blocks) : blocks;
        return [.. cases.Chunk(length)];
    }

    private List<CaseOutcome> Clear(OperatingCase[] run, Workers workers)
    {
        if (!study.IsLocalFirst)
            markets.Bands.Fill(run.SelectMany(operatingCase => operatingCase.Blocks), workers, cancellation);
        using var planned = new WholesaleClearing(markets.Tolerances, cancellation);
        using var unexpanded = new WholesaleClearing(markets.Tolerances, cancellation);
        List<CaseOutcome> outcomes = [];
        foreach (OperatingCase operatingCase in run)
        {
            double[] addedMw = plan.AddedMw(operatingCase.Year);
            ClearedCase cleared = ClearWholesale(planned, operatingCase, addedMw)
                ?? throw Infeasible(operatingCase, addedMw);
            ClearedCase? baseline = addedMw.Any(mw => mw > 0)
                ? ClearWholesale(unexpanded, operatingCase, new double[addedMw.Length])
                : cleared;
            BlockOutcome OutcomeOf(Block block, int position) =>
                new(study, block, cleared.Blocks[position], new FeederOutcome[study.Feeders.Length])
                {
                    WithNothingBuilt = baseline?.Blocks[position],
                };
            outcomes.Add(new CaseOutcome(operatingCase, cleared, [.. operatingCase.Blocks.Select(OutcomeOf)]));
        }

        BlockOutcome[] blocks = [.. outcomes.SelectMany(outcome => outcome.Blocks)];
        ClearLocal(blocks, workers);
        if (study.IsLocalFirst)
            outcomes.ForEach(outcome => TakeOverLocalBids(outcome, workers));
        return outcomes;
    }

    private InfeasibleStudyException Infeasible(OperatingCase operatingCase, double[] addedMw)
    {
        MarketCase market = markets.MarketOf(operatingCase, countsImbalance: false);
        return new InfeasibleStudyException(
            WholesaleDiagnosis.Explain(market, markets.StateOf(operatingCase.Year, addedMw))
        );
    }

    private ClearedCase? ClearWholesale(WholesaleClearing clearing, OperatingCase operatingCase, double[] addedMw)
    {
        AssetState state = markets.StateOf(operatingCase.Year, addedMw);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            ClearedCase? cleared = clearing.Clear(
                markets.MarketOf(operatingCase, countsImbalance: true, cancellation),
                state
            );
            if (
                cleared is null
                || markets.Curves?.Refine(operatingCase, cleared.FeederPrices(study), 0, cancellation) != true
            )
                return cleared;
        }
    }

    /// <summary>Feeder by feeder, since one feeder's markets have one shape and so can share lanes.</summary>
    private void ClearLocal(BlockOutcome[] blocks, Workers workers)
    {
        (int Feeder, BlockOutcome Outcome)[][] batches =
        [
            .. study.Feeders.SelectMany((_, f) => blocks.Select(block => (f, block))).Chunk(MarketsPerBatch),
        ];
        workers.For(batches.Length, batch => ClearLocal(batches[batch]));
    }

    private void ClearLocal((int Feeder, BlockOutcome Outcome)[] batch)
    {
        (LocalMarket Market, SolvedBand Ends, double NominationMw)[] nominated = Array.ConvertAll(batch, at =>
        {
            double nominationMw = at.Outcome.Wholesale.NominationsMw[at.Feeder];
            SolvedBand ends = study.IsLocalFirst
                ? new SolvedBand(new Band(nominationMw, nominationMw), DispatchPhysics.Exact, DispatchPhysics.Exact)
                : markets.Bands[at.Outcome.Block][at.Feeder];
            return (new LocalMarket(study, at.Feeder, at.Outcome.Block), ends, nominationMw);
        });
        double BusPrice(int i) => batch[i].Outcome.Wholesale.Prices[nominated[i].Market.Feeder.Bus];
        LocalDispatch[] dispatches = study.IsLocalFirst
            ? markets.Local.DispatchAt(
                [.. nominated.Select((at, i) => (at.Market, at.NominationMw, BusPrice(i)))],
                cancellation
            )
            : markets.Local.Dispatch(nominated, cancellation);
        foreach ((int i, (int feeder, BlockOutcome outcome)) in batch.Index())
            outcome.Feeders[feeder] = new FeederOutcome(
                nominated[i].Market,
                nominated[i].NominationMw,
                nominated[i].Ends,
                dispatches[i]
            );
    }

    /// <summary>Fills the local bidders into the wholesale outcomes, which needs the local markets of both.</summary>
    private void TakeOverLocalBids(CaseOutcome outcome, Workers workers)
    {
        BlockOutcome[] baselines =
        [
            .. outcome
                .Blocks.Where(block =>
                    block.WithNothingBuilt is { } baseline && !ReferenceEquals(baseline, block.Wholesale)
                )
                .Select(block => new BlockOutcome(
                    study,
                    block.Block,
                    block.WithNothingBuilt!,
                    new FeederOutcome[study.Feeders.Length]
                )),
        ];
        ClearLocal(baselines, workers);
        foreach (BlockOutcome block in outcome.Blocks.Concat(baselines))
        {
            foreach ((int f, FeederOutcome feeder) in block.Feeders.Index())
            {
                block.Wholesale.ReactiveImportsMvar[f] = feeder.Dispatch.ImportMvar;
                foreach ((int k, int bidder) in feeder.Market.Feeder.Bidders.Index())
                {
                    LocalBid revised = feeder.Market.Bids[k];
                    block.Wholesale.Bids[bidder] = new Bid(revised.MinMw, revised.MaxMw, revised.Price);
                    block.Wholesale.ClearedMw[bidder] = feeder.Dispatch.ClearedMw[k];
                }
            }
        }
    }

    private sealed record CaseOutcome(OperatingCase Case, ClearedCase Cleared, BlockOutcome[] Blocks);
}
