using System.Buffers;
using System.Runtime.CompilerServices;

namespace Tierline.Markets.Local.Direct;

/// <summary>
/// Net demand as a falling, piecewise-linear function of price: a run of corners in a <see cref="DemandCurves"/>, plus
/// a constant. It is level before its first corner and after its last, and two corners at one price are a step.
/// </summary>
internal readonly record struct DemandCurve(int First, int Count, double Constant)
{
    public int End => First + Count;

    public static DemandCurve Level(double demand) => new(0, 0, demand);

    public DemandCurve Plus(double demand) => new(First, Count, Constant + demand);
}

/// <summary>Holds the corners of demand curves, and does their arithmetic. Not thread-safe.</summary>
internal sealed class DemandCurves : IDisposable
{
    private const int FirstCapacity = 4096;

    private Corner[] corners = ArrayPool<Corner>.Shared.Rent(FirstCapacity);

    /// <summary>Of all curves together.</summary>
    public int CornerCount { get; private set; }

    /// <summary>Forgets every curve.</summary>
    public void Clear() => CornerCount = 0;

    /// <summary>A bid: its most below its price, and its least above.</summary>
    public DemandCurve Step(double price, Interval demand)
    {
        int first = Reserve(2);
        Add(price, demand.Most);
        Add(price, demand.Least);
        return Since(first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(ref DemandCurve sum, DemandCurve other)
    {
        if (other.Count == 0)
            sum = sum.Plus(other.Constant);
        else
            sum = sum.Count == 0 ? other.Plus(sum.Constant) : Merge(sum, other);
    }

    /// <summary>
    /// The curve as it is seen through a line that adds markup + slope x flow to the price and carries only flows
    /// within a range, which must overlap that of the curve.
    /// </summary>
    public DemandCurve Through(DemandCurve curve, double markup, double slope, Interval flows)
    {
        int first = Reserve(curve.Count + 2);
        Corner last = default;
        for (int i = curve.First; i < curve.End; i++)
        {
            double demand = corners[i].Demand + curve.Constant;
            var next = new Corner(corners[i].Price - markup - (slope * demand), demand);
            if (i > curve.First && last.Demand > flows.Most && demand < flows.Most)
                Add(PriceBetween(last, next, flows.Most), flows.Most);
            if (i > curve.First && last.Demand > flows.Least && demand < flows.Least)
                Add(PriceBetween(last, next, flows.Least), flows.Least);
            if (demand <= flows.Most && demand >= flows.Least)
                Add(next.Price, demand);
            last = next;
        }
        return Since(first);
    }

    /// <summary>The demand at the highest and the lowest prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval RangeOf(DemandCurve curve) =>
        curve.Count == 0
            ? new Interval(curve.Constant, curve.Constant)
            : new Interval(
                corners[curve.End - 1].Demand + curve.Constant,
                corners[curve.First].Demand + curve.Constant
            );

    /// <summary>One number, but for a step at that price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval DemandAt(DemandCurve curve, double price)
    {
        if (curve.Count == 0)
            return new Interval(curve.Constant, curve.Constant);
        int i = curve.First;
        while (i < curve.End && corners[i].Price < price)
            i++;
        return Pass(curve, ref i, price);
    }

    /// <summary>The prices at which it demands that much, which must be within its range.</summary>
    public Interval PricesFor(DemandCurve curve, double demand)
    {
        int i = curve.First;
        while (i < curve.End && corners[i].Demand + curve.Constant > demand)
            i++;
        double lowest = i == curve.First ? double.NegativeInfinity : PriceBefore(curve, i, demand);
        while (i < curve.End && corners[i].Demand + curve.Constant >= demand)
            i++;
        double highest = i == curve.End ? double.PositiveInfinity : PriceBefore(curve, i, demand);
        return new Interval(lowest, highest);
    }

    public void Dispose() => ArrayPool<Corner>.Shared.Return(corners);

    private static double PriceBetween(Corner left, Corner right, double demand)
    {
        double share = (left.Demand - demand) / (left.Demand - right.Demand);
        return Math.Min(right.Price, left.Price + (share * (right.Price - left.Price)));
    }

    private DemandCurve Merge(DemandCurve one, DemandCurve other)
    {
        int first = Reserve(one.Count + other.Count);
        int i = one.First;
        int j = other.First;
        while (i < one.End || j < other.End)
        {
            bool isOnesTurn = j == other.End || (i < one.End && corners[i].Price <= corners[j].Price);
            double price = corners[isOnesTurn ? i : j].Price;
            Interval ofOne = Pass(one, ref i, price);
            Interval ofOther = Pass(other, ref j, price);
            Add(price, ofOne.Most + ofOther.Most);
            if (ofOne.Least < ofOne.Most || ofOther.Least < ofOther.Most)
                Add(price, ofOne.Least + ofOther.Least);
        }
        return Since(first);
    }

    /// <summary>The price for a demand on the stretch that ends at corner i, or at the end of the curve.</summary>
    private double PriceBefore(DemandCurve curve, int i, double demand)
    {
        if (i == curve.First || i == curve.End)
            return corners[Math.Min(i, curve.End - 1)].Price;
        Corner left = corners[i - 1] with { Demand = corners[i - 1].Demand + curve.Constant };
        Corner right = corners[i] with { Demand = corners[i].Demand + curve.Constant };
        return PriceBetween(left, right, demand);
    }

    /// <summary>The demand at a price, given the first corner that is not below it. Moves past corners at it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Interval Pass(DemandCurve curve, ref int i, double price)
    {
        if (i < curve.End && corners[i].Price == price)
        {
            double most = corners[i].Demand;
            while (i < curve.End && corners[i].Price == price)
                i++;
            return new Interval(corners[i - 1].Demand + curve.Constant, most + curve.Constant);
        }

        double demand = corners[Math.Min(i, curve.End - 1)].Demand;
        if (i > curve.First && i < curve.End && corners[i - 1].Demand > demand)
        {
            Corner left = corners[i - 1];
            double share = (price - left.Price) / (corners[i].Price - left.Price);
            demand = Math.Max(demand, left.Demand - (share * (left.Demand - demand)));
        }
        return new Interval(demand + curve.Constant, demand + curve.Constant);
    }

    /// <summary>Makes room for more corners, and returns the place of the first.</summary>
    private int Reserve(int more)
    {
        if (CornerCount + more > corners.Length)
        {
            Corner[] larger = ArrayPool<Corner>.Shared.Rent(2 * (CornerCount + more));
            corners.AsSpan(0, CornerCount).CopyTo(larger);
            ArrayPool<Corner>.Shared.Return(corners);
            corners = larger;
        }
        return CornerCount;
    }

    private void Add(double price, double demand) => corners[CornerCount++] = new Corner(price, demand);

    private DemandCurve Since(int first) => new(first, CornerCount - first, 0);

    private readonly record struct Corner(double Price, double Demand);
}
