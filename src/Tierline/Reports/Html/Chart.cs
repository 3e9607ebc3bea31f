using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Tables;

namespace Tierline.Reports.Html;

internal enum Mark
{
    Bars,
    Line,

    /// <summary>A line that holds each value until the next.</summary>
    Steps,

    /// <summary>The series are the rows of a heat map.</summary>
    Heat,
}

internal sealed record Series(string Name, IReadOnlyList<double?> Values, Mark Mark = Mark.Bars)
{
    /// <summary>
    /// By point, why its value is not proven, such as "gap 12%", or null if it is. Such a value is drawn hatched or
    /// hollow, and the reason stands beside it.
    /// </summary>
    public IReadOnlyList<string?>? Doubts { get; init; }

    /// <summary>By point, what a heat map's cell says in place of its value.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>Whether it is what the others are compared with, or their remainder, and so drawn in grey.</summary>
    public bool IsMuted { get; init; }

    public static Series Of(string name, IEnumerable<double> values, Mark mark = Mark.Bars) =>
        new(name, [.. values.Select(value => (double?)value)], mark);
}

/// <summary>
/// What a chart shows, from which both the chart and its table are made. The page's script turns it into a plotly.js
/// figure.
/// </summary>
/// <param name="Title">Its caption.</param>
/// <param name="Axis">What the points are.</param>
/// <param name="Points">Each point's name.</param>
/// <param name="Unit">Of the values.</param>
/// <param name="Series">A value for each point.</param>
internal sealed record Chart(
    string Title,
    string Axis,
    IReadOnlyList<string> Points,
    string Unit,
    params IReadOnlyList<Series> Series
)
{
    /// <summary>Solver noise would otherwise be stretched to fill the axis of a series that is zero.</summary>
    private const int Decimals = 5;

    /// <summary>Where the points lie on a numeric axis. Null spaces them evenly, as categories.</summary>
    public IReadOnlyList<double>? Positions { get; init; }

    /// <summary>What follows each number on that axis, such as "%".</summary>
    public string PositionSuffix { get; init; } = "";

    public bool IsHorizontal { get; init; }

    /// <summary>Whether bars stand on each other, the positive ones upwards and the negative ones down.</summary>
    public bool IsStacked { get; init; }

    /// <summary>Names that keep one colour from chart to chart, by their position here.</summary>
    public string[] ColourKeys { get; init; } = [];

    /// <summary>What a heat map's series are.</summary>
    public string SeriesAxis { get; init; } = "";

    /// <summary>The values to show, if not all.</summary>
    public (double Least, double Most)? Range { get; init; }

    public Func<double?, string> Format { get; init; } = Phrases.Money;

    public TextTable ToTable()
    {
        string Heading(Series series) => Phrases.WithCurrency($"{SeriesAxis} {series.Name}".TrimStart(), Unit);
        string Cell(Series series, int point) =>
            Phrases.WithDoubt(series.Labels?[point] ?? Format(series.Values[point]), series.Doubts?[point]);
        return new TextTable(
            [Axis, .. Series.Select(Heading)],
            [.. Points.Select((point, k) => (string[])[point, .. Series.Select(series => Cell(series, k))])]
        );
    }

    public JsonObject ToJson() =>
        new()
        {
            ["axis"] = Axis,
            ["points"] = Json.Array(Points),
            ["positions"] = Positions is null ? null : Json.Array(Positions),
            ["positionSuffix"] = PositionSuffix,
            ["unit"] = Unit,
            ["horizontal"] = IsHorizontal,
            ["stacked"] = IsStacked,
            ["seriesAxis"] = SeriesAxis,
            ["range"] = Range is var (least, most) ? Json.Array([least, most]) : null,
            ["series"] = Json.Array(Series.Select(SeriesJson)),
        };

    private JsonObject SeriesJson(Series series, int index)
    {
        static JsonNode? Rounded(double? value) => Json.Number(value is { } known ? Math.Round(known, Decimals) : null);
        int key = Array.IndexOf(ColourKeys, series.Name);
        int colour = key >= 0 ? key : Series.Take(index).Count(before => !before.IsMuted);
        return new JsonObject
        {
            ["name"] = series.Name,
            ["colour"] = series.IsMuted ? null : colour,
            ["mark"] = Keywords.Of(series.Mark),
            ["values"] = Json.Array(series.Values.Select(Rounded)),
            ["doubts"] = series.Doubts is null ? null : Json.Array(series.Doubts.Select(doubt => doubt ?? "")),
            ["labels"] = series.Labels is null ? null : Json.Array(series.Labels),
        };
    }
}
