using System.IO.Compression;
using System.Text.RegularExpressions;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Results;

/// <summary>A small table, held whole.</summary>
internal sealed record Sheet(string Name, string[] Header, List<Datum[]> Rows)
{
    public void WriteCsv(string path) => Datum.WriteTable(path, Header, Rows);
}

/// <summary>Writes sheets as an Excel workbook, in which text is never a formula, a number or a date.</summary>
internal static partial class Workbook
{
    /// <summary>Not a name that users give to their own workbooks, since new results replace this file.</summary>
    public const string FileName = "result_tables.xlsx";

    /// <summary>Excel's limit, less the header. A longer table goes on in further sheets.</summary>
    private const int MostRows = 1_048_575;

    /// <summary>In characters. A narrower column would show a large sum as ####.</summary>
    private const int NarrowestColumn = 22;

    private const int WidestColumn = 60;

    /// <summary>A smaller figure may be a share or a ratio, and so shows all its digits.</summary>
    private const double LeastGrouped = 1000;

    /// <summary>Every part has this date, so that the same results give the same file.</summary>
    private static readonly DateTimeOffset FixedDate = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static void Write(string path, IEnumerable<Sheet> sheets)
    {
        using var bytes = new MemoryStream();
        WriteAsync(bytes, sheets).GetAwaiter().GetResult();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (ZipArchiveEntry part in archive.Entries)
                part.LastWriteTime = FixedDate;
        }
        File.WriteAllBytes(path, bytes.ToArray());
    }

    private static async Task WriteAsync(Stream stream, IEnumerable<Sheet> sheets)
    {
        var options = new SpreadCheetahOptions { DocumentProperties = null, PreserveStringWhitespace = true };
        using Spreadsheet book = await Spreadsheet.CreateNewAsync(stream, options).ConfigureAwait(false);
        var styles = new Styles(book);
        foreach (Sheet sheet in sheets.SelectMany(Split))
        {
            await book.StartWorksheetAsync(sheet.Name, Layout(sheet)).ConfigureAwait(false);
            await book.AddHeaderRowAsync(Array.ConvertAll(sheet.Header, Escape), styles.Header).ConfigureAwait(false);
            foreach (Datum[] row in sheet.Rows)
                await book.AddRowAsync([.. row.Zip(sheet.Header, styles.Cell)]).ConfigureAwait(false);
        }
        await book.FinishAsync().ConfigureAwait(false);
    }

    private static IEnumerable<Sheet> Split(Sheet sheet) =>
        sheet
            .Rows.Chunk(MostRows)
            .Select(
                (rows, part) => new Sheet(part == 0 ? sheet.Name : $"{sheet.Name} {part + 1}", sheet.Header, [.. rows])
            )
            .DefaultIfEmpty(sheet);

    private static WorksheetOptions Layout(Sheet sheet)
    {
        var layout = new WorksheetOptions { FrozenRows = 1 };
        foreach ((int column, string name) in sheet.Header.Index())
        {
            int longest = sheet.Rows.Select(row => row[column].Text?.Length ?? 0).Append(name.Length).Max();
            layout.Column(column + 1).Width = Math.Clamp(longest + 2, NarrowestColumn, WidestColumn);
        }
        return layout;
    }

    private static string Escape(string text) => Unsafe().Replace(text, found => $"_x{(int)found.Value[0]:X4}_");

    /// <summary>
    /// What XML cannot hold, and an underscore that Excel would take for the start of such an escape.
    /// </summary>
    [GeneratedRegex(@"[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]|_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex Unsafe();

    private sealed class Styles(Spreadsheet book)
    {
        private readonly StyleId text = book.AddStyle(new Style { Format = NumberFormat.Custom("@") });
        private readonly StyleId grouped = book.AddStyle(new Style { Format = NumberFormat.Custom("#,##0.00") });

        public StyleId Header { get; } = book.AddStyle(new Style { Font = { Bold = true } });

        public StyledCell Cell(Datum datum, string column)
        {
            if (datum.Number is not { } number)
                return datum.Text is [_, ..] words ? new StyledCell(Escape(words), text) : default;
            bool isYear = column.EndsWith("year", StringComparison.Ordinal) || column == "scenarios_known_from";
            return new StyledCell(number, Math.Abs(number) >= LeastGrouped && !isYear ? grouped : null);
        }
    }
}
