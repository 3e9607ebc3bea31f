using System.Text.Json.Nodes;
using Tierline.Formats;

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

internal sealed record Series(string Name, IReadOnlyList<double?> Values, Mark Mark = Mark.Bars);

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
    /// <summary>Where the points lie on a numeric axis. Null spaces them evenly, as categories.</summary>
    public IReadOnlyList<double>? Positions { get; init; }

    public bool IsHorizontal { get; init; }

    /// <summary>Names that keep one colour from chart to chart, by their position here.</summary>
    public string[] ColourKeys { get; init; } = [];

    /// <summary>What a heat map's series are.</summary>
    public string SeriesAxis { get; init; } = "";

    /// <summary>The values to show, if not all.</summary>
    public (double Least, double Most)? Range { get; init; }

    public Func<double?, string> Format { get; init; } = Phrases.Money;

    public TextTable ToTable() =>
        new(
            [
                Axis,
                .. Series.Select(series =>
                    Unit.Length == 0
                        ? series.Name
                        : $"{(SeriesAxis.Length > 0 ? SeriesAxis + " " : "")}{series.Name}, {Unit}"
                ),
            ],
            [.. Points.Select((point, k) => (string[])[point, .. Series.Select(series => Format(series.Values[k]))])]
        );

    public JsonObject ToJson() =>
        new()
        {
            ["axis"] = Axis,
            ["points"] = Json.Array(Points),
            ["positions"] = Positions is null ? null : Json.Array(Positions),
            ["unit"] = Unit,
            ["horizontal"] = IsHorizontal,
            ["seriesAxis"] = SeriesAxis,
            ["range"] = Range is var (least, most) ? Json.Array([least, most]) : null,
            ["series"] = Json.Array(
                Series.Select(
                    (series, index) =>
                        new JsonObject
                        {
                            ["name"] = series.Name,
                            ["colour"] = Array.IndexOf(ColourKeys, series.Name) is int key and >= 0 ? key : index,
                            ["mark"] = Formats.Tables.Keywords.Of(series.Mark),
                            // Solver noise would otherwise be stretched to fill the axis of a series that is zero.
                            ["values"] = Json.Array(
                                series.Values.Select(value =>
                                    Json.Number(value is { } number ? Math.Round(number, 5) : null)
                                )
                            ),
                        }
                )
            ),
        };
}
