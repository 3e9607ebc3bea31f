using Tierline.Formats;
using Tierline.Formats.Import.Series;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Reduction;

/// <summary>A step that is to be kept as it is.</summary>
/// <param name="Row">The step.</param>
/// <param name="Name">Its name as a period that stands alone.</param>
/// <param name="Reason">What is extreme in it.</param>
internal sealed record Extreme(int Row, string Name, string Reason);

/// <summary>
/// What matters in the series: what makes two steps alike, and which steps must not be averaged away.
/// </summary>
/// <param name="Features">By feature and then step, each within 0 to 1. Steps are alike if these are near.</param>
/// <param name="Load">By step, what the periods are put in order of.</param>
/// <param name="Extremes">The most important first, each a different step.</param>
/// <param name="WeightsMw">By series. Null without a study.</param>
internal sealed record Emphasis(double[][] Features, double[] Load, Extreme[] Extremes, double[]? WeightsMw)
{
    /// <summary>
    /// A profile that peaks above this many times its value in the study's own periods is in other units.
    /// </summary>
    private const double OtherUnits = 10;

    /// <summary>Without a study, every series counts the same over its own range.</summary>
    public static Emphasis Equal(SeriesColumn[] columns, string? peak)
    {
        SeriesColumn load = peak is null ? LikelyLoad(columns) : Named(columns, peak);
        double[][] features = Array.ConvertAll(columns, column => Scaled(column.Values, Range(column.Values)));
        return new Emphasis(features, load.Values, [PeakOf(load, "peak")], null);
    }

    /// <summary>With a study, the features are MW: those that follow each series, and the net load.</summary>
    /// <exception cref="InvalidInputException">No MW of the study follow any of the series.</exception>
    public static Emphasis For(Study study, SeriesColumn[] columns, string? peak, InputLog log)
    {
        Dictionary<string, ProfileUse> uses = ProfileUse.In(study);
        CheckNames(uses, columns, log);
        WarnOfOtherUnits(study, uses, columns, log);

        List<double[]> inMw = [];
        double[] netLoad = new double[columns[0].Values.Length];
        foreach (SeriesColumn column in columns.Where(column => uses.ContainsKey(column.Name)))
        {
            ProfileUse use = uses[column.Name];
            // A price has no MW of its own, so it counts as a share of its largest value.
            double largest = column.Values.Max(Math.Abs);
            double weight = use.QuantityMw + (largest > 0 ? use.PricedMw / largest : 0);
            inMw.Add(Array.ConvertAll(column.Values, value => weight * value));
            for (int row = 0; row < netLoad.Length; row++)
                netLoad[row] += use.NetLoadMw * column.Values[row];
        }
        inMw.Add(netLoad);

        List<Extreme> extremes = [];
        if (netLoad.Max() > netLoad.Min())
        {
            extremes.Add(new Extreme(Array.IndexOf(netLoad, netLoad.Max()), "peak", "highest net load"));
            extremes.Add(new Extreme(Array.IndexOf(netLoad, netLoad.Min()), "low", "lowest net load"));
        }
        if (peak is not null)
            extremes.Add(PeakOf(Named(columns, peak), "series_peak"));

        double widest = inMw.Max(Range);
        return new Emphasis(
            [.. inMw.Select(values => Scaled(values, widest))],
            netLoad,
            [.. extremes.DistinctBy(extreme => extreme.Row)],
            [
                .. columns
                    .Select(column => uses.GetValueOrDefault(column.Name))
                    .Select(use => use.QuantityMw + use.PricedMw),
            ]
        );
    }

    /// <summary>The features of so many steps in a row, as one point.</summary>
    public double[] Point(int firstRow, int rows) =>
        [.. Features.SelectMany(values => new ArraySegment<double>(values, firstRow, rows))];

    private static double Range(double[] values) => Math.Max(values.Max() - values.Min(), double.Epsilon);

    private static double[] Scaled(double[] values, double range)
    {
        double least = values.Min();
        return Array.ConvertAll(values, value => (value - least) / range);
    }

    private static Extreme PeakOf(SeriesColumn column, string name) =>
        new(Array.IndexOf(column.Values, column.Values.Max()), name, $"peak of {column.Name}");

    private static SeriesColumn LikelyLoad(SeriesColumn[] columns)
    {
        static bool NamesLoad(string name) =>
            name.Contains("load", StringComparison.OrdinalIgnoreCase)
            || name.Contains("demand", StringComparison.OrdinalIgnoreCase);
        return Array.Find(columns, column => NamesLoad(column.Name))
            ?? Array.Find(columns, column => NamesLoad(Path.GetFileName(column.File)))
            ?? Array.Find(columns, column => column.Values.Max() > column.Values.Min())
            ?? columns[0];
    }

    private static SeriesColumn Named(SeriesColumn[] columns, string name) =>
        Array.Find(columns, column => column.Name == name)
        ?? Array.Find(columns, column => Field.Normalise(column.Name) == Field.Normalise(name))
        ?? throw new InvalidInputException(
            "--peak",
            $"expected one of {Wording.List(columns.Select(column => column.Name))}; found {Wording.Quote(name)}."
        );

    private static void CheckNames(Dictionary<string, ProfileUse> uses, SeriesColumn[] columns, InputLog log)
    {
        const string remedy = "Give a column its profile's name with --rename COLUMN=PROFILE.";
        string[] names = Array.ConvertAll(columns, column => column.Name);
        string[] unused = [.. names.Except(uses.Keys)];
        string[] absent = [.. uses.Keys.Except(names)];
        if (uses.Count == 0)
            throw new InvalidInputException("--study", "nothing in it follows a profile. Fill in its profile column.");
        if (unused.Length == names.Length)
            throw new InvalidInputException(
                "--study",
                $"its profiles are {Wording.List(absent)}, but the series are {Wording.List(names)}. {remedy}"
            );
        if (unused.Length > 0)
            log.Warning("--study", null, null, $"nothing in it follows {Wording.List(unused)}, which get no weight.");
        if (absent.Length > 0)
            log.Warning(
                "--study",
                null,
                null,
                $"it also needs {Wording.List(absent)}, which these periods and the net load lack. {remedy}"
            );
    }

    private static void WarnOfOtherUnits(
        Study study,
        Dictionary<string, ProfileUse> uses,
        SeriesColumn[] columns,
        InputLog log
    )
    {
        foreach (SeriesColumn column in columns.Where(column => uses.GetValueOrDefault(column.Name).QuantityMw > 0))
        {
            double known = study
                .Periods.Select(period => period.Profiles.GetValueOrDefault(column.Name))
                .Append(1)
                .Max();
            double peak = column.Values.Max();
            double mw = uses[column.Name].QuantityMw;
            if (peak > OtherUnits * known && mw > OtherUnits)
                log.Warning(
                    column.File,
                    null,
                    column.Name,
                    $"it reaches {Wording.Number(peak)}, and multiplies {Wording.Number(Math.Round(mw))} MW of the "
                        + "study. If it is in MW itself, add --per-unit."
                );
        }
    }
}
