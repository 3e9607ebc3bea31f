using MemoryPack;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>A cleared case: its totals, its merchandising surplus in the same money, and its blocks in order.</summary>
[MemoryPackable]
internal sealed partial record ClearedCase(CaseTotals Totals, double Rent, WholesaleOutcome[] Blocks)
{
    /// <summary>By block and feeder, the price at its bus.</summary>
    public double[][] FeederPrices(IndexedStudy study) =>
        Array.ConvertAll(Blocks, block => Array.ConvertAll(study.Feeders, feeder => block.Prices[feeder.Bus]));
}

/// <summary>
/// Level 2: clears case after case on HiGHS under <see cref="TieRule"/>, each from the basis of the last. Not
/// thread-safe.
/// </summary>
internal sealed class WholesaleClearing(Tolerances tolerances, CancellationToken cancellation = default) : IDisposable
{
    private readonly SecureSolver solver = new(cancellation);

    /// <summary>
    /// A cycle of more blocks is cleared block by block, under the stores' best schedule. Its ties are then broken
    /// within each block. One program for a year of hours would need many gigabytes.
    /// </summary>
    public int LongestWholeCycle { get; init; } = 400;

    /// <summary>With prices. Null if the market cannot clear.</summary>
    public ClearedCase? Clear(MarketCase market, AssetState state)
    {
        if (market.Case.Blocks.Length > LongestWholeCycle)
            return ClearByBlocks(market, state);
        var model = new WholesaleModel(new MathProgram(), market, new AssetTerms(state));
        return Dispatch(model) is (Solution best, double[] values) ? Priced(model, values, best) : null;
    }

    /// <summary>Without prices. Null if the market cannot clear.</summary>
    public CaseTotals? Value(MarketCase market, AssetState state)
    {
        if (market.Case.Blocks.Length > LongestWholeCycle)
            return ClearByBlocks(market, state)?.Totals;
        var model = new WholesaleModel(new MathProgram(), market, new AssetTerms(state));
        return Dispatch(model) is (_, double[] values) ? model.Totals(values, tolerances.TypicalPrice) : null;
    }

    public void Dispose() => solver.Dispose();

    /// <summary>The solver must hold the model at <paramref name="best"/>, which the dispatch must tie with.</summary>
    private ClearedCase Priced(WholesaleModel model, double[] values, Solution best)
    {
        Solution prices = TieRule.HighestRent(solver.Solver, model, best);
        double rent = model.Blocks.Sum(block =>
            block.Frame.Balances.Zip(block.Network.DeliveredMw(values), (row, mw) => prices.RowDuals[row] * mw).Sum()
        );
        WholesaleOutcome[] blocks = [.. model.Blocks.Select((_, position) => Read(model, position, values, prices))];
        return new ClearedCase(model.Totals(values, tolerances.TypicalPrice), rent, blocks);
    }

    /// <summary>
    /// Each block is dispatched under the schedule, and priced with the stores trading at their values.
    /// </summary>
    private ClearedCase? ClearByBlocks(MarketCase market, AssetState state)
    {
        if (StorageSchedule.Find(market, state, tolerances, cancellation) is not { } schedule)
            return null;
        ClearedCase ClearBlock(int position)
        {
            SolverException Lost() => new($"The stores' schedule does not fit {market}.");
            ScheduledBlock block = schedule.BlockAt(position);
            (_, double[] values) = Dispatch(block.Model) ?? throw Lost();
            block.TradeAt(schedule.ValuesAt(position));
            ClearedCase cleared = Priced(block.Model, values, solver.Solve(block.Model) ?? throw Lost());
            return cleared with { Blocks = [cleared.Blocks[0] with { Stores = schedule.OutcomesAt(position) }] };
        }

        ClearedCase[] blocks = [.. Enumerable.Range(0, market.Case.Blocks.Length).Select(ClearBlock)];
        var totals = new CaseTotals(
            blocks.Sum(block => block.Totals.Welfare) - schedule.RunningCost,
            blocks.Sum(block => block.Totals.ImbalanceCost),
            blocks.Sum(block => block.Totals.Turnover)
        );
        return new ClearedCase(totals, blocks.Sum(block => block.Rent), [.. blocks.Select(block => block.Blocks[0])]);
    }

    private static WholesaleOutcome Read(WholesaleModel model, int position, double[] values, Solution prices)
    {
        BlockModel block = model.Blocks[position];
        (BlockFrame frame, FeederPart feeders, BidPart bids, NetworkPart network) = block;
        IndexedStudy study = frame.Study;
        AssetState state = frame.Assets.State;
        double[] flows = network.FlowsMw(values);
        double[] ratings = network.RatingsMw();

        Bid Expanded(IndexedBidder bidder, Bid bid) =>
            bidder.Candidate is null
                ? bid
                : bid with
                {
                    MaxMw = Capacity.Of(study, bidder, frame.Block).At(state.AddedMw),
                };

        double CongestionPrice(IndexedLine line, int l)
        {
            bool isThere = line.IsAc ? network.IsTied(line) : line.IsPresent(frame.Block.Year);
            return isThere ? prices.ColumnDuals[network.Flows[l]] / frame.Share : 0;
        }

        BindingOutage Binding(OutageRows rows) =>
            new(
                rows.Limit.Pair,
                rows.Limit.FlowMw(flows),
                rows.Limit.LimitMw(ratings),
                prices.RowDuals[rows.Rows[0]] / frame.Share
            );

        return new WholesaleOutcome
        {
            Bids = [.. study.Bidders.Zip(bids.Bids, Expanded)],
            ClearedMw = bids.ClearedMw(values),
            Prices = Array.ConvertAll(frame.Balances, row => prices.RowDuals[row] / frame.Share),
            AnglesRad = Array.ConvertAll(network.Angles, column => values[column] / study.Source.BaseMva),
            FlowsMw = flows,
            RatingsMw = ratings,
            CongestionPrices = [.. study.Lines.Select(CongestionPrice)],
            NominationsMw = [.. study.Feeders.Select((_, f) => feeders.NominationMw(f, values))],
            ReactiveImportsMvar = new double[study.Feeders.Length],
            Stores = Array.ConvertAll(model.Stores, store => store.Read(position, values, prices)),
            BindingOutages =
            [
                .. (block.Outages?.Limits ?? [])
                    .Where(rows => prices.RowDuals[rows.Rows[0]] != 0)
                    .Select(Binding)
                    .OrderBy(outage => (outage.Pair.Lost, outage.Pair.Limiting)),
            ],
            SkippedOutages = state.Outages?.Skipped ?? [],
        };
    }

    /// <summary>The first optimum, and the values of the one that the tie rule takes.</summary>
    private (Solution Best, double[] Values)? Dispatch(WholesaleModel model)
    {
        while (solver.Solve(model) is { } best)
        {
            double[] values = TieRule.LeastImbalance(solver.Solver, model, best, tolerances);
            if (values == best.Values || !model.AddBrokenOutageLimits(values))
                return (best, values);
        }
        return null;
    }
}
