namespace Tierline.Solvers.Separable;

/// <summary>The explicit inverse of a small, dense simplex basis that can grow by a row.</summary>
internal sealed class BasisInverse
{
    private readonly List<double[]> rows = [];
    private int capacity = 8;

    public int Size => rows.Count;

    public Span<double> this[int position] => rows[position].AsSpan(0, rows.Count);

    /// <summary>Returns to the basis of slacks alone, which is minus the identity.</summary>
    public void Reset()
    {
        for (int position = 0; position < Size; position++)
        {
            Array.Clear(rows[position]);
            rows[position][position] = -1;
        }
    }

    /// <summary>
    /// Adds a constraint with these coefficients on the basic variables, and its slack as a new basic variable.
    /// </summary>
    public void Grow(ReadOnlySpan<double> coefficients)
    {
        if (Size == capacity)
        {
            capacity += capacity / 2;
            for (int position = 0; position < Size; position++)
                rows[position] = [.. rows[position], .. new double[capacity - Size]];
        }
        double[] row = new double[capacity];
        for (int position = 0; position < Size; position++)
        {
            if (coefficients[position] != 0)
                DenseVector.AddScaled(row.AsSpan(0, Size), coefficients[position], rows[position]);
        }
        row[Size] = -1;
        rows.Add(row);
    }

    /// <summary>Removes a constraint and its basic slack. The last of each takes its place.</summary>
    public void Shrink(int position, int row)
    {
        int last = Size - 1;
        rows[position] = rows[last];
        rows.RemoveAt(last);
        foreach (double[] entries in rows)
        {
            entries[row] = entries[last];
            entries[last] = 0;
        }
    }

    public void Multiply(ReadOnlySpan<double> column, Span<double> result)
    {
        for (int position = 0; position < Size; position++)
            result[position] = DenseVector.Dot(this[position], column);
    }

    /// <summary>
    /// Puts in, at a position, the variable whose column times this inverse is <paramref name="transformed"/>.
    /// </summary>
    public void Replace(int position, ReadOnlySpan<double> transformed)
    {
        Span<double> pivotRow = this[position];
        foreach (ref double entry in pivotRow)
            entry /= transformed[position];
        for (int other = 0; other < Size; other++)
        {
            if (other != position && transformed[other] != 0)
                DenseVector.AddScaled(this[other], -transformed[other], pivotRow);
        }
    }

    /// <summary>
    /// Once a row's slack is basic, that row's column is known exactly; writing it keeps the inverse sparse.
    /// </summary>
    public void MarkSlack(int row, int position)
    {
        for (int other = 0; other < Size; other++)
            rows[other][row] = other == position ? -1 : 0;
    }
}
