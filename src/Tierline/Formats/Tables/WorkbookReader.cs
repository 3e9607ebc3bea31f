using System.Globalization;
using System.Text;
using ExcelDataReader;
using Tierline.Studies;

namespace Tierline.Formats.Tables;

/// <summary>Reads the sheets of an .xlsx workbook.</summary>
internal static class WorkbookReader
{
    /// <summary>The sheets that are not empty, by name.</summary>
    /// <exception cref="InvalidInputException">It is not a workbook, or is too large.</exception>
    public static List<(string Name, RawTable Table)> Read(InputFile file)
    {
        // ExcelDataReader asks for Windows-1252 even when it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            var faults = new WorkbookFaults(file);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(faults.AsText));
            List<(string, RawTable)> sheets = [];
            do
            {
                RawTable table = ReadSheet(reader, file.Path, faults.HasDoubtfulResults);
                if (table.Rows.Count > 0)
                    sheets.Add((reader.Name, table));
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception fault) when (fault is not (InvalidInputException or OutOfMemoryException))
        {
            // A damaged workbook can make the library throw almost anything.
            throw new InvalidInputException(
                file.Path,
                "this is not a readable .xlsx workbook; it may be damaged or have a password. "
                    + $"({Wording.Printable(fault.Message)})"
            );
        }
    }

    private static RawTable ReadSheet(IExcelDataReader reader, string path, bool hasDoubtfulResults)
    {
        const string doubt =
            "the program that wrote this workbook did not calculate it, so its formulas' results may be out of date. "
            + "Open it in a spreadsheet, recalculate and save.";
        var table = new RawTable($"{path}, sheet {Wording.Quote(reader.Name)}", separator: null)
        {
            Merged =
            [
                .. (reader.MergeCells ?? []).Select(range => new MergedRange(
                    range.FromRow + 1,
                    range.ToRow + 1,
                    range.FromColumn,
                    range.ToColumn
                )),
            ],
            Doubt = hasDoubtfulResults ? new InputProblem(path, null, null, doubt) : null,
        };
        for (int line = 1; reader.Read(); line++)
            table.Add(line, ReadRow(reader));
        return table;
    }

    private static Cell[] ReadRow(IExcelDataReader reader)
    {
        int width = reader.FieldCount;
        while (width > 0 && reader.GetValue(width - 1) is null)
            width--;
        return
        [
            .. Enumerable
                .Range(0, width)
                .Select(column =>
                    reader.GetValue(column) switch
                    {
                        null => Cell.Empty,
                        double number => new Cell(number.ToString("R", CultureInfo.InvariantCulture), CellKind.Number),
                        DateTime date => new Cell(
                            date.ToString(
                                date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm",
                                CultureInfo.InvariantCulture
                            ),
                            CellKind.Date
                        ),
                        TimeSpan time => new Cell(time.ToString("c", CultureInfo.InvariantCulture), CellKind.Date),
                        object other => new Cell(Convert.ToString(other, CultureInfo.InvariantCulture)?.Trim() ?? ""),
                    }
                ),
        ];
    }
}
