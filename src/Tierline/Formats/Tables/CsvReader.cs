using nietras.SeparatedValues;
using Tierline.Studies;

namespace Tierline.Formats.Tables;

/// <summary>Splits delimited text into cells, whichever separator it was saved with.</summary>
internal static class CsvReader
{
    /// <summary>How many rows may stand above the header.</summary>
    public const int HeaderSearchRows = 40;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    /// <summary>
    /// The separator is the one under which an early line has most cells that <paramref name="isHeader"/> knows, or
    /// else most cells.
    /// </summary>
    public static RawTable Read(string source, string text, Func<string, bool> isHeader)
    {
        string[] top = text[..Math.Min(text.Length, 1 << 16)].Split('\n', HeaderSearchRows + 1);
        char separator = Separators.MaxBy(candidate =>
            (
                top.Take(HeaderSearchRows).Max(line => line.Split(candidate).Count(cell => isHeader(Clean(cell)))),
                top[0].Count(c => c == candidate)
            )
        );
        var table = new RawTable(source, separator);
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        int line = 1;
        try
        {
            using SepReader reader = options.FromText(text);
            foreach (SepReader.Row row in reader)
            {
                // Without a header, Sep gives the first row the number of the line after it.
                line = row.RowIndex == 0 ? 1 : row.LineNumberFrom;
                var cells = new Cell[Math.Min(row.ColCount, Limits.Columns + 1)];
                for (int column = 0; column < cells.Length; column++)
                {
                    ReadOnlySpan<char> cell = row[column].Span;
                    if (HasStrayQuote(cell, separator))
                        throw new InvalidInputException(
                            source,
                            "a quotation mark is not closed, or stands inside a cell. "
                                + "Put the whole cell in quotes and double the mark.",
                            line,
                            $"{column + 1}"
                        );
                    cells[column] = new Cell(Clean(cell));
                }
                // Text copied from a chat or a web page comes inside a code fence.
                if (cells is not [{ Text: ['`', '`', '`', ..] }])
                    table.Add(line, cells);
            }
        }
        catch (Exception fault) when (fault is NotSupportedException or InvalidDataException)
        {
            throw new InvalidInputException(
                source,
                "the row after this one is too long to be meant. Is a quotation mark not closed?",
                line
            );
        }
        return table;
    }

    private static bool HasStrayQuote(ReadOnlySpan<char> cell, char separator) =>
        cell.Contains('"')
        && (cell.Count('"') % 2 == 1 || (cell.Trim() is not ['"', .., '"'] && cell.ContainsAny(separator, '\n')));

    private static string Clean(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim().Trim("\u200B\uFEFF");
        return cell is ['"', .. var inner, '"']
            ? inner.Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
            : cell.ToString();
    }
}
