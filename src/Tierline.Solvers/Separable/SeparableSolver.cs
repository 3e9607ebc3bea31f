using System.Runtime.InteropServices;

namespace Tierline.Solvers.Separable;

/// <summary>The totals at an optimum.</summary>
/// <param name="Gain">The sum over the curves.</param>
/// <param name="Loss">The same, before its weight.</param>
/// <param name="Bound">The dual bound on gain - weight x loss that certifies it.</param>
/// <param name="GrossGain">The sum of the gains' sizes, of which rounding errors are a share.</param>
internal readonly record struct SeparableOptimum(double Gain, double Loss, double Bound, double GrossGain);

/// <summary>
/// A dual simplex method that maximises the sum of gain - weight x loss over many piecewise-linear curves, under a few
/// two-sided rows. A curve is one variable however many corners it has, and one step may pass any number of them.
/// Since every variable is bounded, any basis can be made dual feasible, so every solve is warm. Not thread-safe.
/// </summary>
/// <remarks>Row i is a_i x - r_i = 0, where the slack r_i has a flat curve between the row's bounds.</remarks>
internal sealed class SeparableSolver
{
    /// <summary>How far a variable may lie outside its segment.</summary>
    public const double PrimalTolerance = 1e-9;

    /// <summary>The rounding error of a price, as a share of the largest dual.</summary>
    public const double PriceRounding = 1e-13;

    private const int FewestUpdatesBetweenRebuilds = 500;

    /// <summary>A rebuild costs about an update for each row, so it waits for this many.</summary>
    private const int UpdatesPerRow = 10;

    private readonly CurveTable curves;
    private readonly int curveCount;
    private readonly double priceTolerance;
    private readonly List<RowCoefficients> rows = [];
    private readonly List<int> basis = [];
    private readonly BasisInverse inverse = new();

    /// <summary>By variable.</summary>
    private double[] prices;
    private double[] rates;

    /// <summary>By row: what the moves of the present step have done to the rows.</summary>
    private double[] residuals = [];

    /// <summary>By row, and by position in the basis.</summary>
    private double[] column = [];
    private double[] transformed = [];

    private int updates;

    /// <summary>Starts with no rows. A slope within <paramref name="priceTolerance"/> of a price equals it.</summary>
    public SeparableSolver(IReadOnlyList<IReadOnlyList<Corner>> curves, double priceTolerance)
    {
        this.curves = new CurveTable(curves);
        this.priceTolerance = priceTolerance;
        curveCount = curves.Count;
        prices = new double[curveCount];
        rates = new double[curveCount];
    }

    /// <summary>Once it is requested, the next pivot throws, and the solver is of no more use.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>The curves' variables at the last optimum.</summary>
    public ReadOnlySpan<double> Values => curves.Values.AsSpan(0, curveCount);

    /// <summary>The gain per unit rise of a row's active bound.</summary>
    public double Dual(int row) => IsTight(row) ? -prices[curveCount + row] : 0;

    public bool IsTight(int row) => !curves.IsBasic[curveCount + row];

    /// <summary>What the rows charge for a unit of a variable.</summary>
    public double Price(int variable) => prices[variable];

    /// <summary>The gain per unit rise of the end on which a variable with one slope rests.</summary>
    public double ReducedGain(int variable) =>
        curves.IsBasic[variable] ? 0 : curves.Slope(curves.FirstCorner(variable)) - prices[variable];

    /// <summary>Replaces a curve by one with as many corners.</summary>
    public void SetCurve(int variable, params ReadOnlySpan<Corner> corners) => curves.Replace(variable, corners);

    /// <summary>Has a variable that is not basic start from another of its corners, counted from 0.</summary>
    public void RestOn(int variable, int corner)
    {
        if (!curves.IsBasic[variable])
            curves.Rest(variable, curves.FirstCorner(variable) + corner);
    }

    /// <summary>Adds a row with finite bounds, which takes the next number.</summary>
    public void AddRow(RowCoefficients coefficients, double lower, double upper)
    {
        curves.AddSlack();
        if (prices.Length < curves.Count || column.Length <= DenseVector.Padded(rows.Count + 1))
            Reserve();
        for (int position = 0; position < basis.Count; position++)
            column[position] = basis[position] < curveCount ? coefficients[basis[position]] : 0;
        inverse.Grow(column);
        basis.Add(curveCount + rows.Count);
        rows.Add(coefficients);
        SetBounds(rows.Count - 1, lower, upper);
    }

    public void SetBounds(int row, double lower, double upper) =>
        curves.Replace(curveCount + row, [new Corner(lower, 0, 0), new Corner(upper, 0, 0)]);

    /// <summary>Removes a row, whose number the last one takes.</summary>
    public void RemoveRow(int row)
    {
        int slack = curveCount + row;
        if (IsTight(row))
            Loosen(row, heir: null);
        int position = inverse.PositionOfSlack(row)!.Value;
        inverse.Shrink(row);
        basis[position] = basis[^1];
        basis.RemoveAt(basis.Count - 1);

        int last = rows.Count - 1;
        int positionOfLast = basis.IndexOf(curveCount + last);
        if (positionOfLast >= 0)
            basis[positionOfLast] = slack;
        rows[row] = rows[last];
        rows.RemoveAt(last);
        curves.RemoveSlack(slack);
    }

    /// <summary>Gives a row other coefficients. If they are similar, the next solve has little to do.</summary>
    public void ReplaceRow(int row, RowCoefficients coefficients, double lower, double upper)
    {
        AddRow(coefficients, lower, upper);
        if (IsTight(row))
            Loosen(row, heir: basis.Count - 1);
        RemoveRow(row);
    }

    /// <summary>
    /// The optimum, checked against freshly computed activities and prices. Null if the rows look infeasible or that
    /// check fails even from a cold start; this method proves no infeasibility.
    /// </summary>
    public SeparableOptimum? Solve(double lossWeight = 0)
    {
        curves.SetLossWeight(lossWeight);
        if (updates > Math.Max(FewestUpdatesBetweenRebuilds, UpdatesPerRow * rows.Count))
            Rebuild(keepBasis: true);
        bool isSolved = Optimise() || Retry(keepBasis: true) || Retry(keepBasis: false);
        return isSolved ? curves.Totals(prices) : null;
    }

    private bool Retry(bool keepBasis)
    {
        Rebuild(keepBasis);
        return Optimise();
    }

    private bool Optimise()
    {
        const int mostRefreshes = 4;
        int stepsLeft = 200 + (50 * rows.Count);
        for (int refresh = 0; refresh < mostRefreshes; refresh++)
        {
            if (!RefreshPrices() || !RefreshValues())
                return false;
            if (WorstPosition() is null)
                return true;
            while (WorstPosition() is { } leaving)
            {
                if (stepsLeft-- == 0 || !Step(leaving))
                    return false;
            }
        }
        return false;
    }

    /// <summary>
    /// Recomputes the prices from the basis, and lets every resting variable respond. False if the inverse no longer
    /// reproduces the basic slopes.
    /// </summary>
    private bool RefreshPrices()
    {
        Span<double> duals = transformed.AsSpan(0, rows.Count);
        for (int position = 0; position < basis.Count; position++)
            column[position] = curves.Slope(curves.Place[basis[position]]);
        inverse.MultiplyTransposed(column, duals);
        CombineRows(duals, 1, prices);

        double tolerance = Math.Max(priceTolerance, PriceRounding * DenseVector.Largest(duals));
        foreach (int j in basis)
        {
            if (!(Math.Abs(prices[j] - curves.Slope(curves.Place[j])) <= tolerance))
                return false;
        }
        ReadOnlySpan<double> above = curves.SlopeAbove.AsSpan(0, curves.Count);
        ReadOnlySpan<double> below = curves.SlopeBelow;
        for (int j = 0; j < above.Length; j++)
        {
            if (!(above[j] <= prices[j] + tolerance && below[j] >= prices[j] - tolerance))
                curves.Respond(j, prices[j], tolerance);
        }
        return true;
    }

    /// <summary>Recomputes the basic values. False if the inverse no longer reproduces the rows.</summary>
    private bool RefreshValues()
    {
        const int mostRefinements = 3;
        for (int pass = 0; pass < mostRefinements; pass++)
        {
            for (int i = 0; i < rows.Count; i++)
                residuals[i] = rows[i].Dot(curves.Values) - curves.Values[curveCount + i];
            if (DenseVector.Largest(residuals.AsSpan(0, rows.Count)) <= PrimalTolerance)
                return true;
            CancelResiduals();
            if (WorstPosition() is not null)
                return true;
        }
        return false;
    }

    private void CancelResiduals()
    {
        inverse.Multiply(residuals, transformed);
        for (int position = 0; position < basis.Count; position++)
            curves.Values[basis[position]] -= transformed[position];
    }

    private void CombineRows(ReadOnlySpan<double> multipliers, double sign, double[] result)
    {
        result.AsSpan(0, curveCount).Clear();
        for (int i = 0; i < rows.Count; i++)
        {
            result[curveCount + i] = -sign * multipliers[i];
            if (multipliers[i] != 0)
                rows[i].AddTo(result, sign * multipliers[i]);
        }
    }

    /// <summary>The basic variable furthest outside its segment, by dual steepest edge.</summary>
    private int? WorstPosition()
    {
        int? worst = null;
        double worstScore = 0;
        for (int position = 0; position < basis.Count; position++)
        {
            double excess = curves.Excess(basis[position]);
            if (Math.Abs(excess) <= PrimalTolerance)
                continue;
            double score = excess * excess / inverse.SquaredLength(position, isSlack: basis[position] >= curveCount);
            if (!(score <= worstScore))
            {
                worst = position;
                worstScore = score;
            }
        }
        return worst;
    }

    /// <summary>Moves the prices until the variables that respond have taken up one basic variable's excess.</summary>
    private bool Step(int position)
    {
        int leaving = basis[position];
        int segmentLeft = curves.Place[leaving];
        double excess = curves.Excess(leaving);
        if (double.IsNaN(excess))
            return false;
        double direction = Math.Sign(excess);
        double remaining = Math.Abs(excess);
        inverse.Row(position, column);
        CombineRows(column, direction, rates);
        residuals.AsSpan(0, rows.Count).Clear();
        MoveTo(leaving, excess > 0 ? segmentLeft + 1 : segmentLeft);

        Responders responders = Responders.OfThread;
        responders.Start(curves, prices, rates.AsSpan(0, curves.Count), remaining);
        while (responders.TryNext(out int j, out double step))
        {
            int segment = Responders.NextSegment(curves, j, rates[j]);
            remaining -= Math.Abs(rates[j]) * curves.Length(segment);
            if (remaining <= PrimalTolerance / 2)
            {
                DenseVector.AddScaled(prices.AsSpan(0, curves.Count), -step, rates);
                Enter(j, segment, position);
                CancelResiduals();
                return true;
            }
            MoveTo(j, rates[j] > 0 ? segment + 1 : segment);
            responders.Continue(curves, j, prices[j], rates[j], step);
        }

        Enter(leaving, segmentLeft, position);
        return false;
    }

    /// <summary>Rests a variable on a corner, and notes what that does to the rows.</summary>
    private void MoveTo(int j, int corner)
    {
        double change = curves.At(corner) - curves.Values[j];
        if (change != 0)
            AddColumn(j, change, residuals);
        curves.Rest(j, corner);
    }

    private void AddColumn(int j, double factor, Span<double> result)
    {
        if (j >= curveCount)
        {
            result[j - curveCount] -= factor;
            return;
        }
        ReadOnlySpan<RowCoefficients> all = CollectionsMarshal.AsSpan(rows);
        for (int i = 0; i < all.Length; i++)
            result[i] += factor * all[i][j];
    }

    private void Transform(int j)
    {
        column.AsSpan(0, rows.Count).Clear();
        AddColumn(j, 1, column);
        inverse.Multiply(column, transformed);
    }

    private void Enter(int j, int segment, int position)
    {
        Cancellation.ThrowIfCancellationRequested();
        curves.MakeBasic(j);
        curves.Place[j] = segment;
        if (basis[position] == j)
            return;
        Transform(j);
        inverse.Replace(position, transformed, enteringSlack: j >= curveCount ? j - curveCount : null);
        basis[position] = j;
        updates++;
    }

    /// <summary>
    /// Makes a tight row's slack basic, in place of the heir if that is safe, or else of the best pivot.
    /// </summary>
    private void Loosen(int row, int? heir)
    {
        const double safeShare = 1e-3;
        int slack = curveCount + row;
        Transform(slack);
        int best = Enumerable.Range(0, basis.Count).MaxBy(position => Math.Abs(transformed[position]));
        if (heir is { } wanted && Math.Abs(transformed[wanted]) >= safeShare * Math.Abs(transformed[best]))
            best = wanted;
        curves.RestNearby(basis[best]);
        Enter(slack, curves.FirstCorner(slack), best);
    }

    /// <summary>Inverts the basis afresh with partial pivoting, or falls back to the slacks alone.</summary>
    private void Rebuild(bool keepBasis)
    {
        (int Variable, int Segment)[] basicCurves =
        [
            .. basis.Where(j => j < curveCount).Select(j => (j, curves.Place[j])),
        ];
        bool[] isTight = [.. Enumerable.Range(0, rows.Count).Select(IsTight)];
        int[] slackCorners = curves.Place[curveCount..curves.Count];
        foreach ((int j, _) in basicCurves)
            curves.RestNearby(j);
        inverse.Reset();
        for (int row = 0; row < rows.Count; row++)
        {
            basis[row] = curveCount + row;
            Enter(basis[row], curves.FirstCorner(basis[row]), row);
            curves.Values[basis[row]] = 0;
        }

        foreach ((int j, int segment) in keepBasis ? basicCurves : [])
        {
            Transform(j);
            int row = Enumerable.Range(0, rows.Count).MaxBy(i => isTight[i] ? Math.Abs(transformed[i]) : 0);
            if (!isTight[row] || !(Math.Abs(transformed[row]) > Responders.SmallestPivot))
                continue;
            isTight[row] = false;
            curves.Rest(curveCount + row, slackCorners[row]);
            Enter(j, segment, row);
        }
        updates = 0;
    }

    private void Reserve()
    {
        int capacity = curves.Values.Length;
        Array.Resize(ref prices, capacity);
        rates = new double[capacity];
        int rowCapacity = DenseVector.Padded(2 * (rows.Count + 4));
        residuals = new double[rowCapacity];
        column = new double[rowCapacity];
        transformed = new double[rowCapacity];
    }
}
