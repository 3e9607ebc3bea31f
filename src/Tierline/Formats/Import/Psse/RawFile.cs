using System.Globalization;
using System.Text.RegularExpressions;
using Tierline.Studies;

namespace Tierline.Formats.Import.Psse;

/// <summary>A RAW file as a heading and then one section after another, each of which a 0 ends.</summary>
internal sealed partial class RawFile
{
    private const int OldestVersion = 29;
    private const int NewestVersion = 35;
    private const int TitleLines = 2;

    private readonly string text;
    private int position;
    private int line;
    private long fields;
    private RawRecord? next;

    /// <exception cref="InvalidInputException">The heading is not that of a whole case in a known version.</exception>
    public RawFile(string source, string text, ImportNotes notes)
    {
        Source = source;
        this.text = text;
        RawRecord heading = ReadRecord()
            ?? throw new InvalidInputException(source, "expected a PSS/E case, found an empty file.");
        if (heading.Number(1) != 0)
            throw heading.Fault(
                1,
                "expected 0, for a whole case. Apply a file of changes in PSS/E, and save the result."
            );
        BaseMva = heading.Number(2, 100);
        if (BaseMva is not (> 0 and < Limits.Other))
            throw heading.Fault(2, "expected a base above 0 MVA.");
        Version = VersionOf(heading, notes);

        for (int title = 0; title < TitleLines; title++)
            ReadLine();
        next = ReadRecord();
        while (next is { IsSetting: true })
            next = ReadRecord();
        if (Version >= 34 && next is { EndsSection: true })
            next = ReadRecord();
    }

    public string Source { get; }

    public double BaseMva { get; }

    public int Version { get; }

    /// <summary>The comment on the line that ended the last section, which mostly names the next.</summary>
    public string LastComment { get; private set; } = "";

    public bool IsAtEnd => next is null or { EndsFile: true };

    /// <summary>Whether the next line is a 0 and nothing else.</summary>
    public bool IsAtBareZero => next is { EndsSection: true, Count: 1 };

    /// <summary>
    /// The first line of each record of the next section. <see cref="Continue"/> reads a record's others.
    /// </summary>
    /// <param name="mustEnd">Whether the file is taken to be cut off if it stops before this section's end.</param>
    public IEnumerable<RawRecord> Section(bool mustEnd = false)
    {
        bool hasRecords = false;
        while (!IsAtEnd)
        {
            RawRecord record = Continue();
            if (record.EndsSection)
            {
                LastComment = record.Comment;
                yield break;
            }
            hasRecords = true;
            yield return record;
        }
        if (next is null && (mustEnd || hasRecords))
            throw CutOff();
    }

    public RawRecord Continue()
    {
        RawRecord record = next ?? throw CutOff();
        next = ReadRecord();
        return record;
    }

    private InvalidInputException CutOff() =>
        new(Source, $"the file ends in the middle of its data. Is it cut off, or not of version {Version}?", line);

    private int VersionOf(RawRecord heading, ImportNotes notes)
    {
        double version = heading.Number(3);
        if (version == 0 && VersionInComment().Match(heading.Comment) is { Success: true } match)
            version = int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        if (version == 0)
        {
            version = text.Contains("FIXED SHUNT", StringComparison.OrdinalIgnoreCase) ? 33 : 30;
            notes.Changed(
                $"the missing version, taken as {version}",
                effect: "if that is wrong, write it as the first line's third field"
            );
        }
        if (version is < OldestVersion or >= NewestVersion + 1)
            throw heading.Fault(
                3,
                $"expected version {OldestVersion} to {NewestVersion}, found {Wording.Number(version)}. "
                    + "PSS/E can save the case as one of those."
            );
        return (int)version;
    }

    /// <summary>The next line that holds data, or null at the end of the file.</summary>
    private RawRecord? ReadRecord()
    {
        while (position < text.Length)
        {
            ReadOnlySpan<char> content = ReadLine().TrimStart();
            if (content.StartsWith("@!"))
                continue;
            var record = new RawRecord(Source, line, content);
            fields += record.Count;
            if (line > Limits.Rows || fields > Limits.Cells)
                throw new InvalidInputException(
                    Source,
                    $"the file is past the limit of {Wording.Number(Limits.Rows)} lines or "
                        + $"{Wording.Number(Limits.Cells)} fields.",
                    line
                );
            if (record.Count > 0)
                return record;
        }
        return null;
    }

    private ReadOnlySpan<char> ReadLine()
    {
        ReadOnlySpan<char> rest = text.AsSpan(position);
        int end = rest.IndexOf('\n');
        position += end < 0 ? rest.Length : end + 1;
        line++;
        return end < 0 ? rest : rest[..end];
    }

    [GeneratedRegex(@"PSS\S{0,4}E[- ]([0-9]{2})", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex VersionInComment();
}
