namespace Tierline.Solvers.Separable;

/// <summary>
/// The explicit inverse of a small simplex basis that can gain and lose constraints. It is kept by columns, one for
/// each constraint. That of a constraint whose slack is basic is minus a unit vector, and is not stored or worked on.
/// </summary>
internal sealed class BasisInverse
{
    private const int FirstCapacity = 8;

    /// <summary>Rounding can take a sum of squares that is kept up to date below zero.</summary>
    private const double SmallestSquare = 1e-8;

    /// <summary>A new constraint with entries in a smaller share of the positions is read one by one.</summary>
    private const double SparseShare = 0.1;

    /// <summary>
    /// By constraint. Each is zero beyond the size, so that the kernels may run over a padded length.
    /// </summary>
    private double[][] columns = [];

    /// <summary>By constraint, the position of its slack, or null if it is tight.</summary>
    private int?[] slackPositions = [];

    /// <summary>By position, the sum of squares over the stored columns. It only guides the choice of pivots.</summary>
    private double[] squares = [];

    public int Size { get; private set; }

    /// <summary>The length of the spans that results by position are written to.</summary>
    public int PaddedSize => DenseVector.Padded(Size);

    public int Capacity => columns.Length;

    public int? PositionOfSlack(int row) => slackPositions[row];

    /// <summary>Returns to the basis of slacks alone, each at its own constraint's position.</summary>
    public void Reset()
    {
        for (int row = 0; row < Size; row++)
            slackPositions[row] = row;
        Array.Clear(squares);
    }

    /// <summary>
    /// Adds a constraint with these coefficients on the basic variables, and its slack at a new position.
    /// </summary>
    public void Grow(ReadOnlySpan<double> coefficients)
    {
        if (Size == Capacity)
            Reserve();
        RowCoefficients byPosition = RowCoefficients.Compact(coefficients[..Size], SparseShare);
        for (int row = 0; row < Size; row++)
        {
            if (slackPositions[row] is not null)
                continue;
            double entry = byPosition.Dot(columns[row]);
            columns[row][Size] = entry;
            squares[Size] += entry * entry;
        }
        slackPositions[Size] = Size;
        Size++;
    }

    /// <summary>
    /// Removes a constraint and its basic slack. The last constraint and the last position take their places.
    /// </summary>
    public void Shrink(int row)
    {
        int position = slackPositions[row]!.Value;
        int last = --Size;
        (columns[row], columns[last]) = (columns[last], columns[row]);
        slackPositions[row] = slackPositions[last];
        squares[position] = squares[last];
        squares[last] = 0;
        for (int other = 0; other < Size; other++)
        {
            if (slackPositions[other] == last)
            {
                slackPositions[other] = position;
            }
            else if (slackPositions[other] is null)
            {
                columns[other][position] = columns[other][last];
                columns[other][last] = 0;
            }
        }
    }

    /// <summary>By constraint, the inverse's row for a position.</summary>
    public void Row(int position, Span<double> result)
    {
        for (int row = 0; row < Size; row++)
        {
            if (slackPositions[row] is { } own)
                result[row] = own == position ? -1 : 0;
            else
                result[row] = columns[row][position];
        }
    }

    /// <summary>About the squared length of that row.</summary>
    public double SquaredLength(int position, bool isSlack) =>
        Math.Max(SmallestSquare, squares[position]) + (isSlack ? 1 : 0);

    /// <summary>From a vector by constraint to one by position.</summary>
    public void Multiply(ReadOnlySpan<double> byRow, Span<double> byPosition)
    {
        Span<double> result = byPosition[..PaddedSize];
        result.Clear();
        for (int row = 0; row < Size; row++)
        {
            if (slackPositions[row] is { } position)
                result[position] -= byRow[row];
            else if (byRow[row] != 0)
                DenseVector.AddScaled(result, byRow[row], columns[row]);
        }
    }

    /// <summary>From a vector by position, which must be zero at the slacks, to one by constraint.</summary>
    public void MultiplyTransposed(ReadOnlySpan<double> byPosition, Span<double> byRow)
    {
        for (int row = 0; row < Size; row++)
            byRow[row] = slackPositions[row] is null ? DenseVector.Dot(columns[row].AsSpan(0, Size), byPosition) : 0;
    }

    /// <summary>
    /// Puts in, at a position, the variable whose column times this inverse is <paramref name="transformed"/>. If that
    /// is a slack, <paramref name="enteringSlack"/> is its constraint.
    /// </summary>
    public void Replace(int position, ReadOnlySpan<double> transformed, int? enteringSlack)
    {
        double squareAtPosition = 0;
        for (int row = 0; row < Size; row++)
        {
            if (slackPositions[row] == position)
                Tighten(row, position);
            if (row == enteringSlack)
                Loosen(row, position);
            if (slackPositions[row] is not null || columns[row][position] == 0)
                continue;
            double entry = columns[row][position] / transformed[position];
            DenseVector.AddScaledWithSquares(columns[row].AsSpan(0, PaddedSize), -entry, transformed, squares);
            columns[row][position] = entry;
            squareAtPosition += entry * entry;
        }
        squares[position] = squareAtPosition;
    }

    private void Loosen(int row, int position)
    {
        slackPositions[row] = position;
        for (int other = 0; other < Size; other++)
            squares[other] -= columns[row][other] * columns[row][other];
    }

    private void Tighten(int row, int position)
    {
        slackPositions[row] = null;
        Array.Clear(columns[row]);
        columns[row][position] = -1;
    }

    private void Reserve()
    {
        int capacity = DenseVector.Padded(Math.Max(FirstCapacity, Capacity + (Capacity / 2)));
        Array.Resize(ref columns, capacity);
        Array.Resize(ref slackPositions, capacity);
        Array.Resize(ref squares, capacity);
        for (int row = 0; row < capacity; row++)
            Array.Resize(ref columns[row], capacity);
    }
}
