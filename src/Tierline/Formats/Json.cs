using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats;

/// <summary>
/// Builds, writes and reads JSON as trees, which needs no reflection and so survives ahead-of-time compilation.
/// </summary>
internal static class Json
{
    public static JsonArray Array(IEnumerable<JsonNode?> items) => new([.. items]);

    public static JsonArray Array(IEnumerable<string> items) => Array(items.Select(item => (JsonNode?)item));

    public static JsonArray Array(IEnumerable<double> items) => Array(items.Select(item => Number(item)));

    public static JsonObject Object(IEnumerable<(string Key, JsonNode? Value)> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Key, member.Value)));

    /// <summary>Null for infinity, which JSON lacks.</summary>
    public static JsonNode? Number(double? value) =>
        value is { } number && double.IsFinite(number) ? number + 0.0 : null;

    /// <summary>
    /// Indented for people, or else compact and with every character escaped that could end a script element.
    /// </summary>
    public static string Text(JsonNode node, bool indented = true)
    {
        using var stream = new MemoryStream();
        JavaScriptEncoder encoder = indented
            ? JavaScriptEncoder.UnsafeRelaxedJsonEscaping
            : JavaScriptEncoder.Create(UnicodeRanges.All);
        using (
            var writer = new Utf8JsonWriter(
                stream,
                new JsonWriterOptions
                {
                    Indented = indented,
                    NewLine = "\n",
                    Encoder = encoder,
                }
            )
        )
            node.WriteTo(writer);
        return System.Text.Encoding.UTF8.GetString(stream.GetBuffer().AsSpan(0, (int)stream.Length))
            + (indented ? "\n" : "");
    }

    /// <summary>
    /// Reads a file that holds an object and hands it to <paramref name="read"/>, which may assume its shape.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is missing, or is not of that shape.</exception>
    public static T Read<T>(string path, Func<JsonObject, T> read) =>
        Parse(path, InputFile.Read(path).Text(new InputLog()), read);

    /// <summary>The same for the text of a file.</summary>
    public static T Parse<T>(string path, string text, Func<JsonObject, T> read)
    {
        try
        {
            return read(JsonNode.Parse(text) as JsonObject ?? throw new FormatException("It does not hold an object."));
        }
        catch (Exception fault)
            when (fault is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InvalidInputException(
                path,
                $"this is not the JSON that was expected: {Wording.Printable(fault.Message)}",
                (int?)(fault as JsonException)?.LineNumber + 1
            );
        }
    }

    /// <summary>A member that must be present.</summary>
    public static JsonNode Member(this JsonNode? node, string key) =>
        node?[key] ?? throw new FormatException($"'{key}' is missing.");
}
