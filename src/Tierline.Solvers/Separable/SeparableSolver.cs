using System.Runtime.CompilerServices;

namespace Tierline.Solvers.Separable;

/// <summary>The totals at an optimum, and the dual bound on gain - weight x loss that certifies it.</summary>
internal readonly record struct SeparableOptimum(double Gain, double Loss, double Bound);

/// <summary>
/// A dual simplex method that maximises the sum of gain - weight x loss over many piecewise-linear curves, under a few
/// dense, two-sided rows. A curve is one variable however many corners it has, and one step may pass any number of
/// them. Since every variable is bounded, any basis can be made dual feasible, so every solve is warm. Not thread-safe.
/// </summary>
/// <remarks>
/// Row i is a_i x - r_i = 0, where the slack r_i is variable Count + i, with a flat curve between the row's bounds.
/// A non-basic variable rests on a corner; a basic one is assigned to a segment, whose slope its price equals.
/// </remarks>
internal sealed class SeparableSolver
{
    /// <summary>How far a variable may lie outside its segment.</summary>
    public const double PrimalTolerance = 1e-9;

    private const double SmallestPivot = 1e-9;
    private const int UpdatesBetweenRebuilds = 500;

    [ThreadStatic]
    private static PriorityQueue<int, double>? cornerQueue;

    private readonly int curveCount;
    private readonly double priceTolerance;
    private readonly List<double[]> rows = [];
    private readonly List<int> basis = [];
    private readonly BasisInverse inverse = new();
    private Corner[] corners;
    private int[] start,
        place;
    private bool[] isBasic;
    private Rest[] rests;
    private double[] values,
        prices,
        pivotRow,
        reach,
        column = [],
        transformed = [];
    private double weight = double.NaN;
    private int updates;

    /// <summary>
    /// Starts with no rows. Slopes within <paramref name="priceTolerance"/> of a price count as equal to it.
    /// </summary>
    public SeparableSolver(ConcaveCurves curves, double priceTolerance)
    {
        (curveCount, this.priceTolerance, corners, start) = (
            curves.Count,
            priceTolerance,
            curves.Corners,
            curves.Start
        );
        place = start[..curveCount];
        (isBasic, rests) = (new bool[curveCount], new Rest[curveCount]);
        (values, prices, pivotRow, reach) = (
            new double[curveCount],
            new double[curveCount],
            new double[curveCount],
            new double[curveCount]
        );
    }

    /// <summary>The curves' variables at the last optimum.</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, curveCount);

    private int Count => curveCount + rows.Count;

    /// <summary>The gain per unit rise of a row's active bound.</summary>
    public double Dual(int row) => -prices[curveCount + row];

    /// <summary>Adds a row and returns its number. The coefficients are kept, not copied.</summary>
    public int AddRow(double[] coefficients, double lower, double upper)
    {
        int slack = Count;
        if (slack == values.Length)
            Reserve(Math.Max(8, rows.Count));
        for (int position = 0; position < basis.Count; position++)
            column[position] = basis[position] < curveCount ? coefficients[basis[position]] : 0;
        inverse.Grow(column);
        rows.Add(coefficients);
        basis.Add(slack);
        (isBasic[slack], place[slack], start[slack + 1]) = (true, start[slack], start[slack] + 2);
        SetBounds(rows.Count - 1, lower, upper);
        return rows.Count - 1;
    }

    public void SetBounds(int row, double lower, double upper)
    {
        corners[start[curveCount + row]] = new Corner(lower, 0, 0, 0, 0);
        corners[start[curveCount + row] + 1] = new Corner(upper, 0, 0, 0, 0);
        rests[curveCount + row] = Rest.Unknown;
    }

    /// <summary>
    /// The optimum, checked against freshly computed activities and prices. Null if the rows look infeasible
    /// or that check fails even from a cold start; this method proves no infeasibility.
    /// </summary>
    public SeparableOptimum? Solve(double lossWeight)
    {
        if (weight != lossWeight)
            Array.Fill(rests, Rest.Unknown);
        weight = lossWeight;
        for (int attempt = 0; attempt < 3; attempt++)
        {
            if (attempt > 0 || updates > UpdatesBetweenRebuilds)
                Rebuild(keepBasis: attempt < 2);
            if (Optimise())
                return Totals();
        }
        return null;
    }

    private bool Optimise()
    {
        int iterationsLeft = 200 + (50 * rows.Count);
        for (int round = 0; round < 4; round++)
        {
            if (!Refresh())
                return false;
            int leaving = WorstPosition();
            if (leaving < 0)
                return true;
            for (; leaving >= 0; leaving = WorstPosition())
            {
                if (iterationsLeft-- == 0 || !Step(leaving))
                    return false;
            }
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slope(int segment) => corners[segment].GainSlope - (weight * corners[segment].LossSlope);

    /// <summary>
    /// Recomputes prices and values from the basis. False if the inverse no longer reproduces the basic slopes and the
    /// rows.
    /// </summary>
    private bool Refresh()
    {
        Span<double> duals = transformed.AsSpan(0, rows.Count);
        duals.Clear();
        for (int position = 0; position < basis.Count; position++)
        {
            if (basis[position] < curveCount)
                DenseVector.AddScaled(duals, Slope(place[basis[position]]), inverse[position]);
        }
        CombineRows(duals, prices);

        for (int j = 0; j < Count; j++)
        {
            if (isBasic[j])
            {
                if (!(Math.Abs(prices[j] - Slope(place[j])) <= priceTolerance))
                    return false;
                continue;
            }
            if (rests[j].SlopeAbove <= prices[j] + priceTolerance && rests[j].SlopeBelow >= prices[j] - priceTolerance)
                continue;
            int corner = place[j];
            while (corner < start[j + 1] - 1 && Slope(corner) > prices[j] + priceTolerance)
                corner++;
            while (corner > start[j] && Slope(corner - 1) < prices[j] - priceTolerance)
                corner--;
            place[j] = corner;
            Settle(j);
        }

        for (int pass = 0; pass < 3; pass++)
        {
            double worst = 0;
            for (int i = 0; i < rows.Count; i++)
                worst = Math.Max(
                    worst,
                    Math.Abs(column[i] = DenseVector.Dot(rows[i], values) - values[curveCount + i])
                );
            if (worst <= PrimalTolerance)
                return true;
            Rebalance();
            if (WorstPosition() >= 0)
                return true;
        }
        return false;
    }

    /// <summary>Moves the basic variables to cancel the row residuals held in <see cref="column"/>.</summary>
    private void Rebalance()
    {
        inverse.Multiply(column, transformed);
        for (int position = 0; position < basis.Count; position++)
            values[basis[position]] -= transformed[position];
    }

    private void CombineRows(ReadOnlySpan<double> multipliers, double[] result)
    {
        Span<double> onCurves = result.AsSpan(0, curveCount);
        onCurves.Clear();
        for (int i = 0; i < rows.Count; i++)
        {
            result[curveCount + i] = -multipliers[i];
            if (multipliers[i] != 0)
                DenseVector.AddScaled(onCurves, multipliers[i], rows[i]);
        }
    }

    private double Excess(int variable) =>
        values[variable]
        - Math.Min(Math.Max(values[variable], corners[place[variable]].At), corners[place[variable] + 1].At);

    /// <summary>The basic variable furthest outside its segment, by dual steepest edge, or -1.</summary>
    private int WorstPosition()
    {
        (int worst, double worstScore) = (-1, 0);
        for (int position = 0; position < basis.Count; position++)
        {
            double excess = Excess(basis[position]);
            if (Math.Abs(excess) <= PrimalTolerance)
                continue;
            double score = excess * excess / DenseVector.Dot(inverse[position], inverse[position]);
            if (!(score <= worstScore))
                (worst, worstScore) = (position, score);
        }
        return worst;
    }

    /// <summary>
    /// Moves the prices until the variables that respond have taken up the excess of the one at
    /// <paramref name="position"/>.
    /// </summary>
    private bool Step(int position)
    {
        int leaving = basis[position];
        double excess = Excess(leaving),
            direction = Math.Sign(excess),
            remaining = Math.Abs(excess);
        CombineRows(inverse[position], pivotRow);
        Array.Clear(column);
        isBasic[leaving] = false;
        place[leaving] += excess > 0 ? 1 : 0;
        MoveToCorner(leaving);

        PriorityQueue<int, double> queue = QueueResponders(direction, remaining);
        while (queue.TryDequeue(out int j, out double distance))
        {
            double rate = direction * pivotRow[j];
            int segment = rate > 0 ? place[j] : place[j] - 1;
            remaining -= Math.Abs(rate) * (corners[segment + 1].At - corners[segment].At);
            if (remaining <= PrimalTolerance / 2)
            {
                DenseVector.AddScaled(prices.AsSpan(0, Count), -direction * distance, pivotRow);
                place[j] = segment;
                Enter(j, position);
                Rebalance();
                return true;
            }
            place[j] += Math.Sign(rate);
            MoveToCorner(j);
            if (NextSegment(j, rate) is int next and >= 0)
                queue.Enqueue(j, Math.Max(distance, (prices[j] - Slope(next)) / rate));
        }
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextSegment(int j, double rate) =>
        rate > SmallestPivot && place[j] < start[j + 1] - 1 ? place[j]
        : rate < -SmallestPivot && place[j] > start[j] ? place[j] - 1
        : -1;

    /// <summary>
    /// Queues the variables by the price step at which each starts to move, up to the first that could end the step
    /// alone.
    /// </summary>
    private PriorityQueue<int, double> QueueResponders(double direction, double excess)
    {
        double limit = double.MaxValue;
        int count = Count;
        for (int j = 0; j < count; j++)
        {
            double rate = direction * pivotRow[j];
            double distance = reach[j] =
                isBasic[j] || Math.Abs(rate) <= SmallestPivot
                    ? double.PositiveInfinity
                    : (prices[j] - (rate > 0 ? rests[j].SlopeAbove : rests[j].SlopeBelow)) / rate;
            if (
                distance < limit
                && NextSegment(j, rate) is int segment
                && Math.Abs(rate) * (corners[segment + 1].At - corners[segment].At) >= excess
            )
                limit = Math.Max(0, distance);
        }
        PriorityQueue<int, double> queue = cornerQueue ??= new();
        queue.Clear();
        for (int j = 0; j < count; j++)
        {
            // Among ties, the largest pivot goes first.
            if (reach[j] <= limit)
                queue.Enqueue(j, reach[j] > 1e-13 ? reach[j] : 1e-20 / Math.Abs(pivotRow[j]));
        }
        return queue;
    }

    /// <summary>
    /// Puts a non-basic variable on its corner, adding what that does to the rows into <see cref="column"/>.
    /// </summary>
    private void MoveToCorner(int j)
    {
        AddColumn(j, corners[place[j]].At - values[j], column);
        Settle(j);
    }

    private void Settle(int j)
    {
        int corner = place[j];
        values[j] = corners[corner].At;
        rests[j] = new Rest(
            corner > start[j] ? Slope(corner - 1) : double.PositiveInfinity,
            corner < start[j + 1] - 1 ? Slope(corner) : double.NegativeInfinity,
            corners[corner].Gain,
            corners[corner].Loss
        );
    }

    private void AddColumn(int j, double factor, Span<double> result)
    {
        if (j >= curveCount)
        {
            result[j - curveCount] -= factor;
            return;
        }
        for (int i = 0; i < rows.Count; i++)
            result[i] += factor * rows[i][j];
    }

    private void Transform(int j)
    {
        Span<double> entering = reach.AsSpan(0, rows.Count);
        entering.Clear();
        AddColumn(j, 1, entering);
        inverse.Multiply(entering, transformed);
    }

    private void Enter(int j, int position)
    {
        isBasic[j] = true;
        if (basis[position] == j)
            return;
        Transform(j);
        inverse.Replace(position, transformed);
        if (j >= curveCount)
            inverse.MarkSlack(j - curveCount, position);
        basis[position] = j;
        updates++;
    }

    /// <summary>Inverts the basis afresh with partial pivoting, or falls back to the slacks alone.</summary>
    private void Rebuild(bool keepBasis)
    {
        int[] basicCurves = keepBasis ? [.. basis.Where(j => j < curveCount && isBasic[j])] : [];
        bool[] tight = [.. Enumerable.Range(curveCount, rows.Count).Select(slack => !isBasic[slack])];
        int[] slackPlaces = place[curveCount..Count];
        Array.Clear(isBasic);
        inverse.Reset();
        for (int row = 0; row < rows.Count; row++)
            (basis[row], isBasic[curveCount + row], place[curveCount + row]) = (
                curveCount + row,
                true,
                start[curveCount + row]
            );
        foreach (int j in basicCurves)
        {
            Transform(j);
            int row = Enumerable.Range(0, rows.Count).MaxBy(i => tight[i] ? Math.Abs(transformed[i]) : 0);
            if (!tight[row] || !(Math.Abs(transformed[row]) > SmallestPivot))
                continue;
            (tight[row], isBasic[curveCount + row], place[curveCount + row]) = (false, false, slackPlaces[row]);
            Enter(j, row);
        }
        Array.Fill(rests, Rest.Unknown);
        if (!keepBasis)
            Array.Clear(values);
        updates = 0;
    }

    private SeparableOptimum Totals()
    {
        double gain = 0,
            loss = 0,
            unclaimed = 0;
        for (int j = 0; j < Count; j++)
        {
            if (!isBasic[j] && rests[j].SlopeAbove <= prices[j] && rests[j].SlopeBelow >= prices[j])
            {
                (gain, loss) = (gain + rests[j].Gain, loss + rests[j].Loss);
                continue;
            }
            ref Corner corner = ref corners[place[j]];
            double along = values[j] - corner.At;
            gain += corner.Gain + (corner.GainSlope * along);
            loss += corner.Loss + (corner.LossSlope * along);
            // What the variable could still earn at its price, which the tolerance lets it forgo.
            for (int k = place[j]; k < start[j + 1] - 1 && Slope(k) > prices[j]; k++)
                unclaimed += (Slope(k) - prices[j]) * (corners[k + 1].At - corners[k].At);
            for (int k = isBasic[j] ? place[j] : place[j] - 1; k >= start[j] && Slope(k) < prices[j]; k--)
                unclaimed += (prices[j] - Slope(k)) * (corners[k + 1].At - corners[k].At);
        }
        return new SeparableOptimum(gain, loss, gain - (weight * loss) + unclaimed);
    }

    private void Reserve(int moreRows)
    {
        int count = Count + moreRows;
        Array.Resize(ref corners, start[Count] + (2 * moreRows));
        Array.Resize(ref start, count + 1);
        Array.Resize(ref place, count);
        Array.Resize(ref isBasic, count);
        Array.Resize(ref rests, count);
        Array.Resize(ref values, count);
        Array.Resize(ref prices, count);
        Array.Resize(ref pivotRow, count);
        Array.Resize(ref reach, count);
        (column, transformed) = (new double[count - curveCount], new double[count - curveCount]);
    }

    /// <summary>
    /// A copy of what matters about the corner on which a non-basic variable rests. Scanning these stays in cache;
    /// scanning the curves does not.
    /// </summary>
    private readonly record struct Rest(double SlopeBelow, double SlopeAbove, double Gain, double Loss)
    {
        public static Rest Unknown => new(double.NaN, double.NaN, 0, 0);
    }
}
