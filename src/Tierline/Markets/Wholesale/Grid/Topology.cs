using System.Runtime.Intrinsics;
using Tierline.Solvers.Modelling;
using Tierline.Solvers.Sparse;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>
/// The AC grid with some lines in it, factored so that injections give angles. Angles are in radians times the base
/// MVA, and zero at the lowest bus of each island. Immutable and thread-safe.
/// </summary>
internal sealed class Topology
{
    private readonly IndexedLine[] lines;
    private readonly int[] references;
    private readonly SymmetricFactors? sparse;
    private readonly Lazy<PivotedFactors?> dense;

    public Topology(IndexedStudy study, BitSet tiedLines)
    {
        lines = study.Lines;
        TiedLines = tiedLines;
        Susceptances = [.. lines.Select((line, l) => tiedLines[l] ? 1 / line.Source.ReactancePu : 0)];
        var islands = new Islands(study.Buses.Length);
        foreach (IndexedLine line in lines.Where((_, l) => tiedLines[l]))
            islands.Join(line.From, line.To);
        IslandOf = [.. study.Buses.Select((_, bus) => islands.Of(bus))];
        references = [.. IslandOf.Distinct()];

        sparse = SymmetricFactors.TryFactor(IslandOf.Length, Matrix());
        dense = new Lazy<PivotedFactors?>(() => PivotedFactors.TryFactor(IslandOf.Length, Matrix()));
    }

    public BitSet TiedLines { get; }

    /// <summary>By line; zero for those that are not in it.</summary>
    public double[] Susceptances { get; }

    /// <summary>By bus, the lowest bus of its island.</summary>
    public int[] IslandOf { get; }

    /// <summary>The lowest bus of each island.</summary>
    public IReadOnlyList<int> References => references;

    /// <summary>False where negative or very unequal reactances make the quick factorisation unsafe.</summary>
    public bool IsWellConditioned => sparse is not null;

    /// <summary>Replaces injections by angles. Each island's lowest bus takes up what does not balance.</summary>
    /// <exception cref="InvalidInputException">Reactances cancel, so that injections do not fix the flows.</exception>
    public void SolveAngles(Span<double> injections)
    {
        foreach (int bus in references)
            injections[bus] = 0;
        if (sparse is not null)
        {
            sparse.Solve(injections);
            return;
        }
        PivotedFactors factors = dense.Value
            ?? throw new InvalidInputException(
                "lines",
                "positive and negative reactances cancel around a loop, so the flows after an outage "
                    + "are not determined."
            );
        factors.Solve(injections);
    }

    /// <summary>The angles when one MW is sent from a line's first bus to its second, through the whole grid.</summary>
    public double[] Transfer(int line)
    {
        double[] angles = new double[IslandOf.Length];
        angles[lines[line].From] = 1;
        angles[lines[line].To] = -1;
        SolveAngles(angles);
        return angles;
    }

    /// <summary>The same for several lines, one in each lane.</summary>
    public void Transfers(int[] across, Vector256<double>[] angles)
    {
        Array.Clear(angles);
        foreach ((int lane, int line) in across.Index())
        {
            if (sparse is null)
            {
                foreach ((int bus, double angle) in Transfer(line).Index())
                    angles[bus] = angles[bus].WithElement(lane, angle);
                continue;
            }
            angles[lines[line].From] = angles[lines[line].From].WithElement(lane, 1);
            angles[lines[line].To] = angles[lines[line].To].WithElement(lane, -1);
        }
        foreach (int bus in references)
            angles[bus] = Vector256<double>.Zero;
        sparse?.Solve(angles);
    }

    /// <summary>The lines whose loss would split an island, found from the graph alone.</summary>
    public Bridges FindBridges() => new(IslandOf.Length, lines, TiedLines);

    /// <summary>The susceptance matrix, in which a reference bus has a unit row that holds its angle at zero.</summary>
    private List<Entry> Matrix()
    {
        bool IsFree(int bus) => IslandOf[bus] != bus;
        List<Entry> entries = [.. references.Select(bus => new Entry(bus, bus, 1))];
        foreach ((int l, IndexedLine line) in lines.Index().Where(row => TiedLines[row.Index]))
        {
            if (IsFree(line.From))
                entries.Add(new Entry(line.From, line.From, Susceptances[l]));
            if (IsFree(line.To))
                entries.Add(new Entry(line.To, line.To, Susceptances[l]));
            if (IsFree(line.From) && IsFree(line.To))
                entries.Add(new Entry(line.From, line.To, -Susceptances[l]));
        }
        return entries;
    }
}
