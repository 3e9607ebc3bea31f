namespace Tierline.Analysis.Reduction;

/// <summary>Turns series into periods as they come, each of which occurs once.</summary>
internal static class WholeYear
{
    private const int DaysInAWeek = 7;

    public static List<Representative> Cut(double[][] series, DayGrid grid, CycleLength length)
    {
        string CycleOf(int day) =>
            length switch
            {
                CycleLength.Day => DayGrid.DayName(day),
                CycleLength.Week => $"week{(day / DaysInAWeek) + 1}",
                _ => "year",
            };
        Representative PeriodOf(int[] rows) =>
            Representative.MeanOf(grid.PeriodName(rows[0]), rows, series) with
            {
                Cycle = CycleOf(rows[0] / grid.RowsInADay),
                Steps = rows.Length,
            };
        return [.. Enumerable.Range(0, series[0].Length).Chunk(grid.RowsInAPeriod).Select(PeriodOf)];
    }
}
