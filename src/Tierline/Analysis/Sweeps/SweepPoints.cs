using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Sweeps;

/// <summary>One point of a sweep: a value for each key, where an empty one leaves the study's own.</summary>
internal sealed record SweepPoint(string Label, string[] Values);

/// <summary>The keys that a sweep varies, as the study spells them, and its points.</summary>
internal sealed record SweepPoints(string[] Keys, IReadOnlyList<SweepPoint> Points)
{
    private static readonly TableSchema Schema = new("points", "", new Field("label", "none", "")) { IsOpen = true };

    /// <summary>Every combination of the keys' values, with the last key changing fastest.</summary>
    /// <exception cref="InvalidInputException">
    /// A key or its values are not understood, or there are too many points.
    /// </exception>
    public static SweepPoints Grid(StudyFiles files, IReadOnlyList<Setting> varied)
    {
        var log = new InputLog();
        string[] keys = CheckKeys(files, varied, log);
        List<string[]> axes = [.. varied.Zip(keys, (setting, key) => ValuesOf(setting, key, log))];
        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        if (count > Limits.SweepPoints)
            log.Error(
                varied[0].Source,
                null,
                null,
                $"the grid has {Number(count)} points; the limit is {Number(Limits.SweepPoints)}."
            );
        log.ThrowIfErrors();

        List<string[]> points = [Array.Empty<string>()];
        foreach (string[] axis in axes)
            points = [.. points.SelectMany(point => axis.Select(value => point.Append(value).ToArray()))];
        return new SweepPoints(keys, points.ConvertAll(values => new SweepPoint("", values)));
    }

    /// <summary>A table with a column for each key, and optionally one headed <c>label</c>.</summary>
    /// <exception cref="InvalidInputException">With every header and cell that is not understood.</exception>
    public static SweepPoints Read(StudyFiles files, string path, InputLog log)
    {
        Table table = Table.Read(InputFile.Read(path), Schema, log, files.Sources.CodePage);
        Setting Header(string column) =>
            new(column, "", table.Raw.Source, table.Header.Line, table.IndexOf(column) + 1);
        string[] keys = CheckKeys(files, table.OtherColumns.ConvertAll(Header), log);
        if (keys.Length == 0 || table.Rows.Count is 0 or > Limits.SweepPoints)
            log.Error(
                path,
                table.Header.Line,
                null,
                $"expected a column for each key and 1 to {Number(Limits.SweepPoints)} rows."
            );
        SweepPoint Point(TableRow row) =>
            new(row.Text("label") ?? "", [.. table.OtherColumns.Zip(keys, (column, key) => ValueIn(row, column, key))]);
        List<SweepPoint> points = [.. table.Rows.Take(Limits.SweepPoints).Select(Point)];
        log.ThrowIfErrors();
        return new SweepPoints(keys, points);
    }

    /// <summary>The study with a point's own base year, by which that point's years are shown.</summary>
    public Study CalendarOf(Study study, int point)
    {
        int key = Array.IndexOf(Keys, "base_year");
        string value = key < 0 ? "" : Points[point].Values[key];
        return value.Length == 0 ? study : StudyKeys.Apply(study, Keys[key], value).Value;
    }

    public string DescribePlan(Study study, int point, IEnumerable<Investment> plan, int most = int.MaxValue) =>
        Plan(CalendarOf(study, point), plan, most);

    private static string[] CheckKeys(StudyFiles files, IReadOnlyList<Setting> varied, InputLog log)
    {
        string[] keys = [.. varied.Select(setting => files.Canonical(setting.Key))];
        foreach ((int index, string key) in keys.Index())
        {
            string? fault =
                Array.IndexOf(keys, key) < index
                    ? "this key is varied twice; expected it once."
                    : StudyKeys.FaultOf(key, files.Groups);
            if (fault is not null)
                log.Errors.Add(varied[index].Problem(fault));
        }
        return keys;
    }

    private static string ValueIn(TableRow row, string column, string key)
    {
        if (row[column].IsEmpty || StudyKeys.TakesText(key) || StudyKeys.FaultOf(key) is not null)
            return row.Text(column) ?? "";
        return StudyKeys.TakesList(key)
            ? string.Join(' ', row.Series(column, Limits.Years).Select(StudyKeys.Format))
            : StudyKeys.Format(row.Number(column, allowPercent: true));
    }

    private static string[] ValuesOf(Setting setting, string key, InputLog log)
    {
        if (StudyKeys.TakesText(key))
        {
            string[] words = setting.Value.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0)
                log.Errors.Add(setting.Problem("expected one or more values."));
            return words;
        }
        Parsed<double[]> numbers = NumberSeries.Parse(setting.Value, NumberStyle.Alone, Limits.SweepPoints);
        if (numbers.Fault is { } fault)
            log.Errors.Add(setting.Problem(fault));
        return Array.ConvertAll(numbers.Value, StudyKeys.Format);
    }
}
