using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;
using Tierline.Studies;

namespace Tierline.Formats.Tables;

/// <summary>Reads the sheets of an .xlsx workbook.</summary>
internal static partial class WorkbookReader
{
    /// <summary>The sheets that are not empty, by name.</summary>
    /// <exception cref="InvalidInputException">It is not a workbook, or is too large.</exception>
    public static List<(string Name, RawTable Table)> Read(InputFile file)
    {
        // ExcelDataReader asks for Windows-1252 even when it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(WithFaultsAsText(file));
            List<(string, RawTable)> sheets = [];
            do
            {
                var table = new RawTable($"{file.Path}, sheet {Wording.Quote(reader.Name)}", separator: null);
                for (int line = 1; reader.Read(); line++)
                    table.Add(line, ReadRow(reader));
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
                $"this is not a readable .xlsx workbook; it may be damaged or have a password. ({Wording.Printable(fault.Message)})"
            );
        }
    }

    /// <summary>
    /// ExcelDataReader gives an error cell, or a formula that was never calculated, as empty, and an empty rating means
    /// unlimited. So the workbook is copied with those cells turned into text.
    /// </summary>
    private static MemoryStream WithFaultsAsText(InputFile file)
    {
        using var original = new ZipArchive(new MemoryStream(file.Bytes));
        // The zip reader never inflates an entry past the size that the directory states, so that size can be trusted.
        if (original.Entries.Sum(entry => (double)entry.Length) > Limits.UnzippedWorkbookBytes)
            throw new InvalidInputException(
                file.Path,
                $"the workbook unzips to more than the limit of {Limits.UnzippedWorkbookBytes >> 20} MB."
            );
        var bytes = new MemoryStream();
        using (var copy = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in original.Entries)
            {
                using Stream from = entry.Open(),
                    to = copy.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
                if (
                    !entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)
                    || !entry.FullName.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
                )
                {
                    from.CopyTo(to);
                    continue;
                }
                using var sheet = new StreamReader(from);
                to.Write(
                    Encoding.UTF8.GetBytes(
                        UncalculatedCell()
                            .Replace(
                                sheet.ReadToEnd().Replace(" t=\"e\"", " t=\"str\"", StringComparison.Ordinal),
                                AsText
                            )
                    )
                );
            }
        }
        bytes.Position = 0;
        return bytes;
    }

    private static string AsText(Match cell) =>
        cell.Value.Contains(" t=\"str\"", StringComparison.Ordinal)
            ? cell.Value
            : cell.Result(
                $"<${{prefix}}c${{place}} t=\"str\"><${{prefix}}v>{Cell.Uncalculated}</${{prefix}}v></${{prefix}}c>"
            );

    [GeneratedRegex(
        """<(?<prefix>\w{1,8}:)?c(?:(?<place> r="\w+")|(?> \w+="[^"<]*")){0,8}><(?:\w{1,8}:)?f(?>[^<>]*)>(?:(?>[^<]*)</(?:\w{1,8}:)?f>)?(?:<(?:\w{1,8}:)?v(?: ?/>|></(?:\w{1,8}:)?v>))?</(?:\w{1,8}:)?c>"""
    )]
    private static partial Regex UncalculatedCell();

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
