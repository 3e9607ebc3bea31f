using System.Collections.Concurrent;
using Tierline.Markets.Wholesale.Fast;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>The factored grids of one study, which all its years, scenarios and threads share. Thread-safe.</summary>
internal sealed class Grids(IndexedStudy study)
{
    /// <summary>Bytes of outage factors, after which they are forgotten.</summary>
    private const double MostBytes = 600e6;

    private readonly ConcurrentDictionary<OutageGrid, Lazy<OutageFactors>> outages = new();
    private readonly ConcurrentDictionary<BitSet, Lazy<ShiftFactors?>> shiftFactors = new();
    private readonly Lazy<bool> hasFastForm = new(() => FastForm.Serves(study));

    /// <summary>An allowance for what one topology keeps, with a twentieth of its lines near their limits.</summary>
    private double BytesPerTopology => 5000 + (study.Lines.Length * (2000 + (0.4 * study.Lines.Length)));

    /// <summary>Of a year's grid without its new circuits. Null if the fast form cannot serve it.</summary>
    public ShiftFactors? ShiftFactorsOf(int year)
    {
        if (!hasFastForm.Value)
            return null;
        BitSet tied = Lines(line => line.IsPresent(year) && line.TiesAngles(line.ExistingMw));
        return shiftFactors
            .GetOrAdd(tied, _ => new(() => ShiftFactors.TryCreate(study, new Topology(study, tied))))
            .Value;
    }

    /// <summary>Of a year's grid with these candidates built, and perhaps any other new circuits.</summary>
    public OutageFactors OutagesOf(int year, BitSet settled)
    {
        bool IsOpen(IndexedLine line) => line is { IsNewCircuit: true, Candidate: { } c } && !settled[c];
        BitSet tied = Lines(line =>
            line.IsPresent(year) && (line.IsNewCircuit ? !IsOpen(line) : line.TiesAngles(line.ExistingMw))
        );
        return Outages(tied, Lines(line => line.IsPresent(year) && IsOpen(line)));
    }

    private BitSet Lines(Func<IndexedLine, bool> isMember) => new(study.Lines.Length, l => isMember(study.Lines[l]));

    private OutageFactors Outages(BitSet tied, BitSet undecided)
    {
        var grid = new OutageGrid(tied, undecided);
        if (outages.TryGetValue(grid, out Lazy<OutageFactors>? known))
            return known.Value;
        if (outages.Count * BytesPerTopology > MostBytes)
            outages.Clear();
        return outages.GetOrAdd(grid, _ => new(() => new OutageFactors(study, grid))).Value;
    }
}
