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
}
