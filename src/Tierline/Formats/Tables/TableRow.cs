using System.Text.RegularExpressions;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Tables;

/// <summary>
/// Reads one row's cells by column name. A bad cell is logged and gives a stand-in, so that reading can go on.
/// </summary>
internal sealed partial class TableRow(Table table, RawRow raw, int index)
{
    private const string Month = "(jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])";

    public int Line => raw.Line;

    public Cell this[string column] => raw[table.IndexOf(column)];

    public void Refuse(string column, string message)
    {
        if (this[column].Text == Cell.Uncalculated)
            message +=
                " The workbook holds no result for this formula. Recalculate it in a spreadsheet, or type the value.";
        // A missing column has been reported once already.
        if (table.Refused.Add((index, column)) && (table.IndexOf(column) >= 0 || !table.IsIncomplete))
            table.Log.Error(table.Raw.Source, raw.Line, Printable(table.HeaderOf(column)), message);
    }

    public bool IsRefused(string column) => table.Refused.Contains((index, column));

    /// <summary>Any text, or null for an empty cell.</summary>
    public string? Text(string column)
    {
        Cell cell = this[column];
        if (cell.IsError)
            Refuse(column, $"expected text, found the spreadsheet error {cell.Text}.");
        return cell.IsEmpty ? null : SpreadsheetText.Unprotect(cell.Text);
    }

    /// <summary>
    /// A name that must be present. Unless it may be a date, one that a spreadsheet has made into a date is refused.
    /// </summary>
    public string Name(string column, bool mayBeDate = false)
    {
        Cell cell = this[column];
        if (!mayBeDate && IsDate(cell))
            Refuse(
                column,
                $"{Quote(cell.Text)} is a date. A spreadsheet turns names such as 1-2 into dates: "
                    + "format the column as text and type the name again."
            );
        if (Text(column) is { } name)
            return name;
        Refuse(column, "expected a name, found nothing.");
        return $"\0{column}{index}";
    }

    public double Number(string column, bool allowPercent = false)
    {
        Cell cell = this[column];
        if (table.Numbers.IsReadAgainstACommaElsewhere(cell))
            table.Log.Warning(
                table.Raw.Source,
                raw.Line,
                Printable(table.HeaderOf(column)),
                $"the point in {Quote(cell.Text)} is read as a decimal mark, but this file has decimal commas too. "
                    + "If it parts thousands, remove it."
            );
        return Accept(column, table.Numbers.Parse(cell, allowPercent));
    }

    public double? OptionalNumber(string column) => this[column].IsEmpty ? null : Number(column);

    public int Integer(string column)
    {
        double value = Number(column);
        if (double.IsInteger(value) && Math.Abs(value) <= int.MaxValue)
            return (int)value;
        Refuse(column, $"expected a whole number, found {Quote(this[column].Text)}.");
        return 0;
    }

    public int? OptionalInteger(string column) => this[column].IsEmpty ? null : Integer(column);

    public double[] Series(string column, int most) =>
        this[column] is { Kind: CellKind.Text } cell
            ? Accept(column, NumberSeries.Parse(cell.Text, table.Numbers, most))
            : [Number(column)];

    /// <summary>One of an enumeration's names, or null if the cell is refused.</summary>
    public T? Keyword<T>(string column)
        where T : struct, Enum => Accept(column, Keywords.Parse<T>(this[column].Text));

    /// <summary>Also as spreadsheets and scripts write it: true or false, 1 or 0.</summary>
    public bool YesOrNo(string column) =>
        Field.Normalise(this[column].Text) switch
        {
            "yes" or "y" or "true" => true,
            "no" or "n" or "false" => false,
            _ when table.Numbers.Parse(this[column]).Value is double number and (0 or 1) => number == 1,
            _ => Accept(column, new Parsed<bool>(true, $"expected yes or no, found {Quote(this[column].Text)}.")),
        };

    private static bool IsDate(Cell cell) =>
        cell.Kind == CellKind.Date
        || (cell.Text.Length is >= 5 and <= 20 && cell.Text.AsSpan().ContainsAny("-/. ") && Date().IsMatch(cell.Text));

    [GeneratedRegex(
        $$"""
            ^(
                \d{1,2}[-/.\ ]+{{Month}}\.?([-/\ ]\d{2,4})?
                | {{Month}}[-\ ]\d\d
                | \d{1,2}[/.]\d{1,2}[/.](19|20)\d\d
                | \d{1,2}/\d{1,2}/\d\d
                | (19|20)\d\d[-/][01]\d[-/][0-3]\d
            )(\ 0?0:00(:00)?)?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Date();

    private T Accept<T>(string column, Parsed<T> parsed)
    {
        if (parsed.Fault is { } fault)
            Refuse(column, fault);
        return parsed.Value;
    }
}
