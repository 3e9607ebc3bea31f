namespace Tierline.Studies;

/// <summary>A radial distribution network with a local market.</summary>
/// <param name="Name">Unique among feeders.</param>
/// <param name="Bus">The transmission bus that supplies it.</param>
/// <param name="Network">The network of its lines, which feeders may share.</param>
/// <param name="BaseKv">The line-to-line voltage that is 1 per unit.</param>
/// <param name="RootNode">The node at the substation.</param>
public sealed record Feeder(string Name, string Bus, string Network, double BaseKv, string RootNode)
{
    /// <summary>Per unit, at every node but the root.</summary>
    public double MinVoltage { get; init; } = 0.9;

    /// <summary>Per unit, at every node but the root.</summary>
    public double MaxVoltage { get; init; } = 1.1;

    /// <summary>Per unit, held fixed.</summary>
    public double RootVoltage { get; init; } = 1;

    /// <summary>The most that it may nominate to import. Null is unlimited.</summary>
    public double? ImportLimitMw { get; init; }

    /// <summary>The most that it may nominate to export. Null is unlimited.</summary>
    public double? ExportLimitMw { get; init; }

    /// <summary>The number of identical feeders that it stands for. Its limits are those of one.</summary>
    public double Count { get; init; } = 1;
}

/// <summary>A line of a feeder network, in either direction.</summary>
/// <param name="Network">The network's name.</param>
/// <param name="FromNode">One end.</param>
/// <param name="ToNode">The other end.</param>
/// <param name="ResistanceOhm">Zero or more.</param>
/// <param name="ReactanceOhm">Of either sign.</param>
public sealed record FeederLine(
    string Network,
    string FromNode,
    string ToNode,
    double ResistanceOhm,
    double ReactanceOhm
)
{
    /// <summary>The most active power that may enter at either end. Null is unlimited.</summary>
    public double? CapacityMw { get; init; }

    /// <summary>The voltage at <see cref="FromNode"/> is divided by this before it meets the impedance.</summary>
    public double TapRatio { get; init; } = 1;

    /// <summary>The active power that its shunt takes at 1 per unit, half at each end.</summary>
    public double ShuntMw { get; init; }

    /// <summary>The reactive power that its shunt gives at 1 per unit, half at each end.</summary>
    public double ShuntMvar { get; init; }
}

/// <summary>A node of a feeder network that has voltage limits or a shunt of its own.</summary>
/// <param name="Network">The network's name.</param>
/// <param name="Node">The node's name.</param>
public sealed record FeederNode(string Network, string Node)
{
    /// <summary>Per unit. Null takes the feeder's.</summary>
    public double? MinVoltage { get; init; }

    /// <summary>Per unit. Null takes the feeder's.</summary>
    public double? MaxVoltage { get; init; }

    /// <summary>The active power that its shunt takes at 1 per unit.</summary>
    public double ShuntMw { get; init; }

    /// <summary>The reactive power that its shunt gives at 1 per unit, as a capacitor does.</summary>
    public double ShuntMvar { get; init; }
}
