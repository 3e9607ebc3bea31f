namespace Tierline.Studies;

/// <summary>Which side of the market a participant is on.</summary>
public enum ParticipantKind
{
    /// <summary>Sells at its price or more.</summary>
    Generator,

    /// <summary>Buys at its price or less.</summary>
    Consumer,

    /// <summary>Demand that bids the value of lost load.</summary>
    Fixed,
}

/// <summary>
/// What upstream and local participants share. Every MW and MVAr figure is multiplied by the group's scale and growth
/// and by the profile.
/// </summary>
public abstract record Bidder
{
    private protected Bidder(string name, ParticipantKind kind, double? price, double maxMw)
    {
        Name = name;
        Kind = kind;
        Price = price;
        MaxMw = maxMw;
    }

    /// <summary>Unique upstream, or within its feeder.</summary>
    public string Name { get; init; }

    /// <summary>Its side of the market.</summary>
    public ParticipantKind Kind { get; init; }

    /// <summary>Per MWh. Null for fixed demand.</summary>
    public double? Price { get; init; }

    /// <summary>The most that it sells or buys.</summary>
    public double MaxMw { get; init; }

    /// <summary>What it must sell or buy at any price.</summary>
    public double MinMw { get; init; }

    /// <summary>Its group for scale and growth. Null takes the default of its kind.</summary>
    public string? Group { get; init; }

    /// <summary>The profile that multiplies its quantities.</summary>
    public string? Profile { get; init; }

    /// <summary>The profile that multiplies its prices.</summary>
    public string? PriceProfile { get; init; }

    /// <summary>The first year in which it is there. Null is from the start.</summary>
    public int? FirstYear { get; init; }

    /// <summary>The last year in which it is there, with whatever was added to it. Null is to the end.</summary>
    public int? LastYear { get; init; }

    /// <summary>What a generator emits. <see cref="Study.Co2Price"/> times this is added to its offer.</summary>
    public double Co2TPerMwh { get; init; }

    internal static IEnumerable<string> DefaultGroups =>
        Enum.GetValues<ParticipantKind>()
            .SelectMany(kind => new[] { DefaultGroup(kind, local: false), DefaultGroup(kind, local: true) });

    internal string GroupOrDefault => Group ?? DefaultGroup(Kind, this is LocalParticipant);

    private static string DefaultGroup(ParticipantKind kind, bool local) =>
        kind switch
        {
            ParticipantKind.Generator => local ? "local_generation" : "generation",
            ParticipantKind.Consumer => local ? "local_demand" : "demand",
            _ => local ? "local_fixed_demand" : "fixed_demand",
        };
}

/// <summary>A bidder at a transmission bus.</summary>
/// <param name="Name">Unique among upstream participants.</param>
/// <param name="Bus">Where it is connected.</param>
/// <param name="Kind">Its side of the market.</param>
/// <param name="Price">Per MWh. Null for fixed demand.</param>
/// <param name="MaxMw">The most that it sells or buys.</param>
public sealed record Participant(string Name, string Bus, ParticipantKind Kind, double? Price, double MaxMw)
    : Bidder(Name, Kind, Price, MaxMw);

/// <summary>
/// A bidder on a feeder. It bids in the wholesale market at the feeder's bus, and again in the local market at its
/// node.
/// </summary>
/// <param name="Name">Unique within its feeder.</param>
/// <param name="Feeder">The feeder's name.</param>
/// <param name="Node">Where it is connected.</param>
/// <param name="Kind">Its side of the market.</param>
/// <param name="Price">Per MWh. Null for fixed demand.</param>
/// <param name="MaxMw">The most that it sells or buys.</param>
public sealed record LocalParticipant(
    string Name,
    string Feeder,
    string Node,
    ParticipantKind Kind,
    double? Price,
    double MaxMw
) : Bidder(Name, Kind, Price, MaxMw)
{
    /// <summary>The least reactive power that a generator gives or a consumer takes.</summary>
    public double MinMvar { get; init; }

    /// <summary>
    /// The most reactive power that a generator gives or a consumer takes. For fixed demand, its reactive demand.
    /// </summary>
    public double MaxMvar { get; init; }

    /// <summary>Its price in the local market. Null leaves it unchanged.</summary>
    public double? RevisedPrice { get; init; }

    /// <summary>Its limit in the local market. Null leaves it unchanged.</summary>
    public double? RevisedMaxMw { get; init; }
}
