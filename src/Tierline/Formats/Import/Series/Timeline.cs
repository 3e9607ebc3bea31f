using System.Globalization;
using Tierline.Studies;

namespace Tierline.Formats.Import.Series;

/// <summary>Finds the step of a table's rows, and checks that each row follows the one before by that step.</summary>
internal sealed class Timeline(string source, RowTimes times, int[] lines, InputLog log)
{
    private const int MostFaultsListed = 10;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    /// <summary>Neither summer time nor winter time lasts longer.</summary>
    private static readonly TimeSpan LongestSeason = TimeSpan.FromDays(245);

    private string Column => times.Column.Length > 0 ? times.Column : "1";

    public static string Describe(TimeSpan span) =>
        span.TotalHours >= 1 ? Quantity(span.TotalHours, "hour")
        : span.TotalMinutes >= 1 ? Quantity(span.TotalMinutes, "minute")
        : Quantity(span.TotalSeconds, "second");

    public static string Describe(DateTime time) => time.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>The commonest step. Whatever departs from it is logged.</summary>
    public TimeSpan Check()
    {
        int[] rows = [.. Enumerable.Range(1, lines.Length - 1)];
        TimeSpan step = rows.Select(SinceTheRowBefore)
            .Where(span => span > TimeSpan.Zero)
            .CountBy(span => span)
            .OrderByDescending(span => span.Value)
            .ThenBy(span => span.Key)
            .Select(span => span.Key)
            .FirstOrDefault(Hour);

        List<int> faults = [.. rows.Where(row => SinceTheRowBefore(row) != step)];
        foreach (int row in faults.FindAll(row => SkipsLeapDay(row, step)))
        {
            log.Warning(source, lines[row], Column, "29 February is left out, and is not counted.");
            faults.Remove(row);
        }
        List<int> changes = faults.FindAll(row => IsClockChange(row, step));
        if (changes.Count > 0 && AreSeasons(changes, step))
        {
            log.Warning(
                source,
                lines[changes[0]],
                Column,
                $"the clock jumps by an hour {(changes.Count == 1 ? "here" : "here and later")}. This is taken as "
                    + "daylight saving, so every row follows the one before."
            );
            faults.RemoveAll(changes.Contains);
        }

        foreach (int row in faults.Take(MostFaultsListed))
            log.Error(source, lines[row], Column, Fault(row, step));
        if (faults.Count > MostFaultsListed)
        {
            string more = Wording.Count(faults.Count - MostFaultsListed, "more row is", "more rows are");
            log.Error(source, lines[faults[MostFaultsListed]], Column, $"from here on, {more} out of step.");
        }
        return step;
    }

    private static string Quantity(double value, string unit) =>
        $"{Wording.Number(value)} {unit}{(value == 1 ? "" : "s")}";

    private TimeSpan SinceTheRowBefore(int row) => times.Instant(row) - times.Instant(row - 1);

    private bool SkipsLeapDay(int row, TimeSpan step) =>
        SinceTheRowBefore(row) == step + TimeSpan.FromDays(1) && (times.Clock[row - 1] + step) is { Month: 2, Day: 29 };

    /// <summary>Clocks change by an hour in the night before a Sunday, in spring or autumn.</summary>
    private bool IsClockChange(int row, TimeSpan step)
    {
        DateTime time = times.Clock[row];
        bool isThatNight =
            time is { DayOfWeek: DayOfWeek.Sunday, Hour: <= 4 } or { DayOfWeek: DayOfWeek.Saturday, Hour: 23 }
            || (times.IsNumberedByDay && time is { DayOfWeek: DayOfWeek.Monday, Hour: 0 });
        return times is { IsDated: true, Offsets: null }
            && (SinceTheRowBefore(row) - step).Duration() == Hour
            && time.Month is 3 or 4 or 9 or 10 or 11
            && isThatNight;
    }

    /// <summary>Whether each change is undone in time. One that is not is a row lost or doubled.</summary>
    private bool AreSeasons(List<int> changes, TimeSpan step)
    {
        bool[] isForward = [.. changes.Select(row => SinceTheRowBefore(row) > step)];
        DateTime[] bounds = [times.Clock[0], .. changes.Select(row => times.Clock[row]), times.Clock[^1]];
        return isForward.Zip(isForward.Skip(1)).All(pair => pair.First != pair.Second)
            && bounds.Zip(bounds.Skip(1)).All(season => season.Second - season.First <= LongestSeason);
    }

    private string Fault(int row, TimeSpan step)
    {
        TimeSpan span = SinceTheRowBefore(row);
        string subject = times.IsDated ? Describe(times.Clock[row]) : "this row";
        if (span == TimeSpan.Zero)
            return $"{subject} repeats the time of the row before. "
                + "Keep one row for each time, with a column for each series.";
        if (span < TimeSpan.Zero)
            return $"{subject} is {Describe(-span)} earlier than the row before. Put the rows in the order of time.";
        string remedy = span.Ticks % step.Ticks == 0 ? "Fill the gap." : "Give the whole file one step.";
        return $"{subject} is {Describe(span)} after the row before, where the file's step is {Describe(step)}. "
            + remedy;
    }
}
