using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Tierline.Studies;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>
/// The tables of a pandapower network, which its JSON holds as pandas frames inside strings. Each is taken once, so
/// that what is left can be listed.
/// </summary>
internal sealed partial class PandapowerFrames
{
    private readonly Dictionary<string, List<FrameRow>> tables = [];
    private readonly Dictionary<string, FrameRow> buses;
    private readonly ImportNotes notes;

    public PandapowerFrames(JsonObject net, ImportNotes notes)
    {
        this.notes = notes;
        foreach ((string name, JsonNode? member) in net)
        {
            bool isResult = name.StartsWith("res_", StringComparison.Ordinal) || name.StartsWith('_');
            if (isResult || member is not JsonObject frame)
                continue;
            if (frame["_class"]?.ToString() is "DataFrame")
                tables[name] = Rows(name, InRows(frame), net["std_types"]?[name] as JsonObject);
            else
                notes.LeftOutIf(
                    frame["_class"]?.ToString() is "GeoDataFrame",
                    $"the map {name}",
                    "--places can put the buses on the map"
                );
        }
        buses = Take("bus").ToDictionary(bus => bus.Index);
        BaseMva = Scalar(net["sn_mva"]) ?? 1;
        FrequencyHz = Scalar(net["f_hz"]) ?? 50;
        if (BaseMva is not (> 0 and < Limits.Other))
            throw new FormatException("Expected an sn_mva above 0.");
    }

    public double BaseMva { get; }

    public double FrequencyHz { get; }

    public IReadOnlyCollection<FrameRow> Buses => buses.Values;

    public IEnumerable<(string Name, List<FrameRow> Rows)> Untaken => tables.Select(table => (table.Key, table.Value));

    /// <summary>JSON as Python writes it, with NaN and Infinity, made into JSON that means the same.</summary>
    public static string WithoutPythonWords(string json) =>
        StringOrPythonWord()
            .Replace(json, match => match.ValueSpan switch
                {
                    "NaN" => "null",
                    "Infinity" => "1e999",
                    _ => match.Value,
                });

    /// <summary>An object, which pandapower may have written into a string.</summary>
    public static JsonNode? Unwrapped(JsonNode content) =>
        content.GetValueKind() == JsonValueKind.String
            ? JsonNode.Parse(WithoutPythonWords(content.ToString()))
            : content;

    public List<FrameRow> Take(string table)
    {
        List<FrameRow> rows = tables.Remove(table, out List<FrameRow>? found) ? found : [];
        PandapowerColumns.NoteUnread(table, rows, notes);
        return rows;
    }

    /// <summary>Takes the rows that are in service, at buses that are.</summary>
    public List<FrameRow> TakeInService(string table, params string[] busColumns)
    {
        List<FrameRow> rows = Take(table);
        List<FrameRow> kept = rows.FindAll(row =>
            busColumns.All(column => Bus(row, column).InService) && row.InService
        );
        notes.LeftOut($"out-of-service rows of {table}", rows.Count - kept.Count);
        return kept;
    }

    public FrameRow Bus(FrameRow row, string column) =>
        buses.GetValueOrDefault(row.Reference(column)) ?? throw row.Fault(column, "the index of a bus");

    public double BaseKv(FrameRow row, string column) => Bus(row, column).Positive("vn_kv");

    /// <summary>The row of a table of characteristics that holds an element's values at its present step.</summary>
    public static FrameRow Characteristic(List<FrameRow> characteristics, FrameRow row, string stepColumn) =>
        characteristics.Find(entry =>
            entry["id_characteristic"] == row["id_characteristic_table"] && entry["step"] == row[stepColumn]
        ) ?? throw row.Fault("id_characteristic_table", $"a characteristic with a row for its {stepColumn}");

    /// <summary>A number, which may be wrapped with the name of its NumPy type.</summary>
    private static double? Scalar(JsonNode? node) =>
        node is JsonObject wrapped ? (double?)Unwrapped(wrapped.Member("_object")) : (double?)node;

    /// <summary>
    /// A frame as its columns, index and rows. pandas may instead write each column as a map from the index.
    /// </summary>
    private static JsonNode? InRows(JsonObject frame)
    {
        JsonNode? content = Unwrapped(frame.Member("_object"));
        if (frame["orient"]?.ToString() != "columns" || content is not JsonObject columns)
            return content;
        string[] index =
        [
            .. columns
                .Select(column => column.Value)
                .OfType<JsonObject>()
                .Take(1)
                .SelectMany(cells => cells.Select(cell => cell.Key)),
        ];
        if ((long)index.Length * columns.Count > Limits.Cells)
            throw new FormatException($"A table is past the limit of {Wording.Number(Limits.Cells)} cells.");
        return new JsonObject
        {
            ["columns"] = Json.Array(columns.Select(column => column.Key)),
            ["index"] = Json.Array(index),
            ["data"] = Json.Array(
                index.Select(row => Json.Array(columns.Select(column => column.Value?[row]?.DeepClone())))
            ),
        };
    }

    private static List<FrameRow> Rows(string table, JsonNode? frame, JsonObject? standardTypes)
    {
        var columns = frame
            .Member("columns")
            .AsArray()
            .Index()
            .ToDictionary(column => column.Item?.ToString() ?? "", column => column.Index);
        JsonArray index = frame.Member("index").AsArray();
        JsonArray data = frame.Member("data").AsArray();
        if (index.Count != data.Count)
            throw new FormatException($"The table {table} has {index.Count} indices for {data.Count} rows.");
        return [.. index.Zip(data, Row)];

        FrameRow Row(JsonNode? name, JsonNode? cells) =>
            cells is JsonArray list
                ? new FrameRow(table, name?.ToString() ?? "", columns, list) { StandardTypes = standardTypes }
                : throw new FormatException($"A row of the table {table} is not a list.");
    }

    [GeneratedRegex("""(?>"(?>[^"\\]+|\\.?)*"?)|NaN|Infinity""")]
    private static partial Regex StringOrPythonWord();
}
