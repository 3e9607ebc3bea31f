using System.Text.Json.Nodes;

namespace Tierline.Tests.Project;

/// <summary>
/// <c>tests/fixtures</c> holds a study in each format, and the results that were first written for it. Both are
/// promises: never regenerate or edit them.
/// </summary>
public sealed class ReleasedFormatTests : Scratch
{
    public static TheoryData<string> Formats => ["format-1", "format-2"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void TheStoredResultsStillVerify(string format) =>
        Tool.Succeed("verify", ResultsOf(format), "--study", StudyOf(format));

    [Theory]
    [MemberData(nameof(Formats))]
    public void TheStoredStudyStillGivesEveryKeyFileAndColumn(string format)
    {
        Assert.Empty(Tool.Succeed("plan", StudyOf(format), "--out", At("out"), "--quiet").Error);
        JsonNode stored = JsonOf(Path.Combine(ResultsOf(format), "result.json"));
        JsonNode fresh = JsonOf("out/result.json");
        Assert.Empty(Keys(stored, "").Except(Keys(fresh, "")));
        Assert.Equal(stored["plan"]!.AsArray().Count, fresh["plan"]!.AsArray().Count);
        Assert.All(stored["plan"]!.AsArray().Zip(fresh["plan"]!.AsArray()), rows =>
            Assert.All(rows.First!.AsObject(), cell =>
                Assert.True(JsonNode.DeepEquals(cell.Value, rows.Second![cell.Key]))
            )
        );
        Assert.All(stored["totals"]!.AsObject(), total =>
            Near.Equal((double)total.Value!, (double?)fresh["totals"]![total.Key], 20, total.Key)
        );
        Assert.All(Directory.GetFiles(ResultsOf(format), "*.csv"), file =>
            Assert.StartsWith(
                File.ReadLines(file).First(),
                Read($"out/{Path.GetFileName(file)}"),
                StringComparison.Ordinal
            )
        );
    }

    private static string StudyOf(string format) => Repository.At("tests", "fixtures", format, "study");

    private static string ResultsOf(string format) => Repository.At("tests", "fixtures", format, "results");

    private static IEnumerable<string> Keys(JsonNode? node, string path) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => Keys(member.Value, $"{path}.{member.Key}")),
            JsonArray items => items.SelectMany(item => Keys(item, $"{path}[]")),
            _ => [$"{path} {node?.GetValueKind()}"],
        };
}
