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
        foreach (StudyKey key in StudyKeys.Plain)
        {
            properties[key.Field.Name] = Described(
                key.Field,
                key switch
                {
                    { Field.Name: "format" } => new JsonObject { ["const"] = 1 },
                    { Choices: { } choices } => new JsonObject { ["enum"] = Json.Array(choices) },
                    { JsonType: "rate" } => Rate(),
                    { JsonType: "string" } => new JsonObject { ["type"] = Json.Array(["string", "number"]) },
                    _ => new JsonObject { ["type"] = key.JsonType },
                }
            );
        }
        foreach (Field field in StudyKeys.Grouped)
        {
            JsonObject Value() =>
                field.Name == StudyKeys.Growth
                    ? Rate()
                    : new JsonObject
                    {
                        ["type"] = Json.Array(["number", "array"]),
                        ["items"] = new JsonObject { ["type"] = "number" },
                    };
            properties[field.Name] = Described(
                field,
                new JsonObject
                {
                    ["type"] = "object",
                    ["properties"] = Json.Object(Bidder.DefaultGroups.Select(group => (group, (JsonNode?)Value()))),
                    ["additionalProperties"] = Value(),
                }
            );
        }
        return new JsonObject
        {
            ["$schema"] = "http://json-schema.org/draft-07/schema#",
            ["title"] = "Tierline study, format 1",
            ["type"] = "object",
            ["required"] = Json.Array(["format"]),
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
    }

    private static JsonObject Rate() =>
        new() { ["type"] = Json.Array(["number", "string"]), ["pattern"] = "^-?[0-9.]+ ?%$" };

    private static JsonObject Described(Field field, JsonObject schema)
    {
        schema["description"] = (field.Meaning + (field.IsRequired ? "" : $" Default: {field.Default}.")).Replace(
            "`",
            "",
            StringComparison.Ordinal
        );
        return schema;
    }
}
