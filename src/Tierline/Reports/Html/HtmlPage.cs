using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;

namespace Tierline.Reports.Html;

/// <summary>A figure on the first screen. Its key and raw value let a program, or a test, read it back.</summary>
internal readonly record struct Tile(string Label, string Text, string Key, double? Value, string Note = "");

/// <summary>A table's text: the first <paramref name="TextColumns"/> are set left, and the figures right.</summary>
internal sealed record TextTable(string[] Header, IReadOnlyList<string[]> Rows, int TextColumns = 1);

/// <summary>
/// Builds one self-contained page. Every text that it is given is encoded, so no caller handles markup.
/// </summary>
internal sealed class HtmlPage(string title)
{
    /// <summary>Nothing may be loaded from anywhere, whatever a name or the charting library might ask for.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    private const int MostRows = 1000;

    private readonly StringBuilder body = new();
    private readonly JsonObject charts = [];

    /// <summary>For the page's script.</summary>
    public JsonObject Data { get; } = [];

    public void Header(string kind, string subject, string decision, string detail) =>
        body.Append("<header>")
            .Append(Element("p", $"{subject} · {kind}", "kicker"))
            .Append(Element("h1", decision))
            .Append(Element("p", detail, "proof"))
            .Append("</header>");

    public void Tiles(IEnumerable<Tile> tiles) =>
        body.Append("<div class=\"tiles\">")
            .AppendJoin(
                "",
                tiles.Select(tile =>
                    $"<div class=\"tile\" data-key=\"{Encode(tile.Key)}\" data-value=\"{Json.Number(tile.Value)}\">{Element("span", tile.Label, "label")}{Element("strong", tile.Text)}{Element("span", tile.Note, "note")}</div>"
                )
            )
            .Append("</div>");

    public void Warnings(IEnumerable<string> warnings) =>
        body.AppendJoin("", warnings.Select(warning => Element("p", warning, "warning")));

    /// <summary>A titled part of the page, which <paramref name="fill"/> fills.</summary>
    public void Section(string id, string heading, string introduction, Action fill)
    {
        body.Append(
            $"<section id=\"{Encode(id)}\">"
                + Element("h2", heading)
                + (introduction.Length > 0 ? Element("p", introduction, "note") : "")
        );
        fill();
        body.Append("</section>");
    }

    /// <summary>Charts side by side, two to a row.</summary>
    public void Pairs(Action fill)
    {
        body.Append("<div class=\"pairs\">");
        fill();
        body.Append("</div>");
    }

    public void Table(string id, TextTable table) => body.Append(TableMarkup(id, table));

    /// <summary>A chart, with the table of its figures folded away below it.</summary>
    public void Chart(Chart chart, TextTable? table = null)
    {
        string id = $"chart-{charts.Count}";
        charts[id] = chart.ToJson();
        Figure(id, chart.Title, TableMarkup($"{id}-table", table ?? chart.ToTable()));
    }

    /// <summary>A chart and table that the page's script draws from <see cref="Data"/>.</summary>
    public void LiveChart(string id, string caption) =>
        Figure(id, caption, $"<div class=\"scroll\" id=\"{Encode(id)}-table\"></div>");

    public void Selectors(params (string Id, string Label, IEnumerable<string> Options)[] selectors) =>
        body.Append("<div class=\"selectors\">")
            .AppendJoin(
                "",
                selectors.Select(selector =>
                    $"<label>{Encode(selector.Label)} <select id=\"{Encode(selector.Id)}\">{string.Concat(selector.Options.Select(option => Element("option", option)))}</select></label>"
                )
            )
            .Append("</div>");

    public void Write(string path)
    {
        Data["charts"] = charts;
        using FileStream file = File.Create(path);
        void Text(string text) => file.Write(Encoding.UTF8.GetBytes(text));
        void Asset(string name)
        {
            using Stream asset = typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!;
            asset.CopyTo(file);
        }
        Text(
            $"<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta http-equiv=\"Content-Security-Policy\" content=\"{Policy}\">"
        );
        Text(
            $"<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><link rel=\"icon\" href=\"data:,\">{Element("title", title)}<style>\n"
        );
        Asset("report.css");
        Text(
            $"</style></head>\n<body><main>{body}<footer>Made by Tierline {ResultJson.Version}, with the model of Xia, Savelli and Morstyn (Applied Energy, 2025). Charts by plotly.js.</footer></main>\n"
        );
        Text($"<script type=\"application/json\" id=\"data\">{Json.Text(Data, indented: false)}</script>\n<script>");
        Asset("plotly.min.js");
        Text("</script>\n<script>");
        Asset("report.js");
        Text("</script></body></html>\n");
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(text);

    private static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Encode(text)}</{tag}>";

    private static string TableMarkup(string id, TextTable table)
    {
        string Row(string[] cells, string tag) =>
            $"<tr>{string.Concat(cells.Select((cell, column) => Element(tag, cell, column < table.TextColumns ? "text" : null)))}</tr>";
        return $"<div class=\"scroll\"><table id=\"{Encode(id)}\"><thead>{Row(table.Header, "th")}</thead><tbody>{string.Concat(table.Rows.Take(MostRows).Select(row => Row(row, "td")))}</tbody></table></div>"
            + (
                table.Rows.Count > MostRows
                    ? Element(
                        "p",
                        $"The first {MostRows} of {table.Rows.Count} rows. The CSV files hold them all.",
                        "note"
                    )
                    : ""
            );
    }

    private void Figure(string id, string caption, string table) =>
        body.Append(CultureInfo.InvariantCulture, $"<figure>{Element("figcaption", caption)}")
            .Append(
                CultureInfo.InvariantCulture,
                $"<div class=\"chart\" id=\"{Encode(id)}\" role=\"img\" aria-label=\"{Encode(caption)}\"></div>"
            )
            .Append(CultureInfo.InvariantCulture, $"<details><summary>Table</summary>{table}</details></figure>");
}
