using System.Text.Json.Nodes;
using Tierline.Formats;

namespace Tierline.Reports.Html;

/// <summary>Figures for a page's script, with no more digits than it shows.</summary>
internal static class PageData
{
    public static JsonArray Rounded(IEnumerable<double> values, int decimals) =>
        Json.Array(values.Select(value => Math.Round(value, decimals)));

    public static JsonArray Nested<T>(T[][] items, Func<T, JsonNode> toJson) =>
        Json.Array(items.Select(row => Json.Array(row.Select(toJson))));
}
