using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>One modelled year of one stored clearing in one future, added up from the tables' rows.</summary>
internal sealed class YearSums
{
    /// <summary>Of the participants and stores at transmission buses.</summary>
    public Figure UpstreamWelfare { get; private set; }

    /// <summary>Of the feeders, as the wholesale market counts it.</summary>
    public Figure FeederWelfare { get; private set; }

    /// <summary>Of the local bidders, as the local markets cleared them.</summary>
    public Figure LocalWelfare { get; private set; }

    public Figure ReactivePayments { get; private set; }

    /// <summary>The plain mean of the bus prices, times hours.</summary>
    public Figure PriceHours { get; private set; }

    /// <summary>What each gains before any fee or investment. The company's is the merchandising surplus.</summary>
    public Tally<Payee> Surpluses { get; } = new();

    /// <summary>By the groups of consumers at each bus.</summary>
    public Tally<Payee> BoughtMwh { get; } = new();

    public Tally<(string Market, string Group)> VolumesMwh { get; } = new();

    /// <summary>By the key in <c>result.json</c> of each market.</summary>
    public Tally<string> ShedMwh { get; } = new();

    public IndicatorSums Indicators { get; } = new();

    public Figure Welfare => UpstreamWelfare + FeederWelfare;

    public Figure Rent => Surpluses[Payee.Company];

    public Figure ImbalanceCost => 0 - SurplusOf(Payee.Feeders);

    public Figure ParticipantsSurplus =>
        SurplusOf(Payee.Consumers) + SurplusOf(Payee.Generators) + SurplusOf(Payee.Storage);

    public Figure SurplusOf(string party) => Surpluses.Total(payee => payee.Party == party);

    public void AddPrices(PricedBlock block) =>
        PriceHours += block.Moment.Hours * Figure.Written(block.Buses.Values.Average(bus => bus.Price));

    public void AddParticipant(Moment moment, Participant participant, ClearedBid cleared, double price)
    {
        UpstreamWelfare += moment.Hours * cleared.Welfare;
        AddBid(moment.Hours, participant.Bus, cleared, Figure.Written(price));
    }

    public void AddStore(Moment moment, Store store, Figure withdrawnMw, Figure dischargeMw, double price)
    {
        Figure cost = moment.Hours * store.Price * dischargeMw;
        UpstreamWelfare -= cost;
        Settle(new Payee(Payee.Storage, store.Bus), 0 - cost, moment.Hours * withdrawnMw * Figure.Written(price));
    }

    public void AddFeeder(Moment moment, TradingFeeder trading, double price)
    {
        Feeder feeder = trading.Feeder;
        double hours = moment.Hours * feeder.Count;
        foreach (ClearedBid cleared in trading.Bids)
        {
            FeederWelfare += hours * cleared.Welfare;
            AddBid(hours, feeder.Bus, cleared, Figure.Written(price));
        }
        if (!moment.IsLocalFirst)
            return;

        // Its demand bears its losses and its reactive payments.
        Figure lossesMw = Figure.Written(trading.NominatedMw) - Figure.Sum(trading.Bids.Select(bid => bid.WithdrawnMw));
        Figure reactive = hours * moment.Study.ReactivePrice * Figure.Written(trading.Exchange["reactive_mvar"]);
        FeederWelfare -= reactive;
        Settle(new Payee(Payee.Consumers, feeder.Bus), 0 - reactive, hours * lossesMw * Figure.Written(price));
    }

    /// <summary>
    /// A feeder's band is the same under every plan, so it may come from the row of another clearing.
    /// </summary>
    public void AddImbalance(Moment moment, TradingFeeder trading, StoredRow band)
    {
        double penalty = moment.IsLocalFirst ? 0 : moment.Study.ImbalancePenalty ?? 0;
        var deviationMw = new Figure(Math.Abs(LocalChecks.DeviationMw(band, trading.NominatedMw)), 2 * Audit.Rounding);
        Figure cost = moment.Hours * trading.Feeder.Count * Figure.Computed(penalty) * deviationMw;
        Surpluses.Add(new Payee(Payee.Feeders, trading.Feeder.Bus), 0 - cost);
    }

    public void AddLocalMarket(Moment moment, LocalMarketRows market)
    {
        double hours = moment.Hours * market.Grid.Feeder.Count;
        ReactivePayments += hours * moment.Study.ReactivePrice * Figure.Written(market.Exchange["reactive_mvar"]);
        foreach (LocalTrade trade in market.Trades)
        {
            LocalWelfare += hours * trade.Cleared.Welfare;
            AddShed("local_shed_mwh", hours, trade.Cleared);
            VolumesMwh.Add(("local", trade.Local.GroupOrDefault), hours * Figure.Written(trade.Mw));
        }
    }

    private void AddBid(double hours, string bus, ClearedBid cleared, Figure price)
    {
        bool buys = cleared.Bid.Side > 0;
        var payee = new Payee(buys ? Payee.Consumers : Payee.Generators, bus, cleared.Bidder.GroupOrDefault);
        Figure energyMwh = hours * Figure.Written(cleared.Mw);
        Settle(payee, hours * cleared.Welfare, hours * cleared.WithdrawnMw * price);
        VolumesMwh.Add(("wholesale", payee.Group), energyMwh);
        if (buys)
            BoughtMwh.Add(payee, energyMwh);
        AddShed("shed_mwh", hours, cleared);
        Indicators.AddBid(hours, cleared, price);
    }

    /// <summary>The results do not count less than a watt as shed.</summary>
    private void AddShed(string key, double hours, ClearedBid cleared)
    {
        if (cleared.Bidder.Kind == ParticipantKind.Fixed)
            ShedMwh.Add(key, hours * new Figure(cleared.Bid.Max - cleared.Mw, Audit.Physical + Audit.Rounding));
    }

    private void Settle(Payee payee, Figure value, Figure paid)
    {
        Surpluses.Add(payee, value - paid);
        Surpluses.Add(Payee.Company, paid);
    }
}
