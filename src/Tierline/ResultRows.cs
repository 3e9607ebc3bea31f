using Tierline.Markets.Local;

namespace Tierline;

/// <summary>A wholesale nodal price.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Bus">The bus's name.</param>
/// <param name="Price">Per MWh.</param>
public sealed record BusPrice(int Year, string Period, string Bus, double Price)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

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
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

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
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

/// <summary>What one feeder of a count nominated and imported. Imports are positive.</summary>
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
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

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
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

/// <summary>What a store did.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="Name">The store's name.</param>
/// <param name="ChargeMw">Drawn from the grid.</param>
/// <param name="DischargeMw">Given to the grid.</param>
/// <param name="InflowMw">The part of its inflow that it took.</param>
/// <param name="LevelMwh">At the end of the period.</param>
/// <param name="PowerMw">With any expansion, and zero while it is absent.</param>
/// <param name="EnergyValue">What a further MWh in the store is worth.</param>
public sealed record StoreDispatch(
    int Year,
    string Period,
    string Name,
    double ChargeMw,
    double DischargeMw,
    double InflowMw,
    double LevelMwh,
    double PowerMw,
    double EnergyValue
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

/// <summary>A limit after an outage that holds the wholesale market back.</summary>
/// <param name="Year">From 1.</param>
/// <param name="Period">The period's name.</param>
/// <param name="LostLine">The line that fails.</param>
/// <param name="LimitingLine">The line that is then at its limit; the lost one, if its loss splits the grid.</param>
/// <param name="FlowMw">On the limiting line after the loss, positive from its first bus.</param>
/// <param name="LimitMw">Its rating times its emergency factor, or 0 if the loss splits the grid.</param>
/// <param name="ShadowPrice">Welfare per hour of a MW of that limit. Never negative.</param>
public sealed record SecurityLimit(
    int Year,
    string Period,
    string LostLine,
    string LimitingLine,
    double FlowMw,
    double LimitMw,
    double ShadowPrice
)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}

/// <summary>An outage that security leaves out in a modelled year, because it would split the grid.</summary>
/// <param name="Year">From 1.</param>
/// <param name="LostLine">The line that is not secured.</param>
/// <param name="StrandedMw">The most that it carries in that year.</param>
public sealed record SkippedOutage(int Year, string LostLine, double StrandedMw)
{
    /// <summary>Null in a study without scenarios.</summary>
    public string? Scenario { get; init; }
}
