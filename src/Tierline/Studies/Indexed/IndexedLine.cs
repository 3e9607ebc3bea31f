namespace Tierline.Studies.Indexed;

/// <summary>A line with the positions of its ends and of its candidate, which is -1 if it has none.</summary>
internal sealed record IndexedLine(Line Source, int From, int To, int Candidate, UnbuiltLines Rule)
{
    public bool IsAc => Source.Kind == LineKind.Ac;

    public double ShiftRad => double.DegreesToRadians(Source.PhaseShiftDeg);

    /// <summary>Before any expansion. Infinite if unlimited.</summary>
    public double ExistingMw { get; } = Source.CapacityMw ?? double.PositiveInfinity;

    /// <summary>Whether building it changes the AC grid's topology, and so can lower welfare.</summary>
    public bool IsNewCircuit => IsAc && Candidate >= 0 && !TiesAngles(ExistingMw);

    /// <summary>The rating once each candidate has gained <paramref name="addedMw"/>.</summary>
    public double Rating(double[] addedMw) => ExistingMw + (Candidate < 0 ? 0 : addedMw[Candidate]);

    /// <summary>Whether Kirchhoff's voltage law holds along it at this rating.</summary>
    public bool TiesAngles(double ratingMw) => IsAc && (ratingMw > 0 || Rule == UnbuiltLines.Tied);
}
