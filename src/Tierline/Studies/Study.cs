using System.Collections.Immutable;

namespace Tierline.Studies;

/// <summary>What a line with no capacity does to the grid.</summary>
public enum UnbuiltLines
{
    /// <summary>It is absent.</summary>
    Open,

    /// <summary>It holds its two ends at one angle, as in the paper.</summary>
    Tied,
}

/// <summary>Which physics the local markets obey.</summary>
public enum LocalPhysics
{
    /// <summary>The AC power flow equations: a feeder cannot hide power as losses.</summary>
    Ac,

    /// <summary>The paper's cone relaxation, flagged where it is inexact.</summary>
    Relaxed,
}

/// <summary>
/// A planning problem: grid, bids, feeders and candidates. Each property mirrors a key or table of a study folder.
/// Immutable and thread-safe; vary it with <c>with</c>. It is validated when it is loaded, saved, planned or evaluated.
/// </summary>
public sealed record Study
{
    /// <summary>A label.</summary>
    public string Name { get; init; } = "study";

    /// <summary>A label for all money, or empty.</summary>
    public string Currency { get; init; } = "";

    /// <summary>The horizon. Year 1 is the base year, in which nothing is built.</summary>
    public int Years { get; init; } = 1;

    /// <summary>Per year: 0.05 is 5%.</summary>
    public double DiscountRate { get; init; }

    /// <summary>What fixed demand bids, per MWh.</summary>
    public double ValueOfLostLoad { get; init; } = 3000;

    /// <summary>Per MWh by which a feeder strays from its nomination. Needed with feeders.</summary>
    public double? ImbalancePenalty { get; init; }

    /// <summary>Per MVArh that a feeder imports. Exports earn it.</summary>
    public double ReactivePrice { get; init; }

    /// <summary>The base of <see cref="Line.ReactancePu"/>.</summary>
    public double BaseMva { get; init; } = 100;

    /// <summary>What a line with no capacity does to the grid.</summary>
    public UnbuiltLines UnbuiltLines { get; init; }

    /// <summary>Which physics the local markets obey.</summary>
    public LocalPhysics LocalPhysics { get; init; }

    /// <summary>A limit on every bus angle, or null for none. It needs <see cref="ReferenceBus"/>.</summary>
    public double? MaxAngleRad { get; init; }

    /// <summary>The bus at angle zero.</summary>
    public string? ReferenceBus { get; init; }

    /// <summary>Each group's yearly growth rate.</summary>
    public ImmutableDictionary<string, double> Growth { get; init; } = ImmutableDictionary<string, double>.Empty;

    /// <summary>Each group's factor: one for all years, or one per year.</summary>
    public ImmutableDictionary<string, ImmutableArray<double>> Scale { get; init; } =
        ImmutableDictionary<string, ImmutableArray<double>>.Empty;

    /// <summary>When empty, the buses are those that the lines name.</summary>
    public ImmutableArray<Bus> Buses { get; init; } = [];

    /// <summary>The transmission lines, built or not.</summary>
    public ImmutableArray<Line> Lines { get; init; } = [];

    /// <summary>The lines that may be expanded.</summary>
    public ImmutableArray<Candidate> Candidates { get; init; } = [];

    /// <summary>The bidders at transmission buses.</summary>
    public ImmutableArray<Participant> Participants { get; init; } = [];

    /// <summary>The periods of every year. By default one, named 1, of 8760 hours.</summary>
    public ImmutableArray<Period> Periods { get; init; } = [new Period("1", 8760)];

    /// <summary>The distribution feeders, each with a local market.</summary>
    public ImmutableArray<Feeder> Feeders { get; init; } = [];

    /// <summary>The lines of the feeders' networks.</summary>
    public ImmutableArray<FeederLine> FeederLines { get; init; } = [];

    /// <summary>The bidders on feeders.</summary>
    public ImmutableArray<LocalParticipant> LocalParticipants { get; init; } = [];

    internal IEnumerable<string> BusNames =>
        (
            Buses.IsEmpty ? Lines.SelectMany(line => new[] { line.FromBus, line.ToBus }) : Buses.Select(bus => bus.Name)
        ).Distinct();

    /// <summary>Upstream participants, then local ones.</summary>
    internal IEnumerable<Bidder> Bidders => Participants.Concat<Bidder>(LocalParticipants);

    /// <summary>A group's scale and growth together.</summary>
    internal double GroupFactor(string group, int year)
    {
        double scale = Scale.TryGetValue(group, out ImmutableArray<double> factors)
            ? factors[factors.Length == 1 ? 0 : year - 1]
            : 1;
        return scale * Math.Pow(1 + Growth.GetValueOrDefault(group), year - 1);
    }
}
