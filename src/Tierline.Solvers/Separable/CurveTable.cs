using System.Runtime.CompilerServices;

namespace Tierline.Solvers.Separable;

/// <summary>
/// A corner of a curve, and the slopes of the segment that starts there (ignored at the last corner).
/// </summary>
internal readonly record struct Corner(double At, double Gain, double GainSlope, double Loss = 0, double LossSlope = 0);

/// <summary>
/// The variables of a <see cref="SeparableSolver"/>, and where each stands on its curve: a concave gain and a convex
/// loss, both piecewise linear between the same finite corners.
/// </summary>
/// <remarks>
/// Corners are numbered through all the curves, and segment k runs from corner k to corner k + 1. A non-basic variable
/// rests on the corner that is its place; a basic one is assigned to that segment, whose slope its price equals. The
/// slopes beside a resting variable are copied out, since scanning those stays in cache and the curves do not.
/// </remarks>
internal sealed class CurveTable
{
    private Corner[] corners;
    private int[] start;

    public CurveTable(IReadOnlyList<IReadOnlyList<Corner>> curves)
    {
        corners = [.. curves.SelectMany(curve => curve)];
        start = new int[curves.Count + 1];
        Resize(curves.Count);
        for (int j = 0; j < curves.Count; j++)
        {
            start[j + 1] = start[j] + curves[j].Count;
            Place[j] = Enumerable.Range(start[j], curves[j].Count).MinBy(corner => Math.Abs(corners[corner].At));
        }
        Count = curves.Count;
        ForgetRests();
    }

    public int Count { get; private set; }

    /// <summary>On the loss, in the objective.</summary>
    public double LossWeight { get; private set; }

    public double[] Values { get; private set; } = [];

    public int[] Place { get; private set; } = [];

    public bool[] IsBasic { get; private set; } = [];

    /// <summary>
    /// Infinite where a variable cannot fall or is basic, and NaN until it has been put on its corner.
    /// </summary>
    public double[] SlopeBelow { get; private set; } = [];

    /// <summary>Minus infinity where a variable cannot rise or is basic.</summary>
    public double[] SlopeAbove { get; private set; } = [];

    private double[] RestingGain { get; set; } = [];

    private double[] RestingLoss { get; set; } = [];

    public void SetLossWeight(double weight)
    {
        if (weight == LossWeight)
            return;
        LossWeight = weight;
        ForgetRests();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slope(int segment) => corners[segment].GainSlope - (LossWeight * corners[segment].LossSlope);

    public double Length(int segment) => corners[segment + 1].At - corners[segment].At;

    public double At(int corner) => corners[corner].At;

    public int FirstCorner(int j) => start[j];

    public int LastCorner(int j) => start[j + 1] - 1;

    /// <summary>How far a basic variable lies above its segment, or if negative, below.</summary>
    public double Excess(int j)
    {
        double above = Values[j] - corners[Place[j] + 1].At;
        double below = Values[j] - corners[Place[j]].At;
        return above > 0 ? above : Math.Min(below, 0);
    }

    /// <summary>Replaces a curve by one with as many corners.</summary>
    public void Replace(int j, ReadOnlySpan<Corner> curve)
    {
        Span<Corner> present = corners.AsSpan(start[j], start[j + 1] - start[j]);
        if (present.SequenceEqual(curve))
            return;
        curve.CopyTo(present);
        if (!IsBasic[j])
            SlopeBelow[j] = double.NaN;
    }

    /// <summary>Appends a basic variable whose curve is flat and has two corners.</summary>
    public void AddSlack()
    {
        if (Count == Values.Length)
            Resize(Count + Math.Max(8, Count / 8));
        if (start[Count] + 2 > corners.Length)
            Array.Resize(ref corners, start[Count] + (2 * (Values.Length - Count)));
        start[Count + 1] = start[Count] + 2;
        Place[Count] = start[Count];
        Values[Count] = 0;
        MakeBasic(Count++);
    }

    /// <summary>Removes a slack, whose number the last one takes.</summary>
    public void RemoveSlack(int j)
    {
        int last = --Count;
        corners.AsSpan(start[last], 2).CopyTo(corners.AsSpan(start[j]));
        Place[j] = Place[last] - start[last] + start[j];
        Values[j] = Values[last];
        IsBasic[j] = IsBasic[last];
        SlopeBelow[j] = SlopeBelow[last];
        SlopeAbove[j] = SlopeAbove[last];
    }

    public void MakeBasic(int j)
    {
        IsBasic[j] = true;
        SlopeBelow[j] = double.PositiveInfinity;
        SlopeAbove[j] = double.NegativeInfinity;
    }

    /// <summary>Makes a variable non-basic, on a corner of its curve.</summary>
    public void Rest(int j, int corner)
    {
        IsBasic[j] = false;
        Place[j] = corner;
        Values[j] = corners[corner].At;
        SlopeBelow[j] = corner > start[j] ? Slope(corner - 1) : double.PositiveInfinity;
        SlopeAbove[j] = corner < LastCorner(j) ? Slope(corner) : double.NegativeInfinity;
        RestingGain[j] = corners[corner].Gain;
        RestingLoss[j] = corners[corner].Loss;
    }

    /// <summary>Makes a basic variable rest on the nearer end of its segment.</summary>
    public void RestNearby(int j) => Rest(j, NearerCorner(j));

    /// <summary>Moves a non-basic variable to the corner that is best at its price.</summary>
    public void Respond(int j, double price, double tolerance)
    {
        int corner = Place[j];
        while (corner < LastCorner(j) && Slope(corner) > price + tolerance)
            corner++;
        while (corner > start[j] && Slope(corner - 1) < price - tolerance)
            corner--;
        Rest(j, corner);
    }

    /// <summary>The sums over all variables, and a bound that adds what each could still earn at its price.</summary>
    public SeparableOptimum Totals(ReadOnlySpan<double> prices)
    {
        double gain = 0;
        double grossGain = 0;
        double loss = 0;
        double unclaimed = 0;
        for (int j = 0; j < Count; j++)
        {
            double ownGain = RestingGain[j];
            double ownLoss = RestingLoss[j];
            if (IsBasic[j])
            {
                // From the nearer corner, since the other may be a billion away.
                int corner = NearerCorner(j);
                double along = Values[j] - corners[corner].At;
                ownGain = corners[corner].Gain + (corners[Place[j]].GainSlope * along);
                ownLoss = corners[corner].Loss + (corners[Place[j]].LossSlope * along);
            }
            else if (SlopeAbove[j] > prices[j] || SlopeBelow[j] < prices[j])
            {
                unclaimed += Unclaimed(j, prices[j]);
            }
            gain += ownGain;
            grossGain += Math.Abs(ownGain);
            loss += ownLoss;
        }
        return new SeparableOptimum(gain, loss, gain - (LossWeight * loss) + unclaimed, grossGain);
    }

    private double Unclaimed(int j, double price)
    {
        double sum = 0;
        for (int k = Place[j]; k < LastCorner(j) && Slope(k) > price; k++)
            sum += (Slope(k) - price) * Length(k);
        for (int k = Place[j] - 1; k >= start[j] && Slope(k) < price; k--)
            sum += (price - Slope(k)) * Length(k);
        return sum;
    }

    private int NearerCorner(int j) =>
        Values[j] - corners[Place[j]].At <= corners[Place[j] + 1].At - Values[j] ? Place[j] : Place[j] + 1;

    private void ForgetRests()
    {
        for (int j = 0; j < Count; j++)
        {
            if (!IsBasic[j])
                SlopeBelow[j] = double.NaN;
        }
    }

    private void Resize(int capacity)
    {
        T[] Resized<T>(T[] array) => [.. array, .. new T[capacity - array.Length]];
        Array.Resize(ref start, capacity + 1);
        Values = Resized(Values);
        Place = Resized(Place);
        IsBasic = Resized(IsBasic);
        SlopeBelow = Resized(SlopeBelow);
        SlopeAbove = Resized(SlopeAbove);
        RestingGain = Resized(RestingGain);
        RestingLoss = Resized(RestingLoss);
    }
}
