using Tierline.Planning.Valuation;
using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>A step in one coordinate of a point.</summary>
internal readonly record struct Move(int Coordinate, double Step);

/// <summary>
/// The cuts on one group's value, or some limits. Those that have long been idle make room for new ones. Every round
/// of a relaxation looks at them all, so their slopes are also kept side by side, by coordinate.
/// </summary>
internal sealed class CutPool(int capacity, int dimensions)
{
    private const int FirstRoom = 16;

    private readonly List<Cut> cuts = [];

    /// <summary>By coordinate and cut. Null for a coordinate in which no cut has had a slope.</summary>
    private readonly double[]?[] slopes = new double[dimensions][];

    /// <summary>By cut, under the circuits and floors that were last asked about.</summary>
    private double[] intercepts = [];

    /// <summary>By cut, at the point that was last asked about.</summary>
    private double[] heights = [];

    private BitSet? lastSettled;
    private Floors? lastFloors;
    private long clock;

    public IReadOnlyList<Cut> Cuts => cuts;

    public void Add(Cut cut)
    {
        if (cuts.Count >= capacity)
            DropIdleCuts();
        if (cuts.Count == intercepts.Length)
            MakeRoom();
        for (int j = 0; j < dimensions; j++)
        {
            if (cut.Slopes[j] != 0)
                slopes[j] ??= new double[intercepts.Length];
            slopes[j]?[cuts.Count] = cut.Slopes[j];
        }
        if (lastSettled is not null)
            intercepts[cuts.Count] = cut.Intercept(lastSettled, lastFloors);
        Use(cut);
        cuts.Add(cut);
    }

    public void Use(Cut cut) => cut.LastUse = ++clock;

    /// <summary>The cut that is lowest at a point, if it is below <paramref name="height"/>.</summary>
    public Cut? Lowest(double[] point, BitSet settled, Floors? floors, double height)
    {
        ReadOnlySpan<double> all = HeightsAt(point, settled, floors);
        double lowest = DenseVector.Smallest(all);
        return lowest < height ? cuts[all.IndexOf(lowest)] : null;
    }

    /// <summary>By move away from a point, how far the lowest of the cuts and a ceiling falls.</summary>
    public double[] Falls(double[] point, BitSet settled, Floors? floors, double ceiling, Move[] moves)
    {
        ReadOnlySpan<double> before = HeightsAt(point, settled, floors);
        double lowestBefore = Math.Min(ceiling, DenseVector.Smallest(before));
        double[] falls = new double[moves.Length];
        for (int m = 0; m < moves.Length; m++)
        {
            (int coordinate, double step) = moves[m];
            if (step != 0 && slopes[coordinate] is { } ofCuts)
                falls[m] = lowestBefore - Math.Min(ceiling, DenseVector.SmallestAfter(before, step, ofCuts));
        }
        return falls;
    }

    private Span<double> HeightsAt(double[] point, BitSet settled, Floors? floors)
    {
        if (!settled.Equals(lastSettled) || !ReferenceEquals(floors, lastFloors))
        {
            for (int k = 0; k < cuts.Count; k++)
                intercepts[k] = cuts[k].Intercept(settled, floors);
            lastSettled = settled;
            lastFloors = floors;
        }
        Span<double> all = heights.AsSpan(0, cuts.Count);
        intercepts.AsSpan(0, cuts.Count).CopyTo(all);
        for (int j = 0; j < dimensions; j++)
        {
            if (point[j] != 0 && slopes[j] is { } ofCuts)
                DenseVector.AddScaled(all, point[j], ofCuts);
        }
        return all;
    }

    private void DropIdleCuts()
    {
        long oldestKept = cuts.Select(cut => cut.LastUse).Order().ElementAt(capacity / 4);
        int[] kept = [.. Enumerable.Range(0, cuts.Count).Where(k => cuts[k].LastUse >= oldestKept)];
        foreach (double[] byCut in slopes.Append(intercepts).OfType<double[]>())
        {
            for (int k = 0; k < kept.Length; k++)
                byCut[k] = byCut[kept[k]];
        }
        cuts.RemoveAll(cut => cut.LastUse < oldestKept);
    }

    private void MakeRoom()
    {
        int room = Math.Min(capacity, Math.Max(FirstRoom, 2 * cuts.Count));
        Array.Resize(ref intercepts, room);
        Array.Resize(ref heights, room);
        for (int j = 0; j < dimensions; j++)
        {
            if (slopes[j] is not null)
                Array.Resize(ref slopes[j], room);
        }
    }
}
