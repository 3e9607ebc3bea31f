using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Import.Series;

/// <summary>One table of series, whose rows follow each other at one step.</summary>
/// <param name="Path">As it was given.</param>
/// <param name="Columns">The series, in the order of time.</param>
/// <param name="NotRead">The columns that tell the time, count the rows or hold labels.</param>
/// <param name="Step">What a row lasts.</param>
/// <param name="Times">Null if the table does not tell the time.</param>
internal sealed record SeriesFile(string Path, SeriesColumn[] Columns, string[] NotRead, TimeSpan Step, RowTimes? Times)
{
    private const double MostHoursInARow = 8784;

    /// <summary>These names show which row is the header, and which mark separates the cells.</summary>
    private static readonly TableSchema Schema = new(
        "series",
        "",
        [
            .. "year month day hour hours period date time datetime timestamp snapshot index weekday"
                .Split(' ')
                .Select(name => new Field(name, "absent", "")),
        ]
    )
    {
        IsOpen = true,
    };

    public int Rows => Columns[0].Values.Length;

    public TimeSpan Length => TimeSpan.FromTicks(Step.Ticks * Rows);

    /// <summary>Reads a table. <paramref name="untimedStep"/> is what a row lasts if the table does not say.</summary>
    /// <exception cref="InvalidInputException">With every cell that is not a number, and rows out of step.</exception>
    public static SeriesFile Read(string path, TimeSpan? untimedStep, InputLog log)
    {
        var table = Table.Read(InputFile.Read(path), Schema, log);
        log.ThrowIfErrors();
        RawRow[] rows = [.. table.Raw.Rows.SkipWhile(row => row != table.Header).Skip(1)];
        int[] lines = Array.ConvertAll(rows, row => row.Line);
        List<RawColumn> columns = ColumnsOf(table, rows);
        List<RawColumn> series = rows.Length < 2 ? [] : SeriesAmong(columns);
        if (series.Count == 0)
            throw new InvalidInputException(
                path,
                "expected a header, at least one column of numbers that is not a time, and 2 rows or more.",
                table.Header.Line
            );
        if (table.Header.Cells.All(cell => cell.IsEmpty || table.Numbers.Parse(cell).Fault is null))
            log.Warning(path, table.Header.Line, null, "this row of numbers is taken as the header.");
        foreach (RawColumn column in series)
            LogBadCells(path, column, lines, log);

        TimeSpan? stated = StatedStep(path, columns, lines);
        RowTimes? times = new TimeColumns(path, columns, lines).Read();
        bool isNewestFirst = times is not null && times.Instant(rows.Length - 1) < times.Instant(0);
        if (isNewestFirst)
        {
            times = times?.Reversed();
            Array.Reverse(lines);
        }
        TimeSpan step = times is null
            ? stated ?? untimedStep ?? AssumedStep(path, columns, lines, log)
            : new Timeline(path, times, lines, log).Check();
        if (stated is { } other && other != step)
            log.Error(
                path,
                lines[0],
                null,
                $"the rows are {Timeline.Describe(step)} apart, but are said to last {Timeline.Describe(other)}."
            );
        log.ThrowIfErrors();

        SeriesColumn InOrderOfTime(RawColumn column) =>
            new(column.Name, path, isNewestFirst ? [.. column.Numbers!.Reverse()] : column.Numbers!);
        string[] notRead = [.. columns.Except(series).Select(column => column.Name).Where(name => name.Length > 0)];
        return new SeriesFile(path, [.. series.Select(InOrderOfTime)], notRead, step, times);
    }

    private static List<RawColumn> ColumnsOf(Table table, RawRow[] rows) =>
        [
            .. table
                .Header.Cells.Index()
                .Where(header => header.Index == 0 || !header.Item.IsEmpty)
                .Select(header => new RawColumn(
                    SpreadsheetText.Unprotect(header.Item.Text),
                    Array.ConvertAll(rows, row => row[header.Index]),
                    table.Numbers
                )),
        ];

    private static List<RawColumn> SeriesAmong(List<RawColumn> columns)
    {
        List<RawColumn> numeric = columns.FindAll(column => !column.IsLabel && !column.IsTime);
        List<RawColumn> measured = numeric.FindAll(column => !column.IsCounter);
        return measured.Count > 0 ? measured : [.. numeric.TakeLast(1)];
    }

    private static void LogBadCells(string path, RawColumn column, int[] lines, InputLog log)
    {
        foreach ((int row, Parsed<double> number) in column.Parsed.Index())
        {
            string? fault = number.Fault
                ?? (Math.Abs(number.Value) > Limits.Cost ? $"expected at most {Wording.Number(Limits.Cost)}." : null);
            if (fault is not null)
                log.Error(path, lines[row], Wording.Printable(column.Name), fault);
        }
    }

    /// <summary>The length of a row, from a column that gives it.</summary>
    private static TimeSpan? StatedStep(string path, List<RawColumn> columns, int[] lines)
    {
        RawColumn? column = columns.Find(column => column.IsNamed("hours", "duration_h") && !column.IsLabel);
        if (column is null)
            return null;
        double[] hours = Array.ConvertAll(column.Parsed, number => number.Value);
        bool isElapsedTime = column.IsNamed("hours") && hours.Zip(hours.Skip(1)).All(pair => pair.Second > pair.First);
        if (isElapsedTime)
            return null;
        int sound = hours.TakeWhile(each => each == hours[0] && each * 3600 >= 1 && each <= MostHoursInARow).Count();
        return sound == hours.Length
            ? TimeSpan.FromSeconds(Math.Round(hours[0] * 3600))
            : throw new InvalidInputException(
                path,
                "expected every row to stand for the same time, of a second or more. Is this table reduced already?",
                lines[sound],
                column.Name
            );
    }

    /// <summary>An hour, with a warning if a column that counts the rows suggests otherwise.</summary>
    private static TimeSpan AssumedStep(string path, List<RawColumn> columns, int[] lines, InputLog log)
    {
        foreach (RawColumn column in columns.Where(column => column.IsTime || column.IsCounter))
        {
            if (column.Numbers is not { } counts || counts.Zip(counts.Skip(1)).Any(pair => pair.Second <= pair.First))
                continue;
            int even = counts.TakeWhile((count, row) => count == counts[0] + row).Count();
            if (even < counts.Length)
                log.Warning(
                    path,
                    lines[even],
                    column.Name,
                    "this count does not rise by 1, but each row is taken as the next hour. Fill any gap, or give "
                        + "the length of a row with --row-minutes."
                );
        }
        return TimeSpan.FromHours(1);
    }
}
