using System.Text.Json;
using System.Text.Json.Nodes;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>
/// One row of a pandapower table. A cell of the wrong type throws a <see cref="FormatException"/> that names it.
/// </summary>
internal sealed class FrameRow(string table, string index, Dictionary<string, int> columns, JsonArray cells)
{
    public string Table => table;

    public string Index => index;

    public IEnumerable<string> Columns => columns.Keys;

    public bool InService => Flag("in_service") ?? true;

    /// <summary>The standard types of its table, by name.</summary>
    public JsonObject? StandardTypes { get; init; }

    public double this[string column] => Typed(column) ?? throw Fault(column, "a number");

    public bool Has(string column) => columns.ContainsKey(column);

    public JsonNode? Cell(string column) =>
        columns.TryGetValue(column, out int position) && position < cells.Count ? cells[position] : null;

    /// <summary>Null where pandas has no value.</summary>
    public double? Optional(string column) => Number(Cell(column), column);

    /// <summary>The row's own value, or else that of its standard type.</summary>
    public double? Typed(string column) =>
        Optional(column) ?? (Text("std_type") is { } type ? Number(StandardTypes?[type]?[column], column) : null);

    /// <summary>A number that is divided by.</summary>
    public double Positive(string column) =>
        this[column] is > 0 and < double.PositiveInfinity ? this[column] : throw Fault(column, "a number above 0");

    public bool? Flag(string column) =>
        Cell(column)?.GetValueKind() switch
        {
            null => null,
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => this[column] != 0,
        };

    /// <summary>Null for an empty cell, and for what pandas makes of one when it turns a column into text.</summary>
    public string? Text(string column)
    {
        string? text = Cell(column)?.ToString().Trim();
        return text is "" or "nan" or "None" or "<NA>" ? null : text;
    }

    /// <summary>Text, or a number without the point that pandas adds in a column with gaps.</summary>
    public string? Label(string column) =>
        Cell(column)?.GetValueKind() == JsonValueKind.Number ? Reference(column) : Text(column);

    /// <summary>Whether a cell holds more than nothing, 0 or false.</summary>
    public bool IsSet(string column) =>
        Cell(column)?.GetValueKind() switch
        {
            null or JsonValueKind.False => false,
            JsonValueKind.Number => Optional(column) != 0,
            _ => Text(column) is not null,
        };

    /// <summary>The index of a row of another table.</summary>
    public string Reference(string column) => StudyFolders.StudyKeys.Format(this[column]);

    public FormatException Fault(string column, string expected) =>
        new($"In the table {table}, row {index}, column {column}: expected {expected}.");

    private double? Number(JsonNode? cell, string column)
    {
        if (cell is null)
            return null;
        return cell.GetValueKind() == JsonValueKind.Number ? (double)cell : throw Fault(column, "a number");
    }
}
