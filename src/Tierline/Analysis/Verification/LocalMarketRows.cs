using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>A revised bid at its node, and what it cleared in the local market.</summary>
internal sealed record LocalTrade(LocalParticipant Local, int Node, StatedBid Bid, double Mw, double Mvar)
{
    public bool IsFixed => Local.Kind == ParticipantKind.Fixed;

    /// <summary>Fixed demand sheds both kinds of power alike. Others choose theirs freely.</summary>
    public double MvarPerMw => IsFixed && Bid.Max > 0 ? Local.MaxMvar * Bid.Factor / Bid.Max : 0;

    /// <summary>Its reactive power as a bid at no price, unless it is fixed demand.</summary>
    public StatedBid Reactive =>
        Bid with
        {
            Min = Local.MinMvar * Bid.Factor,
            Max = Local.MaxMvar * Bid.Factor,
            Price = 0,
        };

    public ClearedBid Cleared => new(Local, Bid, Mw);
}

/// <summary>One local market as the tables have it.</summary>
/// <param name="Grid">Its network.</param>
/// <param name="Trading">Its part in the wholesale market.</param>
/// <param name="Nodes">The rows of its prices and voltages, by node.</param>
/// <param name="Trades">By bidder.</param>
internal sealed record LocalMarketRows(FeederGrid Grid, TradingFeeder Trading, StoredRow[] Nodes, LocalTrade[] Trades)
{
    public StoredRow Exchange => Trading.Exchange;

    public string Physics => Exchange.Text("physics");

    public double ToleranceMw => Audit.Physical + (Trades.Length * Audit.Rounding);
}
