using System.Text.Json.Nodes;

namespace Tierline.Tests.Project;

/// <summary>
/// <c>tests/fixtures/format-1</c> holds a study that uses every key and column, and the results that version 1.0.0
/// wrote for it. Both are promises: never regenerate or edit them.
/// </summary>
public sealed class ReleasedFormatTests : Scratch
{
    private static string Study => Repository.At("tests", "fixtures", "format-1", "study");

    private static string Results => Repository.At("tests", "fixtures", "format-1", "results");

    [Fact]
    public void TheStoredResultsStillVerify() => Tool.Succeed("verify", Results, "--study", Study);

    [Fact]
    public void TheStoredStudyStillGivesEveryKeyFileAndColumn()
    {
        Assert.Empty(Tool.Succeed("plan", Study, "--out", At("out"), "--quiet").Error);
        JsonNode stored = JsonOf(Path.Combine(Results, "result.json")),
            fresh = JsonOf("out/result.json");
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
        Assert.All(Directory.GetFiles(Results, "*.csv"), file =>
            Assert.StartsWith(
                File.ReadLines(file).First(),
                Read($"out/{Path.GetFileName(file)}"),
                StringComparison.Ordinal
            )
        );
    }

    private static IEnumerable<string> Keys(JsonNode? node, string path) =>
        node switch
        {
            JsonObject members => members.SelectMany(member => Keys(member.Value, $"{path}.{member.Key}")),
            JsonArray items => items.SelectMany(item => Keys(item, $"{path}[]")),
            _ => [$"{path} {node?.GetValueKind()}"],
        };
}
