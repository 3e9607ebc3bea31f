using Spectre.Console;
using Tierline.Reports.Html;

namespace Tierline.Cli.Terminal;

/// <summary>
/// Sets a table within a width. Headings and text wrap as needed, and where that is not enough each row becomes a list.
/// </summary>
internal sealed class TableLayout(TextTable table)
{
    private const string Indent = "  ";
    private const string Gutter = "   ";

    /// <summary>Text is not squeezed below this, where it would be a word to a line.</summary>
    private const int NarrowestText = 14;

    private readonly string[][] rows = [.. table.Rows, .. table.Totals];

    /// <summary>A table whose header is empty has no line of headings.</summary>
    public IEnumerable<PageLine> Lines(int width)
    {
        if (ColumnWidths(width) is not { } widths)
            return rows.SelectMany(row => AsList(row, width)).Select(line => new PageLine(line));
        IEnumerable<string> headings = table.Header.Length > 0 ? Set(table.Header, widths, isHeader: true) : [];
        return headings
            .Select(line => new PageLine(line, Decoration.Dim))
            .Concat(rows.SelectMany(row => Set(row, widths, isHeader: false)).Select(line => new PageLine(line)));
    }

    private string Heading(int column) => table.Header.ElementAtOrDefault(column) ?? "";

    /// <summary>Narrows the widest column that can wrap until all fit. Null if they cannot.</summary>
    private int[]? ColumnWidths(int width)
    {
        int[] columns = [.. Enumerable.Range(0, rows.Length > 0 ? rows[0].Length : table.Header.Length)];
        IEnumerable<string> Texts(int column) => rows.Select(row => row[column]).Append(Heading(column));
        int Narrowest(int column)
        {
            int longestCell = rows.Select(row => row[column].GetCellWidth()).DefaultIfEmpty().Max();
            return Math.Max(Texts(column).Max(WordWrap.LongestWord), Math.Min(longestCell, NarrowestText));
        }

        int[] widths = Array.ConvertAll(columns, column => Texts(column).Max(text => text.GetCellWidth()));
        int[] least = Array.ConvertAll(columns, Narrowest);
        int room = width - Indent.Length - (Gutter.Length * (columns.Length - 1));
        if (least.Sum() > room)
            return null;
        while (widths.Sum() > room)
            widths[columns.Where(column => widths[column] > least[column]).MaxBy(column => widths[column])]--;
        return widths;
    }

    /// <summary>Headings stand on the last of their lines, and cells hang from the first.</summary>
    private IEnumerable<string> Set(string[] row, int[] widths, bool isHeader)
    {
        List<string>[] cells = [.. row.Select((cell, column) => WordWrap.Lines(cell, widths[column]))];
        int height = cells.Max(cell => cell.Count);
        string Padded(int line, int column)
        {
            string text = cells[column].ElementAtOrDefault(isHeader ? line - height + cells[column].Count : line) ?? "";
            string padding = new(' ', Math.Max(0, widths[column] - text.GetCellWidth()));
            return column < table.TextColumns ? text + padding : padding + text;
        }
        return Enumerable
            .Range(0, height)
            .Select(line => (Indent + string.Join(Gutter, row.Select((_, column) => Padded(line, column)))).TrimEnd());
    }

    private IEnumerable<string> AsList(string[] row, int width)
    {
        string Entry(string cell, int column) =>
            (column == 0 ? Indent : Indent + Indent)
            + (Heading(column).Length > 0 ? $"{Heading(column)}: " : "")
            + cell;
        return row.Index()
            .Where(cell => cell.Item.Length > 0)
            .SelectMany(cell => WordWrap.Lines(Entry(cell.Item, cell.Index), width, Indent + Indent + Indent));
    }
}
