using Tierline.Studies;

namespace Tierline.Formats.Import.Series;

/// <summary>A series, with its mean value in each step.</summary>
internal sealed record SeriesColumn(string Name, string File, double[] Values);

/// <summary>
/// The series of one or more files, side by side over the same time, at a step that all of them share.
/// </summary>
/// <param name="Columns">One or more, with different names.</param>
/// <param name="Step">What each value lasts.</param>
/// <param name="NotRead">The columns that tell the time, count the rows or hold labels.</param>
internal sealed record TimeSeries(SeriesColumn[] Columns, TimeSpan Step, string[] NotRead)
{
    private const int HoursInALeapYear = 8784;

    public int Rows => Columns[0].Values.Length;

    public double Hours => HoursOf(Rows);

    /// <summary>Reads tables. <paramref name="untimedStep"/> is what a row lasts in those that do not say.</summary>
    /// <exception cref="InvalidInputException">A file is not sound, or the files cover different times.</exception>
    public static TimeSeries Read(IReadOnlyList<string> paths, InputLog log, TimeSpan? untimedStep = null)
    {
        List<SeriesFile> files = [.. paths.Select(path => ReadApart(path, untimedStep, log)).OfType<SeriesFile>()];
        log.ThrowIfErrors();
        CheckSpans(files, log);
        log.ThrowIfErrors();

        TimeSpan step = files.Select(file => file.Step).Aggregate(CommonStep);
        long rows = files[0].Length.Ticks / step.Ticks;
        if (rows > Limits.Rows || rows * files.Sum(file => file.Columns.Length) > Limits.Cells)
            throw new InvalidInputException(
                files[0].Path,
                $"at the files' common step of {Timeline.Describe(step)}, the series are past the limit of "
                    + $"{Wording.Number(Limits.Rows)} rows or {Wording.Number(Limits.Cells)} values."
            );
        SeriesColumn[] columns = [.. files.SelectMany(file => AtStep(file, step, log))];
        string[] notRead = [.. files.SelectMany(file => file.NotRead).Distinct()];
        var series = new TimeSeries(WithDistinctNames(columns, log), step, notRead);
        WarnOfDoubtfulLength(series, files, untimedStep, log);
        return series;
    }

    public double HoursOf(int rows) => (double)rows * Step.Ticks / TimeSpan.TicksPerHour;

    /// <summary>
    /// With a log of its own, so that the errors of one file do not keep the next from being checked.
    /// </summary>
    private static SeriesFile? ReadApart(string path, TimeSpan? untimedStep, InputLog log)
    {
        var own = new InputLog();
        SeriesFile? file = log.Attempt(() => SeriesFile.Read(path, untimedStep, own));
        log.Errors.AddRange(own.Errors);
        log.Warnings.AddRange(own.Warnings);
        return file;
    }

    private static void CheckSpans(List<SeriesFile> files, InputLog log)
    {
        SeriesFile first = files.Find(file => file.Times is { IsDated: true }) ?? files[0];
        foreach (SeriesFile file in files.Where(file => !ReferenceEquals(file, first)))
        {
            if (file.Length != first.Length || !StartTogether(file, first, log))
                log.Error(
                    file.Path,
                    null,
                    null,
                    $"it covers {Span(file)}, but {first.Path} covers {Span(first)}. Cut the files to the same time. "
                        + "To pair the rows of different years, remove the dates from one."
                );
        }
    }

    private static bool StartTogether(SeriesFile file, SeriesFile first, InputLog log)
    {
        if (file.Times is not { IsDated: true } own || first.Times is not { IsDated: true } other)
            return true;
        if ((own.Offsets is null) == (other.Offsets is null))
            return own.Instant(0) == other.Instant(0);
        log.Warning(
            file.Path,
            null,
            null,
            $"of this file and {first.Path}, only one gives its time zone. They are taken to share it."
        );
        return own.Clock[0] == other.Clock[0];
    }

    private static string Span(SeriesFile file) =>
        Timeline.Describe(file.Length)
        + file.Times switch
        {
            { IsDated: true, Offsets: null } times => $" from {Timeline.Describe(times.Clock[0])}",
            { IsDated: true } times => $" from {Timeline.Describe(times.Instant(0))} UTC",
            _ => $" in rows of {Timeline.Describe(file.Step)}",
        };

    private static TimeSpan CommonStep(TimeSpan first, TimeSpan second) =>
        TimeSpan.FromTicks((long)System.Numerics.BigInteger.GreatestCommonDivisor(first.Ticks, second.Ticks));

    /// <summary>A value holds throughout its own step, which keeps the energy.</summary>
    private static IEnumerable<SeriesColumn> AtStep(SeriesFile file, TimeSpan step, InputLog log)
    {
        int parts = (int)(file.Step.Ticks / step.Ticks);
        if (parts == 1)
            return file.Columns;
        log.Warning(
            file.Path,
            null,
            null,
            $"its rows last {Timeline.Describe(file.Step)}, so each value is held for {parts} of the files' common "
                + $"steps of {Timeline.Describe(step)}."
        );
        return file.Columns.Select(column =>
            column with
            {
                Values = [.. column.Values.SelectMany(value => Enumerable.Repeat(value, parts))],
            }
        );
    }

    /// <summary>A name that several files use gets the file's name in front.</summary>
    private static SeriesColumn[] WithDistinctNames(SeriesColumn[] columns, InputLog log)
    {
        ILookup<string, SeriesColumn> byName = columns.ToLookup(column => column.Name);
        HashSet<string> taken = [];
        List<SeriesColumn> named = [];
        foreach (SeriesColumn column in columns)
        {
            bool isShared = byName[column.Name].Count() > 1;
            string name = isShared ? $"{Path.GetFileNameWithoutExtension(column.File)}_{column.Name}" : column.Name;
            if (!taken.Add(name))
                log.Error(column.File, null, column.Name, "another file gives a series this name. Is it listed twice?");
            else if (isShared)
                log.Warning(
                    column.File,
                    null,
                    column.Name,
                    $"another file has this name, so it is {Wording.Quote(name)}."
                );
            named.Add(column with { Name = name });
        }
        log.ThrowIfErrors();
        return [.. named];
    }

    private static void WarnOfDoubtfulLength(
        TimeSeries series,
        List<SeriesFile> files,
        TimeSpan? untimedStep,
        InputLog log
    )
    {
        bool allTellTheTime = files.TrueForAll(file => file.Times is not null);
        if (untimedStep is not null && allTellTheTime)
            log.Warning(files[0].Path, null, null, "the rows tell their own times, so --row-minutes is not used.");
        if (series.Hours > HoursInALeapYear)
            log.Warning(
                files[0].Path,
                null,
                null,
                $"the series cover {Wording.Number(series.Hours)} hours, all of which a study counts in every year."
                    + (allTellTheTime ? "" : " If a row is less than an hour, give its length with --row-minutes.")
            );
    }
}
