namespace Tierline.Formats.Import.Matlab;

/// <summary>
/// A value of a case file: a matrix of numbers, row by row, or else text or a cell array, which have none.
/// </summary>
internal sealed record Matrix(int Rows, int Columns, double[] Values)
{
    public bool IsNumeric { get; init; } = true;

    /// <summary>The line of the file on which each row was written, if it was written out.</summary>
    public int[]? Lines { get; init; }

    public string[]? ColumnNames { get; init; }

    public bool IsScalar => Values.Length == 1;

    public double this[int row, int column] => Values[(row * Columns) + column];

    public static Matrix Scalar(double value) => new(1, 1, [value]);

    public static Matrix Opaque(int rows) => new(rows, 0, []) { IsNumeric = false };

    public Matrix Map(Func<double, double> function) =>
        new(Rows, Columns, Array.ConvertAll(Values, value => function(value)));

    public Matrix Transpose() =>
        new(Columns, Rows, [.. Enumerable.Range(0, Values.Length).Select(k => this[k % Rows, k / Rows])]);
}
