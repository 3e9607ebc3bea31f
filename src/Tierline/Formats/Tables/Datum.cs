using System.Globalization;

namespace Tierline.Formats.Tables;

/// <summary>A cell to be written: text, a number that reads back to the last bit, or nothing.</summary>
internal readonly record struct Datum(string? Text, double? Number)
{
    public bool IsEmpty => Text is null && Number is null;

    public string InFile =>
        Number is { } number
            ? (number + 0.0).ToString("R", CultureInfo.InvariantCulture)
            : SpreadsheetText.Protect(Text ?? "");

    public static implicit operator Datum(string? text) => new(text, null);

    public static implicit operator Datum(double? number) => new(null, number);

    /// <summary>Writes a small table as a new CSV file.</summary>
    public static void WriteTable(string path, IEnumerable<string> header, IEnumerable<Datum[]> rows) =>
        CsvWriter.WriteVerbatim(
            path,
            [
                [.. header.Select(SpreadsheetText.Protect)],
                .. rows.Select(row => Array.ConvertAll(row, cell => cell.InFile)),
            ]
        );
}
