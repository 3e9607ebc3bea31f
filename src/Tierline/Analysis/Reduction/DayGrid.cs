using Tierline.Formats.Import.Series;
using Tierline.Studies;

namespace Tierline.Analysis.Reduction;

/// <summary>Cuts the steps of series into days of 24 hours from the first, and each day into periods.</summary>
/// <param name="Step">What a step of the series lasts.</param>
/// <param name="RowsInADay">The steps in a day.</param>
/// <param name="RowsInAPeriod">The steps in a period, which divide those in a day.</param>
internal sealed record DayGrid(TimeSpan Step, int RowsInADay, int RowsInAPeriod)
{
    /// <exception cref="InvalidInputException">
    /// The steps do not fit into a period, or the periods into a day.
    /// </exception>
    public static DayGrid Of(TimeSeries series, double? stepHours)
    {
        string step = Timeline.Describe(series.Step);
        if (TimeSpan.TicksPerDay % series.Step.Ticks != 0)
            throw new InvalidInputException(series.Columns[0].File, $"its step of {step} does not divide a day.");
        TimeSpan period = stepHours is { } hours ? TimeSpan.FromSeconds(Math.Round(hours * 3600)) : series.Step;
        if (period < series.Step || period.Ticks % series.Step.Ticks != 0 || TimeSpan.TicksPerDay % period.Ticks != 0)
            throw new InvalidInputException(
                "--step-hours",
                $"expected a multiple of the series' step of {step} that divides a day; "
                    + $"found {Timeline.Describe(period)}."
            );
        return new DayGrid(
            series.Step,
            (int)(TimeSpan.TicksPerDay / series.Step.Ticks),
            (int)(period.Ticks / series.Step.Ticks)
        );
    }

    public static string DayName(int day) => $"day{day + 1}";

    /// <summary>The name of the period that starts at a step, such as <c>day3h06</c> or <c>day3h06m15</c>.</summary>
    public string PeriodName(int row)
    {
        var time = TimeSpan.FromTicks(row % RowsInADay * Step.Ticks);
        string minutes = time.Minutes > 0 || time.Seconds > 0 ? $"m{time.Minutes:00}" : "";
        string seconds = time.Seconds > 0 ? $"s{time.Seconds:00}" : "";
        return $"{DayName(row / RowsInADay)}h{time.Hours:00}{minutes}{seconds}";
    }
}
