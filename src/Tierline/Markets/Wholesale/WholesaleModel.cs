using Tierline.Markets.Wholesale.Grid;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>The parts of one block's market.</summary>
internal sealed record BlockModel(BlockFrame Frame, FeederPart Feeders, BidPart Bids, NetworkPart Network)
{
    /// <summary>Null where outages do not count.</summary>
    public OutagePart? Outages { get; init; }
}

/// <summary>A limit after an outage in one block of a case.</summary>
internal readonly record struct WatchedOutage(int Position, OutagePair Pair);

/// <summary>
/// The wholesale market of one case, (1) and (C.1), added to a program as a list of parts. Its objective is welfare in
/// the case's money, less the value of all fixed demand.
/// </summary>
internal sealed class WholesaleModel
{
    private readonly int firstColumn;
    private readonly int endColumn;

    /// <summary>The stores are left out where they follow a <see cref="StorageSchedule"/>.</summary>
    public WholesaleModel(MathProgram program, MarketCase market, AssetTerms assets, bool hasStores = true)
    {
        Program = program;
        Market = market;
        firstColumn = program.Columns.Length;
        Blocks = [.. market.Case.Blocks.Select((_, position) => AddBlock(position, assets))];
        BlockFrame[] frames = Array.ConvertAll(Blocks, block => block.Frame);
        StoragePart PartOf(IndexedStore store) => new(frames, store, frames.Select(frame => frame.Balances[store.Bus]));
        Stores = hasStores ? Array.ConvertAll(market.Study.Stores, PartOf) : [];
        endColumn = program.Columns.Length;
    }

    public MathProgram Program { get; }

    public MarketCase Market { get; }

    public BlockModel[] Blocks { get; }

    public StoragePart[] Stores { get; }

    /// <summary>The columns of imbalance with their costs. They do not enter the objective.</summary>
    public IEnumerable<Term> Deviations => Blocks.SelectMany(block => block.Feeders.Deviations);

    /// <summary>The limits after outages that have rows, in the order of those.</summary>
    public IEnumerable<WatchedOutage> Watched =>
        Blocks
            .SelectMany(
                (block, position) => (block.Outages?.Limits ?? []).Select(limit => (Position: position, Rows: limit))
            )
            .OrderBy(watched => watched.Rows.Rows[0])
            .Select(watched => new WatchedOutage(watched.Position, watched.Rows.Limit.Pair));

    /// <summary>Gives rows to the limits that mattered in a similar market.</summary>
    public void Watch(IEnumerable<WatchedOutage> outages)
    {
        foreach (WatchedOutage outage in outages.Where(outage => outage.Position < Blocks.Length))
            Blocks[outage.Position].Outages?.Add(outage.Pair);
    }

    /// <summary>False if the point is secure.</summary>
    public bool AddBrokenOutageLimits(double[] values)
    {
        bool wasBroken = false;
        foreach (BlockModel block in Blocks)
            wasBroken |= block.Outages?.AddBroken(values) == true;
        return wasBroken;
    }

    public double ImbalanceCost(double[] values) => Blocks.Sum(block => block.Feeders.ImbalanceCost(values));

    /// <summary>By block and feeder, the price at its bus.</summary>
    public double[][] FeederPrices(Solution prices) =>
        Array.ConvertAll(Blocks, block =>
            Array.ConvertAll(Market.Study.Feeders, feeder =>
                prices.RowDuals[block.Frame.Balances[feeder.Bus]] / block.Frame.Share
            )
        );

    public CaseTotals Totals(double[] values, double typicalPrice)
    {
        HashSet<int> deviations = [.. Deviations.Select(term => term.Column)];
        double welfare = 0;
        double turnover = 0;
        for (int column = firstColumn; column < endColumn; column++)
        {
            double money = deviations.Contains(column) ? 0 : Program.Columns[column].Objective * values[column];
            welfare += money;
            turnover += Math.Abs(money);
        }
        turnover += typicalPrice * Blocks.Sum(block => block.Frame.Share * block.Bids.ClearedMw(values).Sum());
        return new CaseTotals(welfare, ImbalanceCost(values), turnover);
    }

    private BlockModel AddBlock(int position, AssetTerms assets)
    {
        var frame = new BlockFrame(Program, Market, position, assets);
        var feeders = new FeederPart(frame);
        var bids = new BidPart(frame, feeders);
        var network = new NetworkPart(frame);
        OutagePart? outages = assets.State.Outages is { } factors ? new OutagePart(frame, network, factors) : null;
        return new BlockModel(frame, feeders, bids, network) { Outages = outages };
    }
}
