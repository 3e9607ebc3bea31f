using System.Globalization;
using System.Text.RegularExpressions;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Tables;

/// <summary>A value, or why there is none.</summary>
internal readonly record struct Parsed<T>(T Value, string? Fault = null);

/// <summary>
/// Reads numbers as people write them. Most spellings can mean one thing only. A lone mark before exactly three digits,
/// as in 1,000, is settled by the other numbers of the same file, and refused if they do not settle it.
/// </summary>
/// <param name="showsDecimalComma">Whether some other number of the file can only have a decimal comma.</param>
/// <param name="showsDecimalPoint">The same for a decimal point.</param>
/// <param name="separator">
/// The file's separator, or null for a workbook. Only a comma rules out a decimal comma.
/// </param>
internal sealed partial class NumberStyle(Lazy<bool> showsDecimalComma, Lazy<bool> showsDecimalPoint, char? separator)
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>For a value that stands alone, as on the command line.</summary>
    public static NumberStyle Alone { get; } = new(new(false), new(true), separator: ',');

    public bool UsesDecimalComma => showsDecimalComma.Value && !showsDecimalPoint.Value;

    /// <summary>Whether a comma between digits is more likely a decimal mark than a break in a list.</summary>
    public bool CommaIsNoSeparator => separator == ';';

    public static NumberStyle Of(RawTable table)
    {
        Lazy<bool> Shows(char mark) =>
            new(() =>
                table.Rows.Any(row =>
                    row.Cells.Any(cell =>
                        cell.Kind == CellKind.Text
                        && cell.Text.Contains(mark, StringComparison.Ordinal)
                        && OneMark().IsMatch(cell.Text)
                        && !Doubtful().IsMatch(cell.Text)
                    )
                )
            );
        return new NumberStyle(Shows(','), table.Separator is null ? new(false) : Shows('.'), table.Separator);
    }

    /// <summary>Whether 5.000 is read as 5 although other numbers of its file have a decimal comma.</summary>
    public bool IsReadAgainstACommaElsewhere(Cell cell) =>
        cell is { Kind: CellKind.Text, Text: [.., '.', _, _, _] }
        && Doubtful().IsMatch(cell.Text)
        && showsDecimalComma.Value
        && showsDecimalPoint.Value;

    public Parsed<double> Parse(Cell cell, bool allowPercent = false) =>
        cell.Kind switch
        {
            CellKind.Number => new(double.Parse(cell.Text, CultureInfo.InvariantCulture)),
            CellKind.Date => new(
                double.NaN,
                $"expected a number, found the date {cell.Text}. A spreadsheet may have turned it into one: "
                    + "format the column as a number and type it again."
            ),
            _ => Parse(cell.Text, allowPercent),
        };

    public Parsed<double> Parse(string text, bool allowPercent = false)
    {
        Parsed<double> Refuse(string why = "") =>
            new(double.NaN, $"expected a number, found {(text.Length == 0 ? "nothing" : Quote(text))}.{why}");
        string plain = System.Text.Ascii.IsValid(text) ? text : string.Concat(text.Select(ToAscii));
        bool isPercent = allowPercent && plain.EndsWith('%');
        plain = isPercent ? plain[..^1].TrimEnd() : plain;

        bool hasComma = plain.Contains(',', StringComparison.Ordinal);
        if (plain is [.., '.' or ',', _, _, _] && IsUnsettled(plain, hasComma))
        {
            string small = plain.Replace(',', '.');
            string large = string.Concat(plain.Where(c => c is not ('.' or ',')));
            return new(
                double.NaN,
                $"{Quote(text)} is ambiguous: the mark may be a decimal mark or a thousands separator. "
                    + $"Write {large} or {small}0."
            );
        }
        if (
            !double.TryParse(plain, Plain, CultureInfo.InvariantCulture, out double value)
            && !double.TryParse(WithoutGrouping(plain), Plain, CultureInfo.InvariantCulture, out value)
        )
            return Refuse(plain.EndsWith('%') ? " A percentage is not meant here." : "");
        if (!double.IsFinite(value))
            return Refuse();
        return new(isPercent ? Hundredth(value) : value);
    }

    /// <summary>Dividing in decimal, where that has the range, keeps 0.91% equal to 0.0091 to the last bit.</summary>
    private static double Hundredth(double value) =>
        Math.Abs(value) is > 1e-9 and < 1e15 ? (double)((decimal)value / 100) : value / 100;

    private static char ToAscii(char c) =>
        c switch
        {
            >= '\uFF01' and <= '\uFF5E' => (char)(c - 0xFEE0),
            '\u2212' or '\u2013' => '-',
            '\u00A0' or '\u202F' or '\u2009' or '\u2019' => ' ',
            _ => c,
        };

    private static string WithoutGrouping(string text) =>
        OneMark().IsMatch(text) ? text.Replace(',', '.')
        : Grouped().Match(text) is { Success: true } match
            ? text.Replace(match.Groups["mark"].Value, "", StringComparison.Ordinal).Replace(',', '.')
        : text;

    [GeneratedRegex(@"^[+-]?[0-9]*[.,][0-9]+([eE][+-]?[0-9]+)?\z")]
    private static partial Regex OneMark();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}\z")]
    private static partial Regex Doubtful();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<mark>[., '])[0-9]{3}(\k<mark>[0-9]{3})*((?!\k<mark>)[.,][0-9]+)?\z")]
    private static partial Regex Grouped();

    private bool IsUnsettled(string text, bool hasComma) =>
        hasComma
            ? Doubtful().IsMatch(text) && !UsesDecimalComma
            : Doubtful().IsMatch(text) && !showsDecimalPoint.Value && (showsDecimalComma.Value || separator != ',');
}
