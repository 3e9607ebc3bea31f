using System.Numerics;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>
/// What is in service in a MATPOWER, pandapower or PSS/E case, from which either a grid or a feeder is made. Impedances
/// and admittances are per unit on <paramref name="BaseMva"/>.
/// </summary>
internal sealed record PowerNetwork(string Source, double BaseMva)
{
    public List<NetworkBus> Buses { get; } = [];

    public List<NetworkBranch> Branches { get; } = [];

    public List<NetworkDcLine> DcLines { get; } = [];

    public List<NetworkLoad> Loads { get; } = [];

    public List<NetworkShunt> Shunts { get; } = [];

    /// <summary>Those that are switched off too, since a series or a cost may name them.</summary>
    public List<NetworkGenerator> Generators { get; } = [];

    public List<Store> Stores { get; } = [];

    /// <summary>Whether the buses are named by their rows, and not by numbers that other formats share.</summary>
    public bool NamesBusesByIndex { get; init; }

    /// <summary>Whether the buses' positions are longitude and latitude.</summary>
    public bool IsInDegrees { get; set; }

    /// <summary>The names of areas, where the case gives any beside their numbers.</summary>
    public Dictionary<string, string> AreaNames { get; } = [];

    /// <summary>Adds a DC line with the loss that it has at any flow.</summary>
    public void AddDcLine(NetworkDcLine line, NetworkShunt constantLoss, ImportNotes notes)
    {
        DcLines.Add(line);
        if (constantLoss.Mw == 0)
            return;
        Shunts.Add(constantLoss);
        notes.Changed("constant losses of DC lines, made fixed demand in the group shunt");
    }
}

/// <summary>A bus. A base voltage of 0 is unknown.</summary>
internal sealed record NetworkBus(string Name, double BaseKv)
{
    public double? MinVoltage { get; init; }

    public double? MaxVoltage { get; init; }

    /// <summary>Null unless it is a slack bus.</summary>
    public double? SlackVoltage { get; init; }

    public (double X, double Y)? Position { get; init; }

    public string? Label { get; init; }

    public string? Area { get; init; }
}

/// <summary>A line, transformer or switch. A null rating is unlimited.</summary>
internal sealed record NetworkBranch(string From, string To, double Resistance, double Reactance, double? RatingMw)
{
    /// <summary>The voltage at <see cref="From"/> is divided by this before it meets the impedance.</summary>
    public double Tap { get; init; } = 1;

    public double ShiftDeg { get; init; }

    /// <summary>Its charging or magnetising admittance, as the bus at that end sees it.</summary>
    public Complex FromShunt { get; init; }

    public Complex ToShunt { get; init; }

    /// <summary>Its further ratings, B and then C. Zero is none.</summary>
    public IReadOnlyList<double> OtherRatingsMw { get; init; } = [];

    public double? MinAngleDeg { get; init; }

    public double? MaxAngleDeg { get; init; }

    public double? LengthKm { get; init; }

    /// <summary>Whether it is a coupler or breaker, whose opening is no outage of a line.</summary>
    public bool IsSwitch { get; init; }

    /// <summary>Null unless it is a candidate.</summary>
    public double? ConstructionCost { get; init; }

    public Complex Impedance => new(Resistance, Reactance);

    public bool HasShunt => FromShunt != 0 || ToShunt != 0;

    /// <summary>With the admittance that each end has on the impedance's side of the tap, which must be set.</summary>
    public NetworkBranch WithShunts(Complex behindTap, Complex atTo) =>
        this with
        {
            FromShunt = behindTap / (Tap * Tap),
            ToShunt = atTo,
        };

    /// <summary>The same circuit, seen from its other end.</summary>
    public NetworkBranch Reversed() =>
        this with
        {
            From = To,
            To = From,
            Resistance = Resistance * Tap * Tap,
            Reactance = Reactance * Tap * Tap,
            Tap = 1 / Tap,
            ShiftDeg = -ShiftDeg,
            FromShunt = ToShunt,
            ToShunt = FromShunt,
            MinAngleDeg = -MaxAngleDeg,
            MaxAngleDeg = -MinAngleDeg,
        };
}

/// <summary>A DC line, with the range of what enters it at its first bus.</summary>
internal sealed record NetworkDcLine(string From, string To, double MinMw, double MaxMw)
{
    public double Efficiency { get; init; } = 1;
}

internal sealed record NetworkLoad(string Bus, double Mw, double Mvar)
{
    /// <summary>The profile that multiplies it.</summary>
    public string? Profile { get; init; }
}

/// <summary>
/// What a bus takes at 1 per unit: <paramref name="Mvar"/> is positive for a capacitor, which gives it.
/// </summary>
internal sealed record NetworkShunt(string Bus, double Mw, double Mvar)
{
    /// <summary>
    /// Whether it stands for a branch that is open at its far end, which a DC power flow does not see.
    /// </summary>
    public bool IsOpenBranch { get; init; }

    public static NetworkShunt Of(string bus, Complex admittance, double baseMva) =>
        new(bus, admittance.Real * baseMva, admittance.Imaginary * baseMva);
}

/// <summary>A generator. Negative output is consumption, and a null cost is unknown.</summary>
internal sealed record NetworkGenerator(string Name, string Bus, double MinMw, double MaxMw)
{
    public double MinMvar { get; init; }

    public double MaxMvar { get; init; }

    public CostCurve? Cost { get; init; }

    public double Co2TPerMwh { get; init; }

    /// <summary>Whether it stands for the grid above, at a slack bus.</summary>
    public bool IsSlack { get; init; }

    public bool InService { get; init; } = true;

    /// <summary>The name that the case gives it.</summary>
    public string? Label { get; init; }

    public string? Fuel { get; init; }

    /// <summary>That of its offers. Null is the default one.</summary>
    public string? Group { get; init; }

    /// <summary>The profile that multiplies its limits.</summary>
    public string? Profile { get; init; }

    /// <summary>Whether <paramref name="name"/> is its name in the study or in the case.</summary>
    public bool IsCalled(string name) => name == Name || name == Label;
}

/// <summary>The parts of a network are immutable, and its lists are not.</summary>
internal static class NetworkLists
{
    /// <summary>Replaces every part by its changed copy.</summary>
    public static void Update<T>(this List<T> parts, Func<T, T> change)
    {
        for (int index = 0; index < parts.Count; index++)
            parts[index] = change(parts[index]);
    }
}
