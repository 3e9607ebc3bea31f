using System.Text.Json;
using System.Text.Json.Nodes;

namespace Tierline.Formats.Import;

/// <summary>
/// One row of a pandapower table. A cell of the wrong type throws a <see cref="FormatException"/> that names it.
/// </summary>
internal sealed class FrameRow(string table, string index, Dictionary<string, int> columns, JsonArray cells)
{
    public string Index => index;

    public bool InService => Flag("in_service") ?? true;

    public double this[string column] => Optional(column) ?? throw Fault(column, "a number");

    public JsonNode? Cell(string column) =>
        columns.TryGetValue(column, out int position) && position < cells.Count ? cells[position] : null;

    public double? Optional(string column) =>
        Cell(column) is not { } cell ? null
        : cell.GetValueKind() == JsonValueKind.Number ? (double)cell
        : throw Fault(column, "a number");

    public bool? Flag(string column) =>
        Cell(column)?.GetValueKind() switch
        {
            null => null,
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => this[column] != 0,
        };

    public string? Text(string column) => Cell(column)?.ToString();

    /// <summary>The index of a row of another table.</summary>
    public string Reference(string column) => StudyFolders.StudyKeys.Format(this[column]);

    public FormatException Fault(string column, string expected) =>
        new($"In the table {table}, row {index}, column {column}: expected {expected}.");
}

/// <summary>The tables of a pandapower network, which its JSON holds as pandas frames inside strings.</summary>
internal static class PandapowerFrames
{
    public static Dictionary<string, List<FrameRow>> Read(JsonObject net) =>
        net.Where(member =>
                member.Value is JsonObject frame
                && frame["_class"]?.ToString() == "DataFrame"
                && !member.Key.StartsWith("res_", StringComparison.Ordinal)
                && !member.Key.StartsWith('_')
            )
            .ToDictionary(member => member.Key, member => Rows(member.Key, member.Value.Member("_object")));

    private static List<FrameRow> Rows(string table, JsonNode content)
    {
        JsonNode? frame = content.GetValueKind() == JsonValueKind.String ? JsonNode.Parse(content.ToString()) : content;
        var columns = frame
            .Member("columns")
            .AsArray()
            .Index()
            .ToDictionary(column => column.Item?.ToString() ?? "", column => column.Index);
        (JsonArray index, JsonArray data) = (frame.Member("index").AsArray(), frame.Member("data").AsArray());
        return index.Count == data.Count
            ?
            [
                .. index.Zip(data, (name, cells) =>
                    new FrameRow(
                        table,
                        name?.ToString() ?? "",
                        columns,
                        cells as JsonArray ?? throw new FormatException($"A row of the table {table} is not a list.")
                    )
                ),
            ]
            : throw new FormatException($"The table {table} has {index.Count} indices for {data.Count} rows.");
    }
}
