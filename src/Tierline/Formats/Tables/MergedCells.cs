using static Tierline.Studies.Wording;

namespace Tierline.Formats.Tables;

/// <summary>Cells of a sheet that are shown as one. Lines count from 1 and columns from 0.</summary>
internal sealed record MergedRange(int FirstLine, int LastLine, int FirstColumn, int LastColumn);

/// <summary>A workbook holds a merged value only in its first cell, though people read it as being in all.</summary>
internal static class MergedCells
{
    /// <summary>Gives every row the value that is merged over it, and refuses a value that spans columns.</summary>
    public static void Resolve(RawTable table, RawRow header, InputLog log)
    {
        if (table.Merged.Count == 0)
            return;
        var positionOfLine = table.Rows.Index().ToDictionary(row => row.Item.Line, row => row.Index);
        foreach (MergedRange range in table.Merged.Where(range => range.FirstLine > header.Line))
        {
            Cell shown = positionOfLine.TryGetValue(range.FirstLine, out int first)
                ? table.Rows[first][range.FirstColumn]
                : Cell.Empty;
            string[] columns =
            [
                .. header
                    .Cells.Take(range.LastColumn + 1)
                    .Skip(range.FirstColumn)
                    .Where(cell => !cell.IsEmpty)
                    .Select(cell => cell.Text),
            ];
            if (shown.IsEmpty)
                continue;
            if (columns.Length > 1)
            {
                log.Error(
                    table.Source,
                    range.FirstLine,
                    Printable(columns[0]),
                    $"this cell is merged across the columns {List(columns.Select(Quote))}. "
                        + "Unmerge it, and give each its own value."
                );
                continue;
            }
            // A row that holds nothing of its own only makes the one above it taller, and is not in the table.
            for (int row = first + 1; row < table.Rows.Count && table.Rows[row].Line <= range.LastLine; row++)
                table.Rows[row] = With(table.Rows[row], range.FirstColumn, shown);
        }
    }

    private static RawRow With(RawRow row, int column, Cell value)
    {
        Cell[] cells = [.. Enumerable.Range(0, Math.Max(row.Cells.Length, column + 1)).Select(other => row[other])];
        cells[column] = value;
        return row with { Cells = cells };
    }
}
