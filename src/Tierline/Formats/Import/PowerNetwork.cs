namespace Tierline.Formats.Import;

/// <summary>
/// The in-service part of a MATPOWER or pandapower case, from which either a grid or a feeder is made. Impedances are
/// per unit on <paramref name="BaseMva"/>.
/// </summary>
internal sealed record PowerNetwork(string Source, double BaseMva)
{
    public List<NetworkBus> Buses { get; } = [];

    public List<NetworkBranch> Branches { get; } = [];

    public List<NetworkLink> Links { get; } = [];

    public List<NetworkLoad> Loads { get; } = [];

    public List<NetworkGenerator> Generators { get; } = [];
}

/// <summary>A bus. Its slack voltage is null unless it is a slack bus.</summary>
internal sealed record NetworkBus(string Name, double BaseKv, double? MinVoltage, double? MaxVoltage)
{
    public double? SlackVoltage { get; init; }

    public (double X, double Y)? Position { get; init; }

    /// <summary>Drawn at 1 per unit.</summary>
    public double ShuntMw { get; init; }

    public bool HasReactiveShunt { get; init; }
}

/// <summary>
/// A line, transformer or switch. A null rating is unlimited, and one with a construction cost is a candidate.
/// </summary>
internal sealed record NetworkBranch(string From, string To, double Resistance, double Reactance, double? RatingMw)
{
    public double Tap { get; init; } = 1;

    public double ShiftDeg { get; init; }

    public bool HasShunt { get; init; }

    public double? ConstructionCost { get; init; }
}

/// <summary>A DC link, with the range of its flow from its first bus.</summary>
internal sealed record NetworkLink(string From, string To, double MinMw, double MaxMw);

internal sealed record NetworkLoad(string Bus, double Mw, double Mvar);

/// <summary>A generator. Negative output is consumption, and a null cost is unknown.</summary>
internal sealed record NetworkGenerator(
    string Name,
    string Bus,
    double MinMw,
    double MaxMw,
    double MinMvar,
    double MaxMvar,
    CostCurve? Cost
)
{
    /// <summary>Whether it stands for the grid above, at a slack bus.</summary>
    public bool IsSlack { get; init; }
}
