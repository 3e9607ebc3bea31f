using System.Buffers;
using System.Globalization;
using System.Text;

namespace Tierline.Formats.Tables;

/// <summary>Writes UTF-8 CSV straight into a buffer, since results run to tens of millions of cells.</summary>
internal sealed class CsvWriter : TableWriter
{
    private const int LargestBuffer = 1 << 16;
    private const int LongestNumber = 40;

    /// <summary>
    /// Any separator that a spreadsheet might assume is quoted, so that none can split a formula out of a name.
    /// </summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(";\t|\"\n\r");
    private static readonly long[] PowersOfTen =
    [
        .. Enumerable.Range(0, 16).Select(power => (long)Math.Pow(10, power)),
    ];

    private readonly FileStream file;
    private readonly byte separator;

    /// <summary>Most tables are small, so it grows to <see cref="LargestBuffer"/> only as it fills.</summary>
    private byte[] buffer = new byte[4096];
    private int used;

    /// <summary>
    /// Excel needs the byte-order mark to read anything but ASCII, and some other programs trip over it, so it is
    /// written only on request.
    /// </summary>
    public CsvWriter(string path, IEnumerable<string> header, bool withMark)
        : this(path, withMark, ',')
    {
        foreach (string name in header)
            Text(name);
        EndRow();
    }

    private CsvWriter(string path, bool withMark, char separator)
    {
        file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        this.separator = (byte)separator;
        if (withMark)
            file.Write(Encoding.UTF8.Preamble);
    }

    /// <summary>Writes a whole table of cells that are already as they should stand in the file.</summary>
    public static void WriteVerbatim(string path, IReadOnlyList<string[]> rows, char separator = ',')
    {
        using var writer = new CsvWriter(
            path,
            withMark: rows.Any(row => row.Any(cell => !Ascii.IsValid(cell))),
            separator
        );
        foreach (string[] row in rows)
            row.Aggregate(writer, (cells, cell) => cells.Verbatim(cell)).EndRow();
        writer.Complete();
    }

    public override TableWriter Text(string text) => Verbatim(SpreadsheetText.Protect(text));

    private CsvWriter Verbatim(string text)
    {
        if (text.AsSpan().ContainsAny(NeedQuotes) || (separator == ',' && text.Contains(',', StringComparison.Ordinal)))
            text = $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        Span<byte> room = Room(3 * text.Length);
        return Advance(Encoding.UTF8.GetBytes(text, room));
    }

    public override TableWriter Whole(int value)
    {
        value.TryFormat(Room(LongestNumber), out int length, default, CultureInfo.InvariantCulture);
        return Advance(length);
    }

    public override TableWriter Number(double? value, int decimals = 9)
    {
        if (value is not { } number || !double.IsFinite(number))
            return Verbatim("");
        double scaled = Math.Round(Math.Abs(number) * PowersOfTen[decimals]);
        // Past this, the decimals asked for are beyond a double's digits anyway.
        if (scaled >= 1e15)
            return Exact(number);

        Span<byte> room = Room(LongestNumber);
        (long whole, long fraction) = Math.DivRem((long)scaled, PowersOfTen[decimals]);
        int length = 0;
        if (number < 0 && scaled > 0)
            room[length++] = (byte)'-';
        whole.TryFormat(room[length..], out int digits, default, CultureInfo.InvariantCulture);
        length += digits;
        if (fraction > 0)
        {
            // The leading 1 keeps the fraction's zeros, and then gives its place to the point.
            (PowersOfTen[decimals] + fraction).TryFormat(
                room[length..],
                out digits,
                default,
                CultureInfo.InvariantCulture
            );
            room[length] = (byte)'.';
            length += room.Slice(length, digits).TrimEnd((byte)'0').Length;
        }
        return Advance(length);
    }

    /// <summary>A figure that reads back to the last bit.</summary>
    private CsvWriter Exact(double value)
    {
        (value + 0.0).TryFormat(Room(LongestNumber), out int length, "R", CultureInfo.InvariantCulture);
        return Advance(length);
    }

    public override void EndRow() => buffer[used - 1] = (byte)'\n';

    public override void Complete()
    {
        file.Write(buffer, 0, used);
        used = 0;
        file.Dispose();
    }

    public override void Dispose() => file.Dispose();

    private Span<byte> Room(int bytes)
    {
        if (used + bytes + 1 > buffer.Length)
        {
            file.Write(buffer, 0, used);
            used = 0;
            int wanted = Math.Max(bytes + 1, Math.Min(2 * buffer.Length, LargestBuffer));
            buffer = wanted > buffer.Length ? new byte[wanted] : buffer;
        }
        return buffer.AsSpan(used);
    }

    private CsvWriter Advance(int length)
    {
        used += length;
        buffer[used++] = separator;
        return this;
    }
}
