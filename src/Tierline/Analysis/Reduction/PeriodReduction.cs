using System.Collections.Immutable;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Formats.Import.Series;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Reduction;

/// <summary>Turns a year of series into a study's periods, keeping each series' energy. Thread-safe.</summary>
public static class PeriodReduction
{
    /// <summary>Reads tables with a column for each series, over the same time, and reduces them.</summary>
    /// <param name="files">CSV files or workbooks.</param>
    /// <param name="options">By default, 24 periods that stand alone.</param>
    /// <exception cref="InvalidInputException">With every problem in the files, or in the options.</exception>
    public static ReducedPeriods Reduce(IEnumerable<string> files, ReductionOptions? options = null)
    {
        string[] paths = [.. files];
        if (paths.Length == 0)
            throw new InvalidInputException(nameof(files), "expected at least one file.");
        options ??= new ReductionOptions();
        options.Validate();
        var log = new InputLog();
        TimeSpan? untimedStep = options.RowMinutes is { } minutes ? TimeSpan.FromMinutes(minutes) : null;
        return Reduce(TimeSeries.Read(paths, log, untimedStep), options, log);
    }

    internal static ReducedPeriods Reduce(TimeSeries read, ReductionOptions options, InputLog? log = null)
    {
        options.Validate();
        log ??= new InputLog();
        SeriesColumn[] named = Renamed(read.Columns, options.Names);
        double[] divisors = Array.ConvertAll(named, column => options.PerUnit ? Math.Max(1, column.Values.Max()) : 1);
        SeriesColumn[] columns = [.. named.Zip(divisors, Divided)];
        Emphasis emphasis = options.Study is { } study
            ? Emphasis.For(study, columns, options.Peak, log)
            : Emphasis.Equal(columns, options.Peak);

        TimeSeries series = read with { Columns = columns };
        (List<Representative> periods, Extreme[] kept) = Choose(series, emphasis, options, log);
        if (periods.Count > Limits.Periods)
            throw new InvalidInputException(
                columns[0].File,
                $"this gives {Wording.Count(periods.Count, "period")}, and a study can have "
                    + $"{Wording.Number(Limits.Periods)}. Make them longer with --step-hours."
            );

        ReducedSeries Outcome(SeriesColumn column, int index) =>
            Loss(column, divisors[index], periods, index) with
            {
                WeightMw = emphasis.WeightsMw?[index],
            };
        KeptPeriod Kept(Extreme extreme) =>
            new(extreme.Reason, periods.First(period => period.Rows.Contains(extreme.Row)).Name);
        return new ReducedPeriods
        {
            Periods = [.. periods.Select(period => AsPeriod(period, series))],
            Series = [.. columns.Select(Outcome)],
            Kept = [.. kept.Select(Kept)],
            Step = series.Step,
            NotRead = [.. series.NotRead],
            Warnings = [.. log.Warnings],
        };
    }

    private static (List<Representative> Periods, Extreme[] Kept) Choose(
        TimeSeries series,
        Emphasis emphasis,
        ReductionOptions options,
        InputLog log
    )
    {
        double[][] values = Array.ConvertAll(series.Columns, column => column.Values);
        if (options.Whole is { } length)
            return (WholeYear.Cut(values, DayGrid.Of(series, options.StepHours), length), []);
        if (options.Days is not { } days)
        {
            int count = options.Periods ?? ReductionOptions.DefaultPeriods;
            Extreme[] steps = AsManyAsFit(emphasis.Extremes, count, series.Rows, 1, log);
            return (SinglePeriods.Choose(values, emphasis, steps, count), steps);
        }

        var grid = DayGrid.Of(series, options.StepHours);
        int spare = series.Rows % grid.RowsInADay;
        if (spare > 0)
            throw new InvalidInputException(
                series.Columns[0].File,
                $"--days needs whole days, and the series cover {Wording.Count(series.Rows / grid.RowsInADay, "day")} "
                    + $"and {Timeline.Describe(spare * series.Step)}. Complete the last day, or remove it."
            );
        Extreme[] kept = AsManyAsFit(emphasis.Extremes, days, series.Rows, grid.RowsInADay, log);
        return (new RepresentativeDays(values, grid).Choose(emphasis, kept, days), kept);
    }

    /// <summary>
    /// Each extreme takes up one of <paramref name="count"/> periods or days, and one must be left for the rest.
    /// </summary>
    private static Extreme[] AsManyAsFit(Extreme[] extremes, int count, int rows, int rowsInEach, InputLog log)
    {
        int room = count >= rows / rowsInEach ? count : count - 1;
        int[] taken = [.. extremes.Select(extreme => extreme.Row / rowsInEach).Distinct().Take(room)];
        Extreme[] kept = Array.FindAll(extremes, extreme => taken.Contains(extreme.Row / rowsInEach));
        foreach (Extreme lost in extremes.Except(kept))
            log.Warning("options", null, null, $"{count} is too few to keep the {lost.Reason} as it is.");
        return kept;
    }

    internal static SeriesColumn[] Renamed(SeriesColumn[] columns, ImmutableDictionary<string, string> names)
    {
        const string option = "--rename";
        string[] known = Array.ConvertAll(columns, column => column.Name);
        if (names.Keys.Except(known).Order(StringComparer.Ordinal).FirstOrDefault() is { } unknown)
            throw new InvalidInputException(
                option,
                $"expected one of {Wording.List(known)}; found {Wording.Quote(unknown)}."
            );
        SeriesColumn[] renamed = Array.ConvertAll(columns, column =>
            column with
            {
                Name = names.GetValueOrDefault(column.Name, column.Name),
            }
        );
        HashSet<string> taken = [""];
        foreach (string name in renamed.Select(column => column.Name))
        {
            if (!taken.Add(name) || ReducedPeriods.TimingColumns.Contains(Field.Normalise(name)))
                throw new InvalidInputException(option, $"{Wording.Quote(name)} is empty, or names another column.");
        }
        return renamed;
    }

    private static SeriesColumn Divided(SeriesColumn column, double divisor) =>
        column with
        {
            Values = Array.ConvertAll(column.Values, value => value / divisor),
        };

    private static Period AsPeriod(Representative period, TimeSeries series) =>
        new(period.Name, series.HoursOf(period.Rows.Length))
        {
            Cycle = period.Cycle,
            DurationH = period.Steps is { } steps ? series.HoursOf(steps) : 1,
            Profiles = series
                .Columns.Zip(period.Values)
                .ToImmutableDictionary(pair => pair.First.Name, pair => CostCurve.Tidy(pair.Second)),
        };

    private static ReducedSeries Loss(SeriesColumn column, double divisor, List<Representative> periods, int index)
    {
        double[] original = column.Values;
        double[] reduced = new double[original.Length];
        foreach (Representative period in periods)
        {
            foreach (int row in period.Rows)
                reduced[row] = period.Values[index];
        }
        double peak = Math.Max(original.Max(Math.Abs), double.Epsilon);
        double Error(IEnumerable<double> exact, IEnumerable<double> rough) =>
            Math.Sqrt(exact.Zip(rough).Average(pair => Math.Pow(pair.First - pair.Second, 2))) / peak;
        return new ReducedSeries(
            column.Name,
            divisor,
            Error(original, reduced),
            Error(original.Order(), reduced.Order()),
            Math.Max(0, original.Max() - reduced.Max()) / peak
        );
    }
}
