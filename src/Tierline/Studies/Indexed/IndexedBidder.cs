namespace Tierline.Studies.Indexed;

/// <summary>A bid in one block. Fixed demand's price is the value of lost load.</summary>
internal readonly record struct Bid(double MinMw, double MaxMw, double Price)
{
    /// <summary>The bid of this many such bidders together.</summary>
    public Bid Times(double count) => new(count * MinMw, count * MaxMw, Price);
}

/// <summary>
/// A revised bid in one block. For fixed demand, <paramref name="MaxMvar"/> is its reactive demand.
/// </summary>
internal readonly record struct LocalBid(double MinMw, double MaxMw, double Price, double MinMvar, double MaxMvar);

/// <summary>A participant and its positions. A local one's bus is its feeder's.</summary>
internal sealed record IndexedBidder(Bidder Source, int Bus, int Group)
{
    /// <summary>Null upstream.</summary>
    public int? Feeder { get; init; }

    /// <summary>A local bidder's node on its feeder.</summary>
    public int Node { get; init; }

    /// <summary>
    /// The number of identical bidders that it stands for: its feeder's count. Bids are those of one.
    /// </summary>
    public double Count { get; init; } = 1;

    public int? Profile { get; init; }

    public int? PriceProfile { get; init; }

    /// <summary>The candidate that raises a generator's limit.</summary>
    public int? Candidate { get; init; }

    /// <summary>+1 for a buyer and -1 for a seller: its withdrawal per MW cleared.</summary>
    public int Side { get; } = Source.Kind == ParticipantKind.Generator ? -1 : 1;

    public bool IsFixed { get; } = Source.Kind == ParticipantKind.Fixed;
}
