using System.Text.Json.Nodes;
using Tierline.Studies;

namespace Tierline.Formats.StudyFolders;

/// <summary>The effective value of every key of a study's format, as results record it.</summary>
internal static class SettingsJson
{
    public static JsonObject Build(Study source)
    {
        Study study = source with { Format = StudyKeys.FormatNeededBy(source) };
        var settings = new JsonObject();
        foreach (StudyKey key in KeyTable.Plain)
        {
            if (key.Field.Since <= study.Format && key.Field.Name != "encoding")
                settings[key.Field.Name] = key.Get(study) is { } text ? Value(text, key.Shape) : null;
        }
        foreach (GroupedKey key in KeyTable.Grouped.Where(key => key.Field.Since <= study.Format))
        {
            settings[key.Field.Name] = Json.Object(
                key.Get(study).Select(member => (member.Group, Numbers(member.Values, key.Shape)))
            );
        }
        return settings;
    }

    private static JsonNode? Value(string text, KeyShape shape) =>
        shape == KeyShape.Text ? text : Numbers(StudyKey.Parse(text, shape).Value, shape);

    private static JsonNode? Numbers(IReadOnlyList<double> values, KeyShape shape) =>
        values is [double only] && shape != KeyShape.Years ? Json.Number(only) : Json.Array(values);
}
