using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import.Series;

/// <summary>Finds the time of each row in whichever columns tell it.</summary>
internal sealed class TimeColumns(string source, IReadOnlyList<RawColumn> columns, int[] lines)
{
    private const int HoursInADay = 24;
    private const int MinutesInADay = 1440;
    private const int MostPartsOfAnHour = 12;

    /// <summary>Whether the day comes first.</summary>
    private static readonly bool[] OrdersOfDayAndMonth = [true, false];

    private RawColumn? Hour =>
        columns.FirstOrDefault(column => column.Mentions("hour") && CountsTime(column, HoursInADay + 1));

    /// <summary>Null if the table does not tell the time.</summary>
    /// <exception cref="InvalidInputException">A row's date or time cannot be read.</exception>
    public RowTimes? Read()
    {
        List<StampColumn> stamped = [.. columns.Select(Stamps).OfType<StampColumn>()];
        StampColumn? whole = stamped
            .Where(column => column.HasDates && column.HasTimes)
            .OrderByDescending(column => column.HasOffsets)
            .FirstOrDefault();
        if (whole is not null)
            return Join(whole.Dates, whole);

        StampColumn? clock = stamped.Find(column => column.HasTimes);
        RowTimes? dates = stamped.Find(column => column.HasDates)?.Dates ?? DatesInParts();
        if (dates is not null)
            return clock is null ? WithNumberedTimes(dates) : Join(dates, clock);
        if (clock is not null)
            return Undated(clock.Name, Array.ConvertAll(clock.Stamps, stamp => stamp.Time.GetValueOrDefault()));
        return HoursAndParts() is { } timesOfDay ? Undated(Hour!.Name, timesOfDay) : NumberedTimes.Read(columns);
    }

    private static RowTimes Join(RowTimes dates, StampColumn clock) =>
        new(clock.Name, [.. dates.Clock.Zip(clock.Stamps, (date, stamp) => date + (stamp.Time ?? TimeSpan.Zero))])
        {
            Offsets = clock.HasOffsets ? Array.ConvertAll(clock.Stamps, stamp => stamp.Offset ?? TimeSpan.Zero) : null,
        };

    /// <summary>Times of day without dates, which move on to the next day whenever they fall.</summary>
    private static RowTimes Undated(string column, TimeSpan[] timesOfDay)
    {
        var clock = new DateTime[timesOfDay.Length];
        DateTime date = RowTimes.Undated;
        for (int row = 0; row < clock.Length; row++)
        {
            if (row > 0 && timesOfDay[row] < timesOfDay[row - 1])
                date = date.AddDays(1);
            clock[row] = date + timesOfDay[row];
        }
        return new RowTimes(column, clock);
    }

    /// <summary>Null unless a column gives the hour, and another the minute or the number of the hour's part.</summary>
    private TimeSpan[]? HoursAndParts()
    {
        if (Hour?.Numbers is not { } hours)
            return null;
        if (Named("minute") is { Numbers: { } minutes } minute && CountsTime(minute, 60))
            return [.. hours.Zip(minutes, (whole, part) => TimeSpan.FromMinutes((whole * 60) + part))];
        double[]? parts = columns
            .Where(column => column.Mentions("period", "interval", "quarter") && CountsTime(column, MostPartsOfAnHour))
            .Select(column => column.Numbers!)
            .FirstOrDefault(numbers => numbers[0] == 1 && numbers[1] == 2 && hours[0] == hours[1]);
        if (parts is null)
            return null;
        double first = FirstHour(hours);
        TimeSpan length = TimeSpan.FromHours(1) / parts.Max();
        return [.. hours.Zip(parts, (whole, part) => TimeSpan.FromHours(whole - first) + ((part - 1) * length))];
    }

    /// <summary>Hours are numbered by their start from 0, or by their end from 1.</summary>
    private static double FirstHour(double[] hours) => hours.Min() == 1 ? 1 : 0;

    /// <summary>Null unless the column starts with a date or a time.</summary>
    private StampColumn? Stamps(RawColumn column)
    {
        if (!column.IsLabel && !column.IsTime)
            return null;
        // A blank at the top must not hide the times below it.
        string sample = column.Cells.Select(cell => cell.Text).FirstOrDefault(text => text.Length > 0, "");
        // Where both orders of day and month can be read, the wrong one scatters the rows over more time.
        StampColumn? best = OrdersOfDayAndMonth
            .Where(dayFirst => !TimeStamp.Parse(sample, dayFirst).IsEmpty)
            .Select(dayFirst => new StampColumn(column, dayFirst))
            .OrderByDescending(reading => reading.HasDates)
            .ThenByDescending(reading => reading.ReadableRows)
            .ThenBy(reading => reading.Span)
            .FirstOrDefault();
        if (best is null || best.ReadableRows == lines.Length)
            return best;
        // Some large counts, such as seconds since 1970, happen to read as a compact date.
        if (column.Numbers is not null)
            return null;
        Cell unread = column.Cells[best.ReadableRows];
        throw Refusal(
            best.ReadableRows,
            column,
            $"expected a date or time like {Wording.Quote(sample)}, found {Wording.Quote(unread.Text)}."
        );
    }

    private RowTimes? DatesInParts()
    {
        if (Named("month") is not { Numbers: { } months } || Named("day") is not { Numbers: { } days } dayColumn)
            return null;
        // A day that is counted through the year is no part of a date.
        if (days.Max() > 31 && days.Zip(days.Skip(1)).All(pair => pair.Second >= pair.First))
            return null;
        bool hasLeapDay = months.Zip(days).Contains((2, 29));
        double[]? years = Named("year")?.Numbers;
        int year = (hasLeapDay ? RowTimes.UndatedLeap : RowTimes.Undated).Year;
        // A typical year is put together from months of different years, and a study's years may count from 1.
        bool hasYears = years is not null && years[0] > 1900 && years.Order().SequenceEqual(years);
        var dates = new DateTime[lines.Length];
        for (int row = 0; row < dates.Length; row++)
        {
            if (hasYears)
                year = (int)Math.Min(years![row], DateTime.MaxValue.Year - 1);
            else if (row > 0 && months[row - 1] == 12 && months[row] == 1)
                year = Math.Min(year + 1, RowTimes.UndatedLeap.Year + Limits.Years);
            if (!IsWhole(months[row], 1, 12) || !IsWhole(days[row], 1, DateTime.DaysInMonth(year, (int)months[row])))
            {
                string date = $"day {Wording.Number(days[row])} in month {Wording.Number(months[row])}";
                throw Refusal(row, dayColumn, $"there is no {date}.");
            }
            dates[row] = new DateTime(year, (int)months[row], (int)days[row]);
        }
        return new RowTimes(dayColumn.Name, dates);
    }

    /// <summary>Adds the hour and minute to each date, or else the row's place within its day.</summary>
    private RowTimes WithNumberedTimes(RowTimes dates)
    {
        int rowsPerDay = dates.Clock.CountBy(date => date).CountBy(day => day.Value).MaxBy(size => size.Value).Key;
        if (HoursAndParts() is { } timesOfDay)
            return After(dates, Hour!, row => timesOfDay[row]);

        RawColumn? period = columns
            .Where(column => column.Mentions("period", "interval") && CountsTime(column, 2 * MinutesInADay))
            .FirstOrDefault(column => column.Numbers!.Distinct().Count() >= rowsPerDay);
        if (Hour is { Numbers: { } hours } hour && (period is null || rowsPerDay <= hours.Distinct().Count()))
        {
            double first = FirstHour(hours);
            return After(dates, hour, row => TimeSpan.FromHours(hours[row] - first)) with { IsNumberedByDay = true };
        }

        bool isOneDay = dates.Clock[0] == dates.Clock[^1];
        // Fewer rows than hours on a date may be a part of a day, or a row for each of several zones.
        bool fillsTheDay = rowsPerDay >= HoursInADay || (period is not null && !isOneDay);
        TimeSpan step =
            TimeSpan.FromDays(1) / (fillsTheDay && MinutesInADay % rowsPerDay == 0 ? rowsPerDay : HoursInADay);
        if (period?.Numbers is { } numbers && numbers.Max() - numbers.Min() < 2 * rowsPerDay && rowsPerDay > 1)
        {
            double first = Math.Min(numbers.Min(), 1);
            return After(dates, period, row => (numbers[row] - first) * step) with { IsNumberedByDay = true };
        }
        return rowsPerDay % HoursInADay == 0 || (isOneDay && rowsPerDay < HoursInADay) ? InOrder(dates, step) : dates;
    }

    private static RowTimes InOrder(RowTimes dates, TimeSpan step)
    {
        DateTime[] clock = [.. dates.Clock];
        for (int row = 1; row < clock.Length; row++)
        {
            if (dates.Clock[row] == dates.Clock[row - 1])
                clock[row] = clock[row - 1] + step;
        }
        return new RowTimes(dates.Column, clock) { IsNumberedByDay = true };
    }

    private static RowTimes After(RowTimes dates, RawColumn column, Func<int, TimeSpan> timeOfDay) =>
        new(column.Name, [.. dates.Clock.Select((date, row) => date + timeOfDay(row))]);

    private static bool IsWhole(double value, int least, int most) =>
        double.IsInteger(value) && value >= least && value <= most;

    /// <summary>Whether a column counts time, from 0 up to <paramref name="most"/>.</summary>
    private static bool CountsTime(RawColumn column, int most) =>
        column is { IsNamedAsTime: true, Numbers: { } numbers }
        && !column.IsNamed("hours")
        && numbers.All(number => number >= 0 && number <= most);

    private RawColumn? Named(string name) => columns.FirstOrDefault(column => column.IsNamed(name));

    private InvalidInputException Refusal(int row, RawColumn column, string message) =>
        new(source, message, lines[row], column.Name.Length > 0 ? column.Name : "1");

    /// <summary>A column read as dates or times, in one order of day and month.</summary>
    private sealed class StampColumn
    {
        public StampColumn(RawColumn column, bool dayFirst)
        {
            Name = column.Name;
            Stamps = Array.ConvertAll(column.Cells, cell => TimeStamp.Parse(cell.Text, dayFirst));
            HasDates = Stamps[0].Date is not null;
            // A workbook leaves the time off at midnight, and some exports put midnight on every date.
            HasTimes = !HasDates || Array.Exists(Stamps, stamp => stamp.Time > TimeSpan.Zero);
            HasOffsets = Array.TrueForAll(Stamps, stamp => stamp.Offset is not null);
            ReadableRows = Stamps
                .TakeWhile(stamp => HasDates ? stamp.Date is not null : stamp.Time is not null)
                .Count();
        }

        public string Name { get; }

        public TimeStamp[] Stamps { get; }

        public bool HasDates { get; }

        public bool HasTimes { get; }

        public bool HasOffsets { get; }

        /// <summary>How many rows, from the first, are in the form of the first.</summary>
        public int ReadableRows { get; }

        public TimeSpan? Span => Stamps.Max(stamp => stamp.Date) - Stamps.Min(stamp => stamp.Date);

        public RowTimes Dates => new(Name, Array.ConvertAll(Stamps, stamp => stamp.Date.GetValueOrDefault()));
    }
}
