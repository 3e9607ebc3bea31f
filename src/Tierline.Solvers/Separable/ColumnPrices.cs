using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Tierline.Solvers.Separable;

/// <summary>
/// What the basic variables of a <see cref="Tableau"/> charge for a unit of each resting one, and the ratio test of a
/// dual step, in which each price falls at its own rate.
/// </summary>
internal sealed class ColumnPrices(int width)
{
    /// <summary>Added to each distance between a price and a slope, so that the largest pivot wins a tie.</summary>
    private const double TieBreaker = 1e-13;

    private readonly double[] prices = new double[width];
    private readonly double[] slopesAbove = new double[width];
    private readonly double[] slopesBelow = new double[width];
    private readonly double[] rates = new double[width];

    /// <summary>The step at which each column would respond.</summary>
    private readonly double[] steps = new double[width];

    public double this[int column] => prices[column];

    public void Recompute(Tableau tableau)
    {
        Array.Clear(prices);
        foreach (TableauVariable basic in tableau.Basics)
        {
            if (basic.Slope != 0)
                DenseVector.AddScaled(prices, -basic.Slope, basic.Rates);
        }
    }

    /// <summary>Takes in the corner on which a variable now rests.</summary>
    public void NoteCorner(TableauVariable variable)
    {
        slopesAbove[variable.Column] = variable.Curve.SlopeAbove(variable.Value);
        slopesBelow[variable.Column] = variable.Curve.SlopeBelow(variable.Value);
    }

    public void NoteLeaver(TableauVariable variable, double price)
    {
        prices[variable.Column] = price;
        NoteCorner(variable);
    }

    /// <summary>For a basic variable with these rates that is too high, or with a direction of -1 too low.</summary>
    public void StartStep(double[] leavingRates, int direction)
    {
        leavingRates.CopyTo(rates, 0);
        DenseVector.Scale(rates, -direction);
        for (int group = 0; group < width / Lanes.Count; group++)
            FindSteps(group);
    }

    /// <summary>The column that responds first, if it does so before the step is this long.</summary>
    public (int Column, double Step, double Rate)? NextResponder(double longestStep)
    {
        double step = DenseVector.Smallest(steps);
        if (!(step < longestStep))
            return null;
        int column = steps.AsSpan().IndexOf(step);
        double slope = rates[column] > 0 ? slopesAbove[column] : slopesBelow[column];
        return (column, Math.Max(0, (prices[column] - slope) / rates[column]), rates[column]);
    }

    /// <summary>Takes in that a responder has moved to its next corner.</summary>
    public void Continue(TableauVariable responder)
    {
        NoteCorner(responder);
        FindSteps(responder.Column / Lanes.Count);
    }

    public void EndStep(double step) => DenseVector.AddScaled(prices, -step, rates);

    private static ref Lanes Wide(double[] byColumn, int group) =>
        ref MemoryMarshal.Cast<double, Lanes>(byColumn.AsSpan())[group];

    private void FindSteps(int group)
    {
        Lanes rate = Wide(rates, group);
        Lanes price = Wide(prices, group);
        Lanes distance = Vector256.ConditionalSelect(
            Vector256.GreaterThan(rate, Lanes.Zero),
            price - Wide(slopesAbove, group),
            Wide(slopesBelow, group) - price
        );
        Lanes size = Vector256.Abs(rate);
        Lanes step = (Vector256.MaxNative(distance, Lanes.Zero) + Vector256.Create(TieBreaker)) / size;
        Lanes canPivot = Vector256.GreaterThan(size, Vector256.Create(Responders.SmallestPivot));
        Wide(steps, group) = Vector256.ConditionalSelect(canPivot, step, Vector256.Create(double.PositiveInfinity));
    }
}
