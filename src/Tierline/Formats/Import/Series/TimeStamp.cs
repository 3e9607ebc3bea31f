using System.Globalization;
using System.Text.RegularExpressions;

namespace Tierline.Formats.Import.Series;

/// <summary>A date, a time of day or both, as a cell gives them. Of a range, it is the start.</summary>
/// <param name="Date">Null if there is none, or it is in a form that is not known.</param>
/// <param name="Time">Up to 24:00.</param>
/// <param name="Offset">From UTC.</param>
internal readonly partial record struct TimeStamp(DateTime? Date, TimeSpan? Time, TimeSpan? Offset)
{
    /// <summary>A spreadsheet stores a time without a date on a day before this year.</summary>
    private const int FirstRealYear = 1905;
    private const int LastRealYear = 2500;

    private static readonly string[] Unambiguous =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
    ];
    private static readonly string[] DayFirst =
    [
        .. Unambiguous,
        "d.M.yyyy",
        "d/M/yyyy",
        "d-M-yyyy",
        "d.M.yy",
        "d/M/yy",
    ];
    private static readonly string[] MonthFirst = [.. Unambiguous, "M/d/yyyy", "M-d-yyyy", "M/d/yy"];
    private static readonly string[] Compact =
    [
        "yyyyMMddHH",
        "yyyyMMddHHmm",
        "yyyyMMddHHmmss",
        "yyyyMMdd':'HHmm",
        "yyyyMMdd'T'HHmmss",
        "yyyy-MM-dd'T'HH",
        "yyyy-MM-dd HH",
    ];

    public bool IsEmpty => Date is null && Time is null;

    public static TimeStamp Parse(string text, bool dayFirst)
    {
        if (Exactly(text, Compact) is { } moment)
            return new TimeStamp(moment.Date, moment.TimeOfDay, null);
        // A workbook gives midnight without a date as the day from which it counts.
        if (text is "1899-12-30" or "1899-12-31")
            return new TimeStamp(null, TimeSpan.Zero, null);
        Match clock = Clock().Match(text);
        string dateText = clock.Success ? text[..clock.Index].TrimEnd(' ', 'T', ',', '_') : text;
        DateTime? date = Exactly(dateText, dayFirst ? DayFirst : MonthFirst);
        return clock.Success ? new TimeStamp(date, TimeOfDay(clock), OffsetOf(clock)) : new TimeStamp(date, null, null);
    }

    private static DateTime? Exactly(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date)
        && date.Year is >= FirstRealYear and <= LastRealYear
            ? date
            : null;

    private static TimeSpan TimeOfDay(Match clock)
    {
        double hour = Figure(clock, "hour");
        if (clock.Groups["half"] is { Success: true } half)
            hour = (hour % 12) + (half.Value is "P" or "p" ? 12 : 0);
        // Spreadsheets drift, and write a full hour as 00:59:59.997.
        double seconds = Math.Round(Figure(clock, "second"));
        return TimeSpan.FromSeconds((((hour * 60) + Figure(clock, "minute")) * 60) + seconds);
    }

    private static TimeSpan? OffsetOf(Match clock)
    {
        if (!clock.Groups["sign"].Success)
            return clock.Groups["utc"].Success ? TimeSpan.Zero : null;
        var size = TimeSpan.FromMinutes((Figure(clock, "zoneHour") * 60) + Figure(clock, "zoneMinute"));
        return clock.Groups["sign"].Value == "-" ? -size : size;
    }

    private static double Figure(Match clock, string part) =>
        clock.Groups[part] is { Success: true } digits ? double.Parse(digits.Value, CultureInfo.InvariantCulture) : 0;

    /// <summary>A minus starts an offset only after seconds or an ISO date, since 00:00-00:15 is a range.</summary>
    [GeneratedRegex(
        """
            (?<![0-9])(?<hour>[01]?[0-9]|2[0-4]):(?<minute>[0-5][0-9])(:(?<second>[0-5][0-9](\.[0-9]+)?))?(?![0-9])
            (\ ?(?<half>[AaPp])[Mm])?
            (?<utc>Z|\ ?UTC)?
            (
                (\ ?(?<sign>\+)|(?<=(T[0-9]{2}|:[0-9]{2}):[0-9]{2}(\.[0-9]+)?)\ ?(?<sign>-))
                (?<zoneHour>0[0-9]|1[0-4])(:?(?<zoneMinute>[0-5][0-9]))?(?![0-9])
            )?
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();
}
