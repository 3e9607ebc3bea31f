using System.Runtime.InteropServices;

namespace Tierline.Solvers.Separable;

/// <summary>
/// Each basic variable as a linear function of those that rest. As many rest as there are variables, however many
/// rows there are, so a pivot is one pass over short, dense rows.
/// </summary>
internal sealed class Tableau
{
    private readonly TableauVariable[] variables;
    private readonly TableauVariable[] resting;
    private readonly List<TableauVariable> basics = [];
    private readonly Stack<double[]> spareRates = [];

    /// <summary>Starts with no rows.</summary>
    public Tableau(TableauVariable[] variables)
    {
        this.variables = variables;
        resting = new TableauVariable[variables.Length];
        Width = DenseVector.Padded(variables.Length);
        Clear();
    }

    /// <summary>The length of anything by column.</summary>
    public int Width { get; }

    /// <summary>By column.</summary>
    public ReadOnlySpan<TableauVariable> Resting => resting;

    public ReadOnlySpan<TableauVariable> Basics => CollectionsMarshal.AsSpan(basics);

    /// <summary>Drops every row.</summary>
    public void Clear()
    {
        while (basics.Count > 0)
            Remove(basics[^1]);
        variables.CopyTo(resting, 0);
        for (int column = 0; column < variables.Length; column++)
            variables[column].Column = column;
    }

    /// <summary>Adds a row's activity as a basic variable.</summary>
    public void Add(TableauVariable row)
    {
        double[] rates = spareRates.TryPop(out double[]? spare) ? spare : new double[Width];
        Array.Clear(rates);
        for (int j = 0; j < variables.Length; j++)
        {
            if (variables[j].Rates is not { } ofVariable)
                rates[variables[j].Column] += row.Coefficients[j];
            else if (row.Coefficients[j] != 0)
                DenseVector.AddScaled(rates, row.Coefficients[j], ofVariable);
        }
        row.Rates = rates;
        basics.Add(row);
    }

    public void Remove(TableauVariable basic)
    {
        spareRates.Push(basic.Rates!);
        basic.Rates = null;
        basics[PositionOf(basic)] = basics[^1];
        basics.RemoveAt(basics.Count - 1);
    }

    /// <summary>Moves a resting variable, and the basic ones with it.</summary>
    public void Move(TableauVariable variable, double value)
    {
        double change = value - variable.Value;
        variable.Value = value;
        foreach (TableauVariable basic in Basics)
            basic.Value += change * basic.Rates![variable.Column];
    }

    /// <summary>Moves a resting variable until a basic one has a value, and exchanges the two.</summary>
    public void Pivot(TableauVariable entering, TableauVariable leaving, double restingValue)
    {
        int column = entering.Column;
        double[] rates = leaving.Rates!;
        double inverse = 1 / rates[column];
        double change = (restingValue - leaving.Value) * inverse;
        rates[column] = -1;
        DenseVector.Scale(rates, -inverse);

        foreach (TableauVariable basic in Basics)
        {
            double[] own = basic.Rates!;
            double rate = own[column];
            if (rate == 0 || basic == leaving)
                continue;
            basic.Value += rate * change;
            DenseVector.AddScaled(own, rate, rates);
            own[column] = rate * inverse;
        }

        basics[PositionOf(leaving)] = entering;
        entering.Value += change;
        entering.Rates = rates;
        resting[column] = leaving;
        leaving.Value = restingValue;
        leaving.Rates = null;
        leaving.Column = column;
    }

    private int PositionOf(TableauVariable basic)
    {
        int position = basics.Count - 1;
        while (basics[position] != basic)
            position--;
        return position;
    }
}
