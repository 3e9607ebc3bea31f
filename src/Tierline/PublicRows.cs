using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline;

/// <summary>One cleared block as the rows that <see cref="PlanResult"/> gives.</summary>
internal sealed class PublicRows(BlockOutcome outcome)
{
    private readonly IndexedStudy study = outcome.Study;
    private readonly WholesaleOutcome market = outcome.Wholesale;
    private readonly int year = outcome.Block.Year;
    private readonly string period = outcome.Study.PeriodName(outcome.Block);
    private readonly string? scenario = outcome.Study.Scenario?.Name;

    public IEnumerable<BusPrice> Prices() =>
        study.Buses.Select((bus, b) => new BusPrice(year, period, bus, market.Prices[b]) { Scenario = scenario });

    public IEnumerable<LineFlow> Flows()
    {
        foreach ((int l, IndexedLine line) in study.Lines.Index())
        {
            double? ratingMw = double.IsFinite(market.RatingsMw[l]) ? market.RatingsMw[l] : null;
            double shadowPrice = Math.Abs(market.CongestionPrices[l]);
            yield return new(year, period, line.Source.Name, market.FlowsMw[l], ratingMw, shadowPrice)
            {
                Scenario = scenario,
            };
        }
    }

    public IEnumerable<ClearedBid> Dispatch() =>
        study.Bidders.Select((bidder, k) => Cleared(bidder.Source, market.ClearedMw[k], 0));

    public IEnumerable<StoreDispatch> StorageDispatch()
    {
        foreach ((IndexedStore store, StoreOutcome did) in study.Stores.Zip(market.Stores))
        {
            yield return new(
                year,
                period,
                store.Source.Name,
                did.ChargeMw,
                did.DischargeMw,
                did.InflowMw,
                did.LevelMwh,
                did.PowerMw,
                did.EnergyValue
            )
            {
                Scenario = scenario,
            };
        }
    }

    public IEnumerable<SecurityLimit> SecurityLimits()
    {
        foreach (BindingOutage outage in market.BindingOutages)
        {
            string lost = study.Lines[outage.Pair.Lost].Source.Name;
            string limiting = study.Lines[outage.Pair.Limiting].Source.Name;
            yield return new(year, period, lost, limiting, outage.FlowMw, outage.LimitMw, Math.Abs(outage.Price))
            {
                Scenario = scenario,
            };
        }
    }

    public IEnumerable<FeederExchange> Exchanges()
    {
        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            string name = feeder.Market.Feeder.Source.Name;
            LocalDispatch local = feeder.Dispatch;
            yield return new(
                year,
                period,
                name,
                feeder.NominationMw,
                feeder.ActualMw,
                local.State.LossesMw,
                local.Physics
            )
            {
                Scenario = scenario,
            };
        }
    }

    public IEnumerable<NodePrice> LocalPrices()
    {
        foreach ((LocalMarket feeder, _, _, LocalDispatch local) in outcome.Feeders)
        {
            string name = feeder.Feeder.Source.Name;
            foreach ((int n, string node) in feeder.Feeder.Tree.Nodes.Index())
            {
                yield return new(year, period, name, node, local.Prices[n], local.ReactivePrices[n], local.Voltage(n))
                {
                    Scenario = scenario,
                };
            }
        }
    }

    public IEnumerable<ClearedBid> LocalDispatch()
    {
        foreach ((LocalMarket feeder, _, _, LocalDispatch local) in outcome.Feeders)
        {
            foreach ((int k, IndexedBidder bidder) in feeder.Bidders.Index())
                yield return Cleared(bidder.Source, local.ClearedMw[k], local.ClearedMvar[k]);
        }
    }

    private ClearedBid Cleared(Bidder bidder, double mw, double mvar) =>
        new(year, period, (bidder as LocalParticipant)?.Feeder, bidder.Name, mw, mvar) { Scenario = scenario };
}
