using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>Writes the local markets' clearing. The figures are those of one feeder of a count.</summary>
internal sealed class LocalTables : BlockTables
{
    private readonly ResultTable exchange;
    private readonly ResultTable prices;
    private readonly ResultTable dispatch;

    public LocalTables(Study study, Func<TableSchema, TableWriter> open)
        : base(study, open)
    {
        exchange = Open(ResultTables.Exchange);
        prices = Open(ResultTables.LocalPrices);
        dispatch = Open(ResultTables.LocalDispatch);
    }

    protected override void Write(BlockOutcome outcome)
    {
        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            WriteExchange(feeder);
            WritePrices(feeder.Market, feeder.Dispatch);
            WriteDispatch(feeder.Market, feeder.Dispatch);
        }
    }

    private void WriteExchange(FeederOutcome feeder)
    {
        LocalDispatch local = feeder.Dispatch;
        Begin(exchange, feeder.Market.Feeder.Source.Name)
            .Number(feeder.NominationMw)
            .Number(feeder.ActualMw)
            .Number(local.State.LossesMw)
            .Number(local.ImportMvar)
            .Number(feeder.Ends.Band.LowMw)
            .Number(feeder.Ends.Band.HighMw)
            .Text(Keywords.Of(local.Physics))
            .Number(feeder.Mismatch)
            .Number(local.Physical is null ? null : local.Breach.Amount);
        End(exchange);
    }

    private void WritePrices(LocalMarket market, LocalDispatch local)
    {
        for (int node = 0; node < local.Prices.Length; node++)
        {
            Begin(prices, market.Feeder.Source.Name)
                .Text(market.Feeder.Tree.Nodes[node])
                .Number(local.Prices[node])
                .Number(local.ReactivePrices[node])
                .Number(local.Voltage(node));
            End(prices);
        }
    }

    private void WriteDispatch(LocalMarket market, LocalDispatch local)
    {
        for (int k = 0; k < local.ClearedMw.Length; k++)
        {
            Begin(dispatch, market.Feeder.Source.Name)
                .Text(market.Bidders[k].Source.Name)
                .Number(local.ClearedMw[k])
                .Number(local.ClearedMvar[k]);
            End(dispatch);
        }
    }
}
