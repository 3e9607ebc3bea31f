using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;

namespace Tierline.Reports.Html;

/// <summary>A figure on the first screen. Its key and raw value let a program, or a test, read it back.</summary>
internal readonly record struct Tile(string Label, string Text, string Key, double? Value, string Note = "")
{
    /// <summary>Why the figure is not proven, such as "gap 12%". Null if it is.</summary>
    public string? Doubt { get; init; }
}

/// <summary>A bar of a timeline, over whole years as people are shown them.</summary>
internal sealed record TimeBar(string Name, string Text, int FirstYear, int LastYear, bool IsConditional);

/// <summary>
/// Builds one self-contained page. Every text that it is given is encoded, so no caller handles markup.
/// </summary>
internal sealed class HtmlPage(string title)
{
    /// <summary>Nothing may be loaded from anywhere, whatever a name or the charting library might ask for.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    private const int MostRows = 1000;
    private const int LongestName = 16;

    /// <summary>As many as fit above a timeline on a phone.</summary>
    private const int MostYearsNamed = 8;

    private static readonly string[] Scripts =
    [
        "common.js",
        "tables.js",
        "charts.js",
        "labels.js",
        "map.js",
        "feeders.js",
        "report.js",
    ];

    private readonly StringBuilder body = new();
    private readonly StringBuilder contents = new();
    private readonly JsonObject charts = [];
    private int? contentsPosition;

    /// <summary>For the page's script.</summary>
    public JsonObject Data { get; } = [];

    /// <summary>What the reader of any one section must know about its figures. It is said in each.</summary>
    public string? Reminder { get; init; }

    public void Header(string kind, string subject, string decision, string detail) =>
        Enclose("<header>", "</header>", () =>
            body.Append(Element("p", $"{subject} · {kind}", "kicker"))
                .Append(Element("h1", decision))
                .Append(Element("p", detail, "proof"))
        );

    public void Tiles(IEnumerable<Tile> tiles) =>
        Enclose("<div class=\"tiles\">", "</div>", () => body.AppendJoin("", tiles.Select(TileMarkup)));

    public void Warnings(IEnumerable<string> warnings) =>
        body.AppendJoin("", warnings.Select(warning => Element("p", warning, "warning")));

    public void Subheading(string text) => body.Append(Element("h3", text));

    public void Paragraph(string text) => body.Append(Element("p", text));

    /// <summary>Small print.</summary>
    public void Note(string text) => body.Append(text.Length > 0 ? Element("p", text, "note") : "");

    public void List(string id, IEnumerable<string> items) =>
        Enclose($"<ul id=\"{Encode(id)}\">", "</ul>", () =>
            body.AppendJoin("", items.Select(item => Element("li", item)))
        );

    /// <summary>Puts here a link to each section, whether it comes before or after.</summary>
    public void Contents() => contentsPosition = body.Length;

    /// <summary>A titled part of the page, which <paramref name="fill"/> fills.</summary>
    public void Section(string id, string heading, string introduction, Action fill)
    {
        contents.Append("<a href=\"#").Append(Encode(id)).Append("\">").Append(Encode(heading)).Append("</a>");
        Enclose($"<section id=\"{Encode(id)}\">{Element("h2", heading)}", "</section>", () =>
        {
            Note(introduction);
            body.Append(Reminder is null ? "" : Element("p", Reminder, "doubt"));
            fill();
        });
    }

    /// <summary>Charts side by side, two to a row.</summary>
    public void Pairs(Action fill) => Enclose("<div class=\"pairs\">", "</div>", fill);

    /// <summary>Detail that opens on a click.</summary>
    public void Folded(string summary, Action fill) =>
        Enclose($"<details>{Element("summary", summary)}", "</details>", fill);

    /// <summary>Where it would be wider than the page, the script sets each row as a card.</summary>
    public void Table(string id, TextTable table)
    {
        string Rows(string part, string tag, IEnumerable<string[]> rows)
        {
            string Cell(string text, int column) =>
                Element(tag, text, column < table.TextColumns ? StyleOf(text) : null);
            string Row(string[] cells) => $"<tr>{string.Concat(cells.Select(Cell))}</tr>";
            return $"<{part}>{string.Concat(rows.Select(Row))}</{part}>";
        }
        Enclose($"<div class=\"fit\"><table id=\"{Encode(id)}\">", "</table></div>", () =>
            body.Append(Rows("thead", "th", [table.Header]))
                .Append(Rows("tbody", "td", table.Rows.Take(MostRows)))
                .Append(table.Totals.Count > 0 ? Rows("tfoot", "td", table.Totals) : "")
        );
        if (table.Rows.Count > MostRows)
            Note($"The first {MostRows} of {table.Rows.Count} rows. The CSV files hold them all.");
    }

    /// <summary>A table's first rows, with all of them folded away below if there are more.</summary>
    public void LongTable(string id, TextTable table, int mostUnfolded)
    {
        Table(id, table with { Rows = [.. table.Rows.Take(mostUnfolded)] });
        if (table.Rows.Count <= mostUnfolded)
            return;
        Note($"The first {mostUnfolded} of {Phrases.Quantity(table.Rows.Count)}.");
        Folded("Show them all", () => Table($"{id}-all", table));
    }

    /// <summary>A chart, with the table of its figures folded away below it.</summary>
    public void Chart(Chart chart, TextTable? table = null)
    {
        string id = $"chart-{charts.Count}";
        charts[id] = chart.ToJson();
        Figure(id, chart.Title, () => Folded("Table", () => Table($"{id}-table", table ?? chart.ToTable())));
    }

    /// <summary>A chart and table that the page's script draws from <see cref="Data"/>.</summary>
    public void LiveChart(string id, string caption) =>
        Figure(id, caption, () => Folded("Table", () => Slot($"{id}-table")));

    /// <summary>The same without a table of its own.</summary>
    public void Canvas(string id, string caption) => Figure(id, caption, () => { });

    /// <summary>An empty element for the page's script to fill.</summary>
    public void Slot(string id) => body.Append("<div id=\"").Append(Encode(id)).Append("\"></div>");

    public void Timeline(string id, int firstYear, int lastYear, IEnumerable<TimeBar> bars)
    {
        int years = lastYear - firstYear + 1;
        int stride = ((years - 1) / MostYearsNamed) + 1;
        string Columns(int from, int to) => $"style=\"grid-column:{from - firstYear + 1}/{to - firstYear + 2}\"";
        string Tick(int year) => $"<span {Columns(year, year + stride - 1)}>{year}</span>";
        string Row(TimeBar bar) =>
            $"<div class=\"what\">{Element("strong", bar.Name)} {Encode(bar.Text)}</div><div class=\"track\">"
            + $"<span class=\"{(bar.IsConditional ? "bar conditional" : "bar")}\" "
            + $"{Columns(bar.FirstYear, bar.LastYear)}></span></div>";

        IEnumerable<int> named = Enumerable.Range(0, years / stride).Select(k => firstYear + (k * stride));
        Enclose($"<div class=\"timeline\" id=\"{Encode(id)}\" style=\"--years:{years}\">", "</div>", () =>
            body.Append("<div class=\"track years\">")
                .AppendJoin("", named.Select(Tick))
                .Append("</div>")
                .AppendJoin("", bars.Select(Row))
        );
    }

    public void Write(string path)
    {
        Data["charts"] = charts;
        if (contentsPosition is { } position)
            body.Insert(position, $"<nav>{contents}</nav>");
        using FileStream file = File.Create(path);
        void Text(string text) => file.Write(Encoding.UTF8.GetBytes(text));
        void Embed(string name)
        {
            using Stream asset = typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!;
            asset.CopyTo(file);
        }

        Text("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">");
        Text($"<meta http-equiv=\"Content-Security-Policy\" content=\"{Policy}\">");
        Text("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        Text($"<link rel=\"icon\" href=\"data:,\">{Element("title", title)}<style>\n");
        Embed("report.css");
        Text($"</style></head>\n<body><main>{body}<footer>Made by Tierline {ResultJson.Version}, with the model of ");
        Text("Xia, Savelli and Morstyn (Applied Energy, 2025). Charts by plotly.js.</footer></main>\n");
        Text($"<script type=\"application/json\" id=\"data\">{Json.Text(Data, indented: false)}</script>\n<script>");
        Embed("plotly.min.js");
        Text("</script>\n<script>\"use strict\";\n");
        Array.ForEach(Scripts, Embed);
        Text("</script></body></html>\n");
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(text);

    private static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Encode(text)}</{tag}>";

    /// <summary>Short text stays on one line, so that a name such as 303-309 is not broken at its hyphen.</summary>
    private static string StyleOf(string text) =>
        text.Length switch
        {
            <= LongestName => "text name",
            <= 2 * LongestName => "text phrase",
            _ => "text",
        };

    private static string TileMarkup(Tile tile) =>
        $"<div class=\"tile\" data-key=\"{Encode(tile.Key)}\" data-value=\"{Json.Number(tile.Value)}\">"
        + Element("span", tile.Label, "label")
        + Element("strong", tile.Text)
        + Element("span", tile.Note, "note")
        + (tile.Doubt is null ? "" : Element("span", $"Not proven: {tile.Doubt}", "doubt"))
        + "</div>";

    private void Enclose(string opening, string closing, Action fill)
    {
        body.Append(opening);
        fill();
        body.Append(closing);
    }

    private void Figure(string id, string caption, Action addTable)
    {
        string chart = $"<div class=\"chart\" id=\"{Encode(id)}\" role=\"img\" aria-label=\"{Encode(caption)}\"></div>";
        Enclose($"<figure>{Element("figcaption", caption)}{chart}", "</figure>", addTable);
    }
}
