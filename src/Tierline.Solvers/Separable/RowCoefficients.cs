namespace Tierline.Solvers.Separable;

/// <summary>
/// A row's coefficients: a dense run of variables, or a few scattered ones. They are kept, not copied.
/// </summary>
internal readonly struct RowCoefficients
{
    private readonly int first;
    private readonly double[] values;
    private readonly int[]? variables;

    /// <summary>On consecutive variables, from <paramref name="first"/> on.</summary>
    public RowCoefficients(double[] values, int first = 0)
    {
        this.values = values;
        this.first = first;
    }

    /// <summary>On these variables, which must differ.</summary>
    public RowCoefficients(double[] values, int[] variables)
    {
        this.values = values;
        this.variables = variables;
    }

    /// <summary>A copy, which is scattered if fewer than a share of the entries are not zero.</summary>
    public static RowCoefficients Compact(ReadOnlySpan<double> dense, double sparseShare)
    {
        int count = dense.Length - dense.Count(0.0);
        if (count >= sparseShare * dense.Length)
            return new RowCoefficients(dense.ToArray());
        var compact = new RowCoefficients(new double[count], new int[count]);
        int next = 0;
        for (int variable = 0; variable < dense.Length; variable++)
        {
            if (dense[variable] == 0)
                continue;
            compact.values[next] = dense[variable];
            compact.variables![next++] = variable;
        }
        return compact;
    }

    public double this[int variable]
    {
        get
        {
            int position = variables is null ? variable - first : Array.IndexOf(variables, variable);
            return (uint)position < (uint)values.Length ? values[position] : 0;
        }
    }

    public double Dot(ReadOnlySpan<double> point)
    {
        if (variables is null)
            return DenseVector.Dot(values, point[first..]);
        double sum = 0;
        for (int k = 0; k < values.Length; k++)
            sum += values[k] * point[variables[k]];
        return sum;
    }

    public void AddTo(Span<double> target, double factor)
    {
        if (variables is null)
        {
            DenseVector.AddScaled(target.Slice(first, values.Length), factor, values);
            return;
        }
        for (int k = 0; k < values.Length; k++)
            target[variables[k]] += factor * values[k];
    }
}
