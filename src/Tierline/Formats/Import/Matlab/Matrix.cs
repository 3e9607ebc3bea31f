namespace Tierline.Formats.Import.Matlab;

/// <summary>
/// A value of a case file: a matrix of numbers, row by row, or else text or a cell array, which have none.
/// </summary>
internal sealed record Matrix(int Rows, int Columns, double[] Values)
{
    public bool IsNumeric { get; init; } = true;

    /// <summary>Whether it holds truth values, which as a subscript choose places instead of naming them.</summary>
    public bool IsLogical { get; init; }

    /// <summary>A cell array's cells as text, row by row.</summary>
    public List<List<string>> Cells { get; init; } = [];

    /// <summary>The line of the file on which each row was written, if it was written out.</summary>
    public int[]? Lines { get; init; }

    public string[]? ColumnNames { get; init; }

    public bool IsScalar => Values.Length == 1;

    public double this[int row, int column] => Values[(row * Columns) + column];

    public static Matrix Scalar(double value) => new(1, 1, [value]);

    public static double Truth(bool holds) => holds ? 1 : 0;

    public static Matrix Opaque(int rows) => new(rows, 0, []) { IsNumeric = false };

    public Matrix Map(Func<double, double> function) =>
        new(Rows, Columns, Array.ConvertAll(Values, value => function(value)));

    public Matrix Test(Func<double, bool> test) => Map(value => Truth(test(value))) with { IsLogical = true };

    /// <summary>The places of the values other than 0, counted from 1.</summary>
    public double[] NonZeroPlaces() =>
        [.. Values.Index().Where(cell => cell.Item != 0).Select(cell => cell.Index + 1.0)];

    public Matrix Transpose() =>
        this with
        {
            Rows = Columns,
            Columns = Rows,
            Values = [.. Enumerable.Range(0, Values.Length).Select(k => this[k % Rows, k / Rows])],
            Lines = null,
            ColumnNames = null,
        };
}
