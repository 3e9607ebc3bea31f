namespace Tierline.Studies.Indexed;

/// <summary>The least and the most that a line may carry, whatever its rating.</summary>
internal readonly record struct FlowRange(double LeastMw, double MostMw)
{
    public static FlowRange Any => new(double.NegativeInfinity, double.PositiveInfinity);

    public bool HoldsZero => LeastMw <= 0 && MostMw >= 0;

    public FlowRange WithZero => new(Math.Min(LeastMw, 0), Math.Max(MostMw, 0));
}

/// <summary>A line with the positions of its ends, its candidate and its rating's profile.</summary>
internal sealed class IndexedLine
{
    private readonly Study study;

    public IndexedLine(Line source, int from, int to, Study study)
    {
        this.study = study;
        Source = source;
        From = from;
        To = to;
        IsAc = source.Kind == LineKind.Ac;
        ShiftRad = double.DegreesToRadians(source.PhaseShiftDeg);
        ExistingMw = source.CapacityMw ?? double.PositiveInfinity;
        EmergencyFactor = source.EmergencyFactor ?? study.EmergencyFactor;
        Range = IsAc ? RangeOfAngles() : FlowRange.Any with { LeastMw = source.MinFlowMw ?? double.NegativeInfinity };
    }

    public Line Source { get; }

    public int From { get; }

    public int To { get; }

    public int? Candidate { get; init; }

    public int? RatingProfile { get; init; }

    public bool IsAc { get; }

    public double ShiftRad { get; }

    /// <summary>Before any expansion. Infinite if unlimited.</summary>
    public double ExistingMw { get; }

    public double EmergencyFactor { get; }

    /// <summary>
    /// From a link's least flow, or the limits on the angle across an AC line. It holds while it is built.
    /// </summary>
    public FlowRange Range { get; }

    /// <summary>Whether building it changes the AC grid's topology, and so can lower welfare.</summary>
    public bool IsNewCircuit => IsAc && Candidate is not null && !TiesAngles(ExistingMw);

    public bool IsPresent(int year) => study.IsPresent(Source.FirstYear, Source.LastYear, year);

    /// <summary>Its capacity once each candidate has gained <paramref name="addedMw"/>, before any profile.</summary>
    public double Rating(double[] addedMw) => ExistingMw + (Candidate is { } c ? addedMw[c] : 0);

    /// <summary>
    /// Whether Kirchhoff's voltage law holds along it at this capacity, in a year in which it is there.
    /// </summary>
    public bool TiesAngles(double capacityMw) => IsAc && (capacityMw > 0 || study.UnbuiltLines == UnbuiltLines.Tied);

    /// <summary>Whether it is part of the AC grid in a year, once each candidate has gained so much.</summary>
    public bool TiesAngles(int year, double[] addedMw) => IsPresent(year) && TiesAngles(Rating(addedMw));

    private FlowRange RangeOfAngles()
    {
        double FlowAt(double degrees) =>
            study.BaseMva * (double.DegreesToRadians(degrees) - ShiftRad) / Source.ReactancePu;
        double atLeast = FlowAt(Source.MinAngleDeg ?? double.NegativeInfinity);
        double atMost = FlowAt(Source.MaxAngleDeg ?? double.PositiveInfinity);
        return new FlowRange(Math.Min(atLeast, atMost), Math.Max(atLeast, atMost));
    }
}
