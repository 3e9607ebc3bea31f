using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Formats.Results;

/// <summary>Writes the wholesale market's clearing, under the plan or with nothing built.</summary>
internal sealed class WholesaleTables : BlockTables
{
    /// <summary>Angles are divided by small reactances when they are checked, so they keep more digits.</summary>
    private const int FineDecimals = 13;

    private readonly IndexedStudy study;
    private readonly bool ofNothing;
    private readonly ResultTable prices;
    private readonly ResultTable flows;
    private readonly ResultTable dispatch;
    private readonly ResultTable? storage;
    private readonly ResultTable? outages;
    private readonly ResultTable? nominations;
    private readonly SkippedOutages skipped = new();

    public WholesaleTables(IndexedStudy study, Func<TableSchema, TableWriter> open, bool ofNothing)
        : base(study.Source, open)
    {
        this.study = study;
        this.ofNothing = ofNothing;
        prices = Open(ofNothing ? ResultTables.NothingPrices : ResultTables.Prices);
        flows = Open(ofNothing ? ResultTables.NothingFlows : ResultTables.Flows);
        dispatch = Open(ofNothing ? ResultTables.NothingDispatch : ResultTables.Dispatch);
        if (study.Stores.Length > 0)
            storage = Open(ofNothing ? ResultTables.NothingStorageDispatch : ResultTables.StorageDispatch);
        if (study.IsSecure)
            outages = Open(ofNothing ? ResultTables.NothingOutages : ResultTables.Outages);
        if (ofNothing)
            nominations = Open(ResultTables.NothingExchange);
    }

    protected override void Write(BlockOutcome outcome)
    {
        WholesaleOutcome market = ofNothing ? outcome.WithNothingBuilt! : outcome.Wholesale;
        WritePrices(market);
        WriteFlows(market);
        WriteDispatch(market);
        if (storage is not null)
            WriteStorage(storage, market);
        if (outages is not null)
            WriteOutages(outages, outcome, market);
        if (nominations is not null)
            WriteNominations(nominations, market);
    }

    private void WritePrices(WholesaleOutcome market)
    {
        for (int bus = 0; bus < study.Buses.Length; bus++)
        {
            Begin(prices, study.Buses[bus]).Number(market.Prices[bus]).Number(market.AnglesRad[bus], FineDecimals);
            End(prices);
        }
    }

    private void WriteFlows(WholesaleOutcome market)
    {
        for (int l = 0; l < study.Lines.Length; l++)
        {
            Begin(flows, LineName(l))
                .Number(market.FlowsMw[l])
                .Number(market.RatingsMw[l])
                .Number(Math.Abs(market.CongestionPrices[l]))
                .Number(market.CongestionPrices[l]);
            End(flows);
        }
    }

    private void WriteDispatch(WholesaleOutcome market)
    {
        for (int k = 0; k < study.Bidders.Length; k++)
        {
            IndexedBidder bidder = study.Bidders[k];
            string feeder = bidder.Feeder is { } f ? study.Feeders[f].Source.Name : "";
            Begin(dispatch, feeder).Text(bidder.Source.Name).Number(market.ClearedMw[k]);
            End(dispatch);
        }
    }

    private void WriteStorage(ResultTable table, WholesaleOutcome market)
    {
        for (int s = 0; s < study.Stores.Length; s++)
        {
            StoreOutcome store = market.Stores[s];
            Begin(table, study.Stores[s].Source.Name)
                .Number(store.ChargeMw)
                .Number(store.DischargeMw)
                .Number(store.InflowMw)
                .Number(store.LevelMwh)
                .Number(store.PowerMw)
                .Number(store.EnergyValue);
            End(table);
        }
    }

    private void WriteOutages(ResultTable table, BlockOutcome outcome, WholesaleOutcome market)
    {
        foreach (BindingOutage outage in market.BindingOutages)
        {
            Begin(table, LineName(outage.Pair.Lost))
                .Text(LineName(outage.Pair.Limiting))
                .Text("binding")
                .Number(outage.FlowMw)
                .Number(outage.LimitMw)
                .Number(Math.Abs(outage.Price))
                .Number(outage.Price)
                .Empty(1);
            End(table);
        }
        foreach ((int line, double strandedMw) in skipped.Add(outcome, market))
        {
            table.Cells.Whole(outcome.Block.Year).Text("").Text(LineName(line)).Text("").Text("skipped");
            table.Cells.Empty(4).Number(strandedMw);
            End(table);
        }
    }

    private void WriteNominations(ResultTable table, WholesaleOutcome market)
    {
        for (int f = 0; f < study.Feeders.Length; f++)
        {
            Begin(table, study.Feeders[f].Source.Name)
                .Number(market.NominationsMw[f])
                .Number(market.ReactiveImportsMvar[f]);
            End(table);
        }
    }

    private string LineName(int line) => study.Lines[line].Source.Name;
}
