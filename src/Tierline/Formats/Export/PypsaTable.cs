using Tierline.Formats.Import.Pypsa;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Export;

/// <summary>
/// A PyPSA component that is filled asset by asset. What varies by snapshot goes into a file of its own.
/// </summary>
internal sealed class PypsaTable(string component)
{
    private readonly List<OrderedDictionary<string, string>> rows = [];
    private readonly OrderedDictionary<string, List<(string Asset, double[] Values)>> series = [];

    /// <summary>Starts a row, which the calls that follow fill.</summary>
    public PypsaTable Add(string name)
    {
        rows.Add([]);
        return Set("name", name);
    }

    public PypsaTable Set(string attribute, string? text)
    {
        if (text is not null)
            rows[^1][attribute] = SpreadsheetText.Protect(text);
        return this;
    }

    public PypsaTable Set(string attribute, double? value)
    {
        if (value is { } number)
            rows[^1][attribute] = PandasText.Of(number);
        return this;
    }

    public PypsaTable Set(string attribute, IEnumerable<double> bySnapshot)
    {
        double[] values = [.. bySnapshot];
        if (!values.AsSpan().ContainsAnyExcept(values[0]))
            return Set(attribute, values[0]);
        series.TryAdd(attribute, []);
        series[attribute].Add((rows[^1]["name"], values));
        return this;
    }

    /// <summary>Writes nothing if there are no rows. An empty cell is PyPSA's default.</summary>
    public void Write(string folder)
    {
        if (rows.Count == 0)
            return;
        string[] header = [.. rows.SelectMany(row => row.Keys).Distinct()];
        CsvWriter.WriteVerbatim(
            Path.Combine(folder, $"{component}.csv"),
            [header, .. rows.Select(row => Array.ConvertAll(header, column => row.GetValueOrDefault(column, "")))]
        );
        foreach ((string attribute, List<(string Asset, double[] Values)> columns) in series)
        {
            string[] Snapshot(int t) => [$"{t}", .. columns.Select(column => PandasText.Of(column.Values[t]))];
            CsvWriter.WriteVerbatim(
                Path.Combine(folder, $"{component}-{attribute}.csv"),
                [
                    ["", .. columns.Select(column => column.Asset)],
                    .. Enumerable.Range(0, columns[0].Values.Length).Select(Snapshot),
                ]
            );
        }
    }
}
