using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Tierline.Studies;

namespace Tierline.Formats.Tables;

/// <summary>
/// ExcelDataReader gives an error cell, or a formula that was never calculated, as empty or 0, and an empty rating
/// means unlimited. So it reads a copy of the workbook in which those cells have been turned into text.
/// </summary>
internal sealed partial class WorkbookFaults
{
    /// <summary>
    /// Programs that cannot calculate say so in the workbook, and store 0 or nothing for each formula.
    /// </summary>
    private readonly bool awaitsCalculation;

    /// <exception cref="InvalidInputException">The workbook is too large.</exception>
    public WorkbookFaults(InputFile file)
    {
        using var original = new ZipArchive(new MemoryStream(file.Bytes));
        // The zip reader never inflates an entry past the size that the directory states, so that size can be trusted.
        if (original.Entries.Sum(entry => (double)entry.Length) > Limits.UnzippedWorkbookBytes)
            throw new InvalidInputException(
                file.Path,
                $"the workbook unzips to more than the limit of {Limits.UnzippedWorkbookBytes >> 20} MB."
            );
        awaitsCalculation = original.Entries.Any(entry =>
            IsXml(entry, "workbook") && CalculationWanted().IsMatch(Text(entry))
        );

        using var bytes = new MemoryStream();
        using (var copy = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (ZipArchiveEntry entry in original.Entries)
                Copy(entry, copy);
        }
        AsText = bytes.ToArray();
    }

    /// <summary>The copy.</summary>
    public byte[] AsText { get; }

    /// <summary>Whether it awaits calculation, and yet holds a result for some formula.</summary>
    public bool HasDoubtfulResults { get; private set; }

    private static bool IsXml(ZipArchiveEntry entry, string part) =>
        entry.FullName.Contains(part, StringComparison.OrdinalIgnoreCase)
        && entry.FullName.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    private static string Text(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open());
        return reader.ReadToEnd();
    }

    private void Copy(ZipArchiveEntry entry, ZipArchive copy)
    {
        using Stream to = copy.CreateEntry(entry.FullName, CompressionLevel.NoCompression).Open();
        if (IsXml(entry, "worksheets"))
        {
            string sheet = FormulaCell().Replace(Text(entry), MarkIfUncalculated);
            to.Write(Encoding.UTF8.GetBytes(sheet.Replace(" t=\"e\"", " t=\"str\"", StringComparison.Ordinal)));
            return;
        }
        using Stream from = entry.Open();
        from.CopyTo(to);
    }

    private string MarkIfUncalculated(Match cell)
    {
        Group stored = cell.Groups["value"];
        string attributes = cell.Groups["attributes"].Value;
        bool isEmpty = string.IsNullOrWhiteSpace(stored.Value);
        bool isZero = double.TryParse(stored.Value, CultureInfo.InvariantCulture, out double number) && number == 0;
        // A formula that was calculated may give empty text.
        bool isText = stored.Success && attributes.Contains("t=\"str\"", StringComparison.Ordinal);
        bool isUncalculated = awaitsCalculation ? isEmpty || isZero : isEmpty && !isText;
        if (!isUncalculated)
        {
            HasDoubtfulResults |= awaitsCalculation;
            return cell.Value;
        }
        string prefix = cell.Groups["prefix"].Value;
        return $"<{prefix}c{Reference().Match(attributes).Value} t=\"str\">"
            + $"<{prefix}v>{Cell.Uncalculated}</{prefix}v></{prefix}c>";
    }

    [GeneratedRegex("""\s(fullCalcOnLoad=["'](1|true)|(calcOnSave|calcCompleted)=["'](0|false))""")]
    private static partial Regex CalculationWanted();

    [GeneratedRegex("""\sr=["']\w+["']""")]
    private static partial Regex Reference();

    [GeneratedRegex(
        """
            <(?<prefix>(?:\w{1,8}:)?) c\b (?<attributes>(?>[^<>]*)) > (?>\s*)
            <\k<prefix>f\b (?>[^<>]*) > (?: (?>[^<]*) </\k<prefix>f> )? (?>\s*)
            (?: <\k<prefix>v\s?/> (?<value>) | <\k<prefix>v\b (?>[^<>]*) > (?<value>(?>[^<]*)) </\k<prefix>v> )? (?>\s*)
            </\k<prefix>c>
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex FormulaCell();
}
