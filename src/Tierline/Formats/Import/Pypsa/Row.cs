using Tierline.Formats.Tables;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// Reads a row of a table by column. A bad cell is logged and gives its default, so that reading goes on.
/// </summary>
internal sealed record Row(StaticTable Table, int Position, InputLog Log)
{
    private const int LastYear = 9999;

    public string Name => Table.Names[Position];

    public static bool IsYear(double value) => double.IsInteger(value) && Math.Abs(value) <= LastYear;

    public bool Has(string column) => Table.Columns.ContainsKey(column);

    public string? Text(string column) => Table.Cell(column, Position) is [_, ..] text ? text : null;

    /// <summary>A number that may be infinite.</summary>
    public double Limit(string column, double fallback)
    {
        Parsed<double> number = PandasText.Number(Table.Cell(column, Position), Table.Style);
        if (number.Fault is not null)
            Refuse(column, number.Fault);
        return double.IsNaN(number.Value) ? fallback : number.Value;
    }

    public double Number(string column, double fallback)
    {
        double value = Limit(column, fallback);
        if (!double.IsInfinity(value))
            return value;
        Refuse(column, "expected a finite number, found infinity.");
        return fallback;
    }

    public int Year(string column)
    {
        double value = Number(column, 0);
        if (IsYear(value))
            return (int)value;
        Refuse(column, $"expected a year, found {Quote(Table.Cell(column, Position))}.");
        return 0;
    }

    public bool Flag(string column, bool fallback)
    {
        string text = Table.Cell(column, Position);
        bool? flag = PandasText.IsMissing(text) ? fallback : PandasText.Flag(text);
        if (flag is null)
            Refuse(column, $"expected True or False, found {Quote(text)}.");
        return flag ?? fallback;
    }

    /// <summary>Where there are no lines to point at, the message names the asset.</summary>
    public void Refuse(string column, string message) =>
        Log.Error(
            Table.Source,
            Table.Lines?[Position],
            Printable(column),
            Table.Lines is null ? $"for {Quote(Name)}, {message}" : message
        );
}
