namespace Tierline.Studies.Indexed;

/// <summary>A bid in one block. Fixed demand's price is the value of lost load.</summary>
internal readonly record struct Bid(double MinMw, double MaxMw, double Price);

/// <summary>A revised bid in one block. For fixed demand, <paramref name="MaxMvar"/> is its reactive demand.</summary>
internal readonly record struct LocalBid(double MinMw, double MaxMw, double Price, double MinMvar, double MaxMvar);

/// <summary>A participant and its positions. Those that it lacks are -1; a local one's bus is its feeder's.</summary>
internal sealed record IndexedBidder(Bidder Source, int Bus, int Group)
{
    public int Feeder { get; init; }

    public int Node { get; init; }

    public int Profile { get; init; }

    public int PriceProfile { get; init; }

    /// <summary>+1 for a buyer and -1 for a seller: its withdrawal per MW cleared.</summary>
    public int Side { get; } = Source.Kind == ParticipantKind.Generator ? -1 : 1;

    public bool IsFixed { get; } = Source.Kind == ParticipantKind.Fixed;
}
