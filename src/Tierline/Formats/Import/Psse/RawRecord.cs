using System.Globalization;
using Tierline.Studies;

namespace Tierline.Formats.Import.Psse;

/// <summary>
/// One line of a RAW file. Fields are numbered from 1, and one that is empty or missing has its default. A field of the
/// wrong kind is an error at once, since it mostly means that the file is being read by the wrong layout.
/// </summary>
internal sealed class RawRecord
{
    private readonly string source;
    private readonly int line;
    private readonly List<string> fields = [];

    /// <summary>Commas or blanks part the fields, quotes hold text, and a slash starts a comment.</summary>
    /// <exception cref="InvalidInputException">It has too many fields.</exception>
    public RawRecord(string source, int line, ReadOnlySpan<char> text)
    {
        this.source = source;
        this.line = line;
        ReadOnlySpan<char> rest = text.Trim();
        while (rest is [not '/', ..])
        {
            if (fields.Count == Limits.Columns)
                throw Fault(fields.Count, $"the line is past the limit of {Wording.Number(Limits.Columns)} fields.");
            int length = FieldLength(rest);
            fields.Add(rest[..length].ToString());
            rest = rest[length..].TrimStart();
            if (rest is [',', ..])
                rest = rest[1..].TrimStart();
        }
        Comment = rest.ToString();
    }

    public int Count => fields.Count;

    public string Comment { get; }

    /// <summary>Whether it is the 0 that ends a section.</summary>
    public bool EndsSection => fields is ["0", ..];

    /// <summary>Whether it is the Q that ends the data.</summary>
    public bool EndsFile => fields is ["Q" or "q"];

    /// <summary>Whether it starts with a keyword, as the solution settings at the top of newer files do.</summary>
    public bool IsSetting => !EndsFile && fields is [[char first, ..], ..] && char.IsAsciiLetter(first);

    public string Text(int field) => field <= Count ? fields[field - 1].Trim('\'', '"').Trim() : "";

    public double Number(int field, double fallback = 0) => Text(field).Length == 0 ? fallback : Required(field);

    public double Required(int field)
    {
        // Fortran may write an exponent with D.
        string text = Text(field).Replace('D', 'E').Replace('d', 'e');
        if (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
        )
            return value;
        throw Fault(field, $"expected a number, found {(text.Length == 0 ? "nothing" : Wording.Quote(Text(field)))}.");
    }

    /// <summary>A status, which is in service by default.</summary>
    public bool IsOn(int field) => Number(field, 1) != 0;

    /// <summary>The number of a bus or an area, without the sign that marks a metered end.</summary>
    public string Name(int field) => StudyFolders.StudyKeys.Format(Math.Abs(Required(field)));

    /// <summary>A code from 1 to <paramref name="most"/>. Its default is 1, for which some programs write 0.</summary>
    public int Code(int field, int most) =>
        Number(field) is >= 0 and double code && code <= most && double.IsInteger(code)
            ? Math.Max(1, (int)code)
            : throw Fault(field, $"expected a code from 1 to {most}, found {Wording.Quote(Text(field))}.");

    public InvalidInputException Fault(int field, string message) => new(source, message, line, $"{field}");

    private static int FieldLength(ReadOnlySpan<char> rest)
    {
        bool isQuoted = rest[0] is '\'' or '"';
        int end = isQuoted ? rest[1..].IndexOf(rest[0]) : rest.IndexOfAny(", \t/");
        if (end < 0)
            return rest.Length;
        return isQuoted ? end + 2 : end;
    }
}
