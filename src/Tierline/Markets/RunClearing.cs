using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>Both markets of one case under a plan.</summary>
/// <param name="Case">The case.</param>
/// <param name="Cleared">Its wholesale market.</param>
/// <param name="Blocks">In the case's order.</param>
/// <param name="CurveTolerance">The most by which feeders' curves may understate its welfare, in its money.</param>
internal sealed record CaseOutcome(
    OperatingCase Case,
    ClearedCase Cleared,
    BlockOutcome[] Blocks,
    double CurveTolerance
);

/// <summary>
/// Clears levels 2 and 3 of a run of cases under a plan, and their wholesale markets with nothing built.
/// </summary>
internal sealed class RunClearing(StudyMarkets markets, ExpansionPlan plan, CancellationToken cancellation)
{
    private const int MarketsPerBatch = 16;

    private readonly IndexedStudy study = markets.Study;

    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public List<CaseOutcome> Clear(OperatingCase[] run, Workers workers)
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
            BlockOutcome[] own = [.. operatingCase.Blocks.Select(OutcomeOf)];
            double curveTolerance = markets.Curves?.Tolerance(operatingCase, 0) ?? 0;
            outcomes.Add(new CaseOutcome(operatingCase, cleared, own, curveTolerance));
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
}
