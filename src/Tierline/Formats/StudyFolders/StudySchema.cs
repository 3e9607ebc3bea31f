using System.Text.Json.Nodes;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.StudyFolders;

/// <summary>The JSON Schema of <c>study.yaml</c>, with which editors complete and check it.</summary>
internal static class StudySchema
{
    public static JsonObject Build()
    {
        var properties = new JsonObject();
        foreach (StudyKey key in KeyTable.Plain)
            properties[key.Field.Name] = Described(key.Field, Plain(key));
        foreach (GroupedKey key in KeyTable.Grouped)
            properties[key.Field.Name] = Described(key.Field, Grouped(key));
        return new JsonObject
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = "Tierline study",
            ["type"] = "object",
            ["required"] = Json.Array(["format"]),
            ["additionalProperties"] = false,
            ["properties"] = properties,
            ["if"] = new JsonObject
            {
                ["properties"] = new JsonObject { ["format"] = new JsonObject { ["const"] = 1 } },
            },
            ["then"] = new JsonObject
            {
                ["properties"] = Json.Object(
                    StudyKeys.Fields.Where(field => field.Since > 1).Select(field => (field.Name, (JsonNode?)false))
                ),
            },
        };
    }

    private static JsonObject Plain(StudyKey key) =>
        key switch
        {
            { Field.Name: "format" } => new JsonObject { ["enum"] = Json.Array([1.0, Study.LatestFormat]) },
            { Choices: { } choices } => new JsonObject { ["enum"] = Json.Array(choices) },
            _ => Value(key.Shape),
        };

    private static JsonObject Grouped(GroupedKey key)
    {
        IEnumerable<string> groups = key.OwnGroups ?? Bidder.DefaultGroups;
        var byGroup = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = Json.Object(groups.Select(group => (group, (JsonNode?)Value(key.Shape)))),
            ["additionalProperties"] = key.OwnGroups is null ? Value(key.Shape) : false,
        };
        return key.OwnGroups is null
            ? byGroup
            : new JsonObject { ["anyOf"] = new JsonArray(Value(key.Shape), byGroup) };
    }

    private static JsonObject Value(KeyShape shape) =>
        shape switch
        {
            KeyShape.Text => new() { ["type"] = Json.Array(["string", "number"]) },
            KeyShape.Whole => new() { ["type"] = "integer" },
            KeyShape.Rate => new() { ["type"] = Json.Array(["number", "string"]), ["pattern"] = "^-?[0-9.]+ ?%$" },
            KeyShape.ByYear => new() { ["type"] = Json.Array(["number", "array"]), ["items"] = Value(KeyShape.Number) },
            KeyShape.Years => new()
            {
                ["type"] = Json.Array(["integer", "array", "string"]),
                ["items"] = Value(KeyShape.Whole),
            },
            _ => new() { ["type"] = "number" },
        };

    private static JsonObject Described(Field field, JsonObject schema)
    {
        string description = field.IsRequired ? field.Meaning : $"{field.Meaning} Default: {field.Default}.";
        schema["description"] = description.Replace("`", "", StringComparison.Ordinal);
        return schema;
    }
}
