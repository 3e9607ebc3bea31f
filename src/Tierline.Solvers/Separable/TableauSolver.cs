using System.Runtime.InteropServices;

namespace Tierline.Solvers.Separable;

/// <summary>
/// A dual simplex method that maximises the sum of a few <see cref="BentCurve"/>s under dense rows that come and go.
/// It is the <see cref="SeparableSolver"/>'s method for programs with about as many rows as variables, where a whole
/// tableau is cheaper than an inverse. Not thread-safe.
/// </summary>
internal sealed class TableauSolver
{
    private const double PrimalTolerance = SeparableSolver.PrimalTolerance;

    private const int PivotsBetweenRebuilds = 500;

    private readonly TableauVariable[] variables;
    private readonly List<TableauVariable> rows = [];
    private readonly Tableau tableau;
    private readonly ColumnPrices prices;
    private readonly double priceTolerance;

    /// <summary>By variable.</summary>
    private readonly double[] values;
    private readonly double[] charges;

    /// <summary>By column.</summary>
    private readonly double[] corrections;

    private int pivots;

    /// <summary>Starts with no rows. A slope within <paramref name="priceTolerance"/> of a price equals it.</summary>
    public TableauSolver(int variableCount, double priceTolerance)
    {
        this.priceTolerance = priceTolerance;
        variables = [.. Enumerable.Range(0, variableCount).Select(_ => new TableauVariable())];
        tableau = new Tableau(variables);
        prices = new ColumnPrices(tableau.Width);
        values = new double[variableCount];
        charges = new double[variableCount];
        corrections = new double[tableau.Width];
    }

    /// <summary>The variables at the last optimum.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>
    /// After a solve that found no optimum: multipliers of the rows, signed as duals, under which they seemed to
    /// contradict the curves' ends. It proves nothing until the caller has checked it.
    /// </summary>
    public double[]? Ray { get; private set; }

    private ReadOnlySpan<TableauVariable> Rows => CollectionsMarshal.AsSpan(rows);

    public bool IsTight(int row) => !rows[row].IsBasic;

    /// <summary>The gain per unit rise of a row's active bound.</summary>
    public double Dual(int row) => IsTight(row) ? -prices[rows[row].Column] : 0;

    public void SetCurve(int variable, BentCurve curve) => variables[variable].Curve = curve;

    /// <summary>Adds a row, which takes the next number and needs bounds. The array is kept.</summary>
    public void AddRow(double[] coefficients)
    {
        rows.Add(new TableauVariable { Coefficients = coefficients });
        tableau.Add(rows[^1]);
    }

    /// <summary>Both must be finite.</summary>
    public void SetBounds(int row, double lower, double upper) => rows[row].Curve = BentCurve.Straight(lower, upper, 0);

    /// <summary>Removes a row, whose number the last one takes.</summary>
    public void RemoveRow(int row)
    {
        TableauVariable activity = rows[row];
        if (!activity.IsBasic)
        {
            TableauVariable leaving = tableau.Basics.ToArray().MaxBy(basic => Math.Abs(basic.Rates![activity.Column]))!;
            tableau.Pivot(activity, leaving, leaving.Value);
        }
        tableau.Remove(activity);
        rows[row] = rows[^1];
        rows.RemoveAt(rows.Count - 1);
    }

    /// <summary>
    /// Finds the optimum, checked against freshly computed activities and prices. False if the rows look infeasible or
    /// that check fails even from a cold start; this method proves no infeasibility.
    /// </summary>
    public bool Solve()
    {
        Ray = null;
        if (pivots > PivotsBetweenRebuilds)
            Rebuild(keepBasis: true);
        return Optimise() || Retry(keepBasis: true) || Retry(keepBasis: false);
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
            TableauVariable? leaving = WorstBasic();
            if (leaving is null)
                return true;
            for (; leaving is not null; leaving = WorstBasic())
            {
                if (stepsLeft-- == 0 || !Step(leaving))
                    return false;
            }
        }
        return false;
    }

    /// <summary>
    /// Recomputes the prices, and lets every resting variable respond. False if the tableau no longer reproduces the
    /// basic slopes.
    /// </summary>
    private bool RefreshPrices()
    {
        prices.Recompute(tableau);
        Array.Clear(charges);
        double largestDual = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            double dual = Dual(row);
            if (dual == 0)
                continue;
            DenseVector.AddScaled(charges, dual, rows[row].Coefficients);
            largestDual = double.MaxNative(largestDual, Math.Abs(dual));
        }

        double tolerance = Math.Max(priceTolerance, SeparableSolver.PriceRounding * largestDual);
        for (int j = 0; j < variables.Length; j++)
        {
            double price = variables[j].IsBasic ? variables[j].Slope : prices[variables[j].Column];
            if (!(Math.Abs(charges[j] - price) <= tolerance))
                return false;
        }
        foreach (TableauVariable variable in tableau.Resting)
        {
            variable.Respond(prices[variable.Column], tolerance);
            prices.NoteCorner(variable);
        }
        return true;
    }

    /// <summary>Recomputes the basic values. False if the tableau no longer reproduces the rows.</summary>
    private bool RefreshValues()
    {
        const int mostRefinements = 3;
        for (int pass = 0; pass < mostRefinements; pass++)
        {
            for (int j = 0; j < variables.Length; j++)
                values[j] = variables[j].Value;
            Array.Clear(corrections);
            bool isExact = true;
            foreach (TableauVariable row in Rows)
            {
                double residual = row.Value - DenseVector.Dot(row.Coefficients, values);
                if (row.IsBasic)
                {
                    row.Value -= residual;
                    continue;
                }
                corrections[row.Column] = residual;
                isExact &= Math.Abs(residual) <= PrimalTolerance;
            }
            if (isExact)
                return true;
            foreach (TableauVariable basic in tableau.Basics)
                basic.Value += DenseVector.Dot(basic.Rates, corrections);
            if (WorstBasic() is not null)
                return true;
        }
        return false;
    }

    /// <summary>The one furthest outside its segment, by the steepest edge.</summary>
    private TableauVariable? WorstBasic()
    {
        TableauVariable? worst = null;
        double worstScore = 0;
        foreach (TableauVariable basic in tableau.Basics)
        {
            double excess = basic.Excess;
            if (Math.Abs(excess) <= PrimalTolerance)
                continue;
            double score = excess * excess / (1 + DenseVector.Dot(basic.Rates, basic.Rates));
            if (!(score <= worstScore))
            {
                worst = basic;
                worstScore = score;
            }
        }
        return worst;
    }

    /// <summary>Moves the prices until the variables that respond have taken up one basic variable's excess.</summary>
    private bool Step(TableauVariable leaving)
    {
        if (double.IsNaN(leaving.Excess))
            return false;
        int direction = Math.Sign(leaving.Excess);
        double end = direction > 0 ? leaving.High : leaving.Low;
        double nextSlope = direction > 0 ? leaving.Curve.SlopeAbove(end) : leaving.Curve.SlopeBelow(end);
        double stepPastKink = direction * (leaving.Slope - nextSlope);

        prices.StartStep(leaving.Rates!, direction);
        while (prices.NextResponder(stepPastKink) is (int column, double step, double rate))
        {
            TableauVariable responder = tableau.Resting[column];
            double corner = responder.Curve.NextCorner(responder.Value, isRising: rate > 0);
            double remaining = (direction * (leaving.Value - end)) - (rate * (corner - responder.Value));
            if (remaining > PrimalTolerance / 2)
            {
                tableau.Move(responder, corner);
                prices.Continue(responder);
                continue;
            }
            prices.EndStep(step);
            responder.TakeSegment(isFirst: Math.Min(corner, responder.Value) < responder.Curve.Kink);
            tableau.Pivot(responder, leaving, end);
            prices.NoteLeaver(leaving, leaving.Slope - (direction * step));
            pivots++;
            return true;
        }

        if (double.IsFinite(stepPastKink))
        {
            prices.EndStep(stepPastKink);
            leaving.TakeSegment(isFirst: direction < 0);
            return true;
        }
        double Multiplier(TableauVariable row) => row.IsBasic ? 0 : -direction * leaving.Rates![row.Column];
        Ray = [.. rows.Select(row => row == leaving ? direction : Multiplier(row))];
        return false;
    }

    /// <summary>Builds the tableau afresh with partial pivoting, or falls back to the rows' activities alone.</summary>
    private void Rebuild(bool keepBasis)
    {
        TableauVariable[] basicVariables = keepBasis ? Array.FindAll(variables, variable => variable.IsBasic) : [];
        List<(TableauVariable Row, double Bound)> tight =
        [
            .. rows.Where(row => !row.IsBasic).Select(row => (row, row.Value)),
        ];
        tableau.Clear();
        foreach (TableauVariable variable in variables)
            variable.Value = double.IsFinite(variable.Value) ? variable.Value : 0;
        foreach (TableauVariable row in rows)
        {
            tableau.Add(row);
            row.Value = 0;
        }

        foreach (TableauVariable variable in basicVariables)
        {
            double PivotSize(TableauVariable row) => Math.Abs(row.Rates![variable.Column]);
            (TableauVariable Row, double Bound) best = tight.MaxBy(held => PivotSize(held.Row));
            if (!(PivotSize(best.Row) > Responders.SmallestPivot))
                continue;
            tight.Remove(best);
            tableau.Pivot(variable, best.Row, best.Row.Value);
            best.Row.Value = best.Bound;
        }
        pivots = 0;
    }
}
