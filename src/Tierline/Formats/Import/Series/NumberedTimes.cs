namespace Tierline.Formats.Import.Series;

/// <summary>Reads times that are plain numbers, in a table without dates.</summary>
internal static class NumberedTimes
{
    private const double SecondsInAnHour = 3600;
    private const double SecondsInADay = 24 * SecondsInAnHour;

    /// <summary>A century, past which a count is no time.</summary>
    private const double MostSeconds = 36_500 * SecondsInADay;

    private const double LeastUnixSeconds = 3e8;

    /// <summary>In seconds. pandas counts nanoseconds.</summary>
    private static readonly double[] UnixUnits = [1, 1e-3, 1e-6, 1e-9];

    private static readonly DateTime SpreadsheetEpoch = new(1899, 12, 30);

    /// <summary>Null if no column counts time in a unit that its name or its size shows.</summary>
    public static RowTimes? Read(IReadOnlyList<RawColumn> columns)
    {
        foreach (RawColumn column in columns.Where(column => column.IsTime))
        {
            if (
                column.Numbers is { } numbers
                && (SinceAnEpoch(column, numbers) ?? Elapsed(column, numbers)) is { } times
            )
                return times;
        }
        return null;
    }

    /// <summary>
    /// The time since 1970, or a spreadsheet's days, in the years from about 1980 to 2070.
    /// </summary>
    private static RowTimes? SinceAnEpoch(RawColumn column, double[] numbers)
    {
        foreach (double unit in UnixUnits)
        {
            if (numbers.All(count => count * unit is > LeastUnixSeconds and < MostSeconds))
                return Count(column, numbers, DateTime.UnixEpoch, unit) with { Offsets = new TimeSpan[numbers.Length] };
        }
        if (!numbers.All(days => days is > 29_000 and < 62_000) || numbers.All(double.IsInteger))
            return null;
        // Days are seldom written with the digits that would give the second.
        double[] minutes = Array.ConvertAll(numbers, days => Math.Round(days * SecondsInADay / 60));
        return Count(column, minutes, SpreadsheetEpoch, 60);
    }

    private static RowTimes? Elapsed(RawColumn column, double[] numbers)
    {
        double? unit =
            column.Mentions("hour", "hours", "h") ? SecondsInAnHour
            : column.Mentions("minute", "minutes", "min") ? 60
            : column.Mentions("s", "seconds") ? 1
            : null;
        bool rises = numbers[^1] > numbers[0] && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second >= pair.First);
        if (unit is not { } seconds || !rises || numbers[0] < 0 || numbers[^1] * seconds > MostSeconds)
            return null;
        return Count(column, numbers, RowTimes.Undated, seconds);
    }

    private static RowTimes Count(RawColumn column, double[] numbers, DateTime epoch, double secondsEach) =>
        new(column.Name, Array.ConvertAll(numbers, number => epoch.AddSeconds(Math.Round(number * secondsEach))));
}
