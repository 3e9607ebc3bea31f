using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Tierline.Formats.Tables;

namespace Tierline.Analysis.Verification;

/// <summary>
/// A row of a result table. Asking for a column that it lacks throws <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class StoredRow(string table, Dictionary<string, int> columns, string[] cells)
{
    public IEnumerable<string> Columns => columns.Keys;

    /// <summary>Empty in the results of a study without scenarios, and for what all scenarios build.</summary>
    public string Scenario => Has("scenario") ? Text("scenario") : "";

    /// <summary>NaN if the cell is not a number, so that no comparison with it can pass.</summary>
    public double this[string column] =>
        double.TryParse(Cell(column), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;

    /// <summary>An object of <c>result.json</c>, whose keys are a table's columns.</summary>
    public static StoredRow Of(JsonNode? entry)
    {
        JsonObject members = entry as JsonObject ?? throw new FormatException("A row is not an object.");
        static string InTable(JsonNode? value) =>
            value?.GetValueKind() == JsonValueKind.String ? SpreadsheetText.Protect($"{value}") : $"{value}";
        return new StoredRow(
            "in result.json",
            members.Index().ToDictionary(member => member.Item.Key, member => member.Index),
            [.. members.Select(member => InTable(member.Value))]
        );
    }

    public bool Has(string column) => columns.ContainsKey(column);

    public string Text(string column) => SpreadsheetText.Unprotect(Cell(column));

    /// <summary>Null if the cell is empty.</summary>
    public double? Optional(string column) => Cell(column).Length == 0 ? null : this[column];

    private string Cell(string column) =>
        columns.TryGetValue(column, out int index)
            ? cells[index]
            : throw new InvalidDataException($"the table {table} has no column {column}.");
}
