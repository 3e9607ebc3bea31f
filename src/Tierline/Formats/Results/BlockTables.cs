using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Formats.Results;

/// <summary>Writes the large tables block by block, so that no more than one block need be in memory.</summary>
internal sealed class BlockTables : IDisposable
{
    /// <summary>Angles are divided by small reactances when they are checked, so they keep more digits.</summary>
    private const int FineDecimals = 13;

    private readonly IndexedStudy study;
    private readonly List<TableWriter> all = [];
    private readonly TableWriter prices,
        flows,
        dispatch,
        exchange,
        localPrices,
        localDispatch;

    public BlockTables(IndexedStudy study, Func<TableSchema, TableWriter> open)
    {
        this.study = study;
        all.AddRange(ResultTables.Large.Select(open));
        (prices, flows, dispatch, exchange, localPrices, localDispatch) = (
            all[0],
            all[1],
            all[2],
            all[3],
            all[4],
            all[5]
        );
    }

    public void Add(BlockOutcome outcome)
    {
        (int year, string period, WholesaleOutcome market) = (
            outcome.Block.Year,
            study.PeriodName(outcome.Block),
            outcome.Wholesale
        );
        TableWriter Row(TableWriter table, string subject) => table.Whole(year).Text(period).Text(subject);

        for (int bus = 0; bus < study.Buses.Length; bus++)
            Row(prices, study.Buses[bus])
                .Number(market.Prices[bus])
                .Number(market.AnglesRad[bus], FineDecimals)
                .EndRow();
        for (int l = 0; l < study.Lines.Length; l++)
            Row(flows, study.Lines[l].Source.Name)
                .Number(market.FlowsMw[l])
                .Number(market.RatingsMw[l])
                .Number(Math.Abs(market.CongestionPrices[l]))
                .Number(market.CongestionPrices[l])
                .EndRow();
        for (int k = 0; k < study.Bidders.Length; k++)
            Row(dispatch, study.Bidders[k].Feeder is { } f ? study.Feeders[f].Source.Name : "")
                .Text(study.Bidders[k].Source.Name)
                .Number(market.ClearedMw[k])
                .EndRow();

        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            (LocalDispatch local, string name, Band band) = (
                feeder.Dispatch,
                feeder.Market.Feeder.Source.Name,
                feeder.Ends.Band
            );
            Row(exchange, name)
                .Number(feeder.NominationMw)
                .Number(feeder.ActualMw)
                .Number(local.State.LossesMw)
                .Number(local.ImportMvar)
                .Number(band.LowMw)
                .Number(band.HighMw)
                .Text(Keywords.Of(local.Physics))
                .Number(feeder.Mismatch)
                .Number(local.Physical is null ? null : local.Breach.Amount)
                .EndRow();
            for (int node = 0; node < local.Prices.Length; node++)
                Row(localPrices, name)
                    .Text(feeder.Market.Feeder.Tree.Nodes[node])
                    .Number(local.Prices[node])
                    .Number(local.ReactivePrices[node])
                    .Number(local.Voltage(node))
                    .EndRow();
            for (int k = 0; k < local.ClearedMw.Length; k++)
                Row(localDispatch, name)
                    .Text(feeder.Market.Bidders[k].Source.Name)
                    .Number(local.ClearedMw[k])
                    .Number(local.ClearedMvar[k])
                    .EndRow();
        }
    }

    public void Complete() => all.ForEach(table => table.Complete());

    public void Dispose() => all.ForEach(table => table.Dispose());
}
