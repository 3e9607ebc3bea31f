using System.Text.Json.Nodes;

namespace Tierline.Analysis.Verification;

/// <summary>Figures by key as the results state them, or a weighted sum of such. Null where one is empty.</summary>
internal sealed class StatedSheet(Func<string, Figure?> figureOf)
{
    public Figure? this[string key] => figureOf(key);

    public static StatedSheet Of(JsonNode? json) =>
        new(key => (double?)json?[key] is { } value ? Figure.Exact(value) : null);

    public static StatedSheet Of(StoredRow row) =>
        new(key => row.Optional(key) is { } value ? AsWritten(key, value) : null);

    public static StatedSheet Sum(IEnumerable<(StatedSheet Sheet, double Weight)> terms) =>
        new(key => terms.Aggregate((Figure?)0, (sum, term) => sum + ((Figure)term.Weight * term.Sheet[key])));

    /// <summary>Prices, shares and MW have nine decimals, and sums of money or energy four.</summary>
    private static Figure AsWritten(string key, double value) =>
        key is "mean_price" or "probability" or "cleared_mw" ? Figure.Written(value) : Figure.WrittenSum(value);
}
