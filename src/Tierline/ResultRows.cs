using Tierline.Markets.Local;

namespace Tierline;

/// <summary>A wholesale nodal price.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Bus">The bus's name.</param>
/// <param name="Price">Per MWh.</param>
public sealed record BusPrice(int Year, string Period, string Bus, double Price);

/// <summary>A transmission line's flow.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Line">The line's name.</param>
/// <param name="FlowMw">Positive from its first bus.</param>
/// <param name="CapacityMw">With any expansion. Null is unlimited.</param>
/// <param name="ShadowPrice">Welfare per hour of a MW of rating. Never negative.</param>
public sealed record LineFlow(
    int Year,
    string Period,
    string Line,
    double FlowMw,
    double? CapacityMw,
    double ShadowPrice
);

/// <summary>What a participant cleared in one market.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Feeder">Null upstream.</param>
/// <param name="Name">The participant's name.</param>
/// <param name="ClearedMw">Output for a generator, and intake for demand.</param>
/// <param name="ClearedMvar">The same for reactive power, which only the local markets trade.</param>
public sealed record ClearedBid(
    int Year,
    string Period,
    string? Feeder,
    string Name,
    double ClearedMw,
    double ClearedMvar
);

/// <summary>What a feeder nominated and imported. Imports are positive.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Feeder">The feeder's name.</param>
/// <param name="NominatedMw">Its net demand in the wholesale market.</param>
/// <param name="ActualMw">Its import once the local market has cleared.</param>
/// <param name="LossesMw">In its lines.</param>
/// <param name="Physics">Whether the dispatch satisfies the AC equations.</param>
public sealed record FeederExchange(
    int Year,
    string Period,
    string Feeder,
    double NominatedMw,
    double ActualMw,
    double LossesMw,
    DispatchPhysics Physics
);

/// <summary>The prices and the voltage at a node of a feeder.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Feeder">The feeder's name.</param>
/// <param name="Node">The node's name.</param>
/// <param name="Price">Per MWh.</param>
/// <param name="ReactivePrice">Per MVArh.</param>
/// <param name="VoltagePu">Per unit.</param>
public sealed record NodePrice(
    int Year,
    string Period,
    string Feeder,
    string Node,
    double Price,
    double ReactivePrice,
    double VoltagePu
);
