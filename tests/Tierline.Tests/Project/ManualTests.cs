using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Tierline.Cli;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;

namespace Tierline.Tests.Project;

/// <summary>
/// The manual's commands run, and its reference tables are those that the code uses. TIERLINE_UPDATE_DOCS=1 rewrites
/// the tables.
/// </summary>
public sealed partial class ManualTests : Scratch
{
    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Blocks(page, "sh").Count > 0)];

    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Repository.At("docs"), "*.md")
            .Select(file => $"docs/{Path.GetFileName(file)}")
            .Append("README.md")
            .Order(StringComparer.Ordinal);

    /// <summary>
    /// A page's <c>sh</c> blocks run in order, and each <c>output</c> block is part of what they print.
    /// </summary>
    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void ThePagesCommandsRunAndPrintWhatItShows(string page)
    {
        string printed = RunCommands(page);
        Assert.All(Blocks(page, "output"), shown =>
            Assert.True(
                printed.Contains(shown, StringComparison.Ordinal),
                $"{page} shows:\n{shown}\nbut its commands print:\n{printed}"
            )
        );
    }

    [Fact]
    public void ThePandasLinesRun()
    {
        string? python = new[] { Repository.OnPath("python3"), "/usr/bin/python3" }.FirstOrDefault(program =>
            File.Exists(program) && Child.Run(program, "-c", "import pandas").Code == 0
        );
        Repository.Need(python is not null, "Python with pandas");
        RunCommands("docs/results.md");
        using var script = new Child([python!, "-c", Assert.Single(Blocks("docs/results.md", "python"))], Folder);
        Assert.Contains("Winter peak", script.Finish().Expect(0).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void TheApisSnippetsAreTheProgramThatCiBuildsAgainstThePackage() =>
        Assert.Equal(
            File.ReadAllText(Repository.At("tests", "consumer", "Program.cs")),
            string.Join('\n', Blocks("docs/api.md", "csharp"))
        );

    [Fact]
    public void EveryLinkLeadsToAFile() =>
        Assert.All(
            Pages.SelectMany(page =>
                Link()
                    .Matches(File.ReadAllText(Repository.At(page)))
                    .Select(link => Repository.At(Path.GetDirectoryName(page)!, link.Groups[1].Value))
            ),
            target => Assert.True(Path.Exists(target), target)
        );

    [Fact]
    public void TheStudyFormatIsTheReaders()
    {
        static string Mark(int since) => since > 1 ? $" ({since})" : "";
        static string Row(Field field) =>
            $"| `{field.Name}`{Mark(field.Since)} | {field.Default ?? "required"} | {field.Meaning} |\n";
        static string Fields(string first, IEnumerable<Field> fields) =>
            $"| {first} | Default | Meaning |\n|---|---|---|\n" + string.Concat(fields.Select(Row));
        static string Section(StudyTable table) =>
            $"### {table.Name}.csv{Mark(table.Since)}\n\n{table.Purpose}\n\n"
            + Fields("Column", StudyTables.Of(table).Fields);
        AssertGenerated("docs/study-format.md", "keys", Fields("Key", StudyKeys.Fields));
        AssertGenerated("docs/study-format.md", "tables", string.Join('\n', StudyTable.All.Select(Section)));
        AssertGenerated(
            "docs/study-format.md",
            "scenario keys",
            string.Join(", ", ScenarioColumns.Keys.Select(key => $"`{key}`")) + "\n"
        );
        (string, string)[] limits =
        [
            ("A file", $"{Limits.FileBytes >> 20} MB"),
            ("A workbook, unzipped", $"{Limits.UnzippedWorkbookBytes >> 20} MB"),
            (
                "`study.yaml`",
                $"{Limits.SettingsBytes >> 20} MB, {Limits.SettingsNesting} levels of nesting, "
                    + $"{Limits.SettingsAliases} aliases"
            ),
            (
                "A table",
                $"{Wording.Number(Limits.Rows)} rows, {Wording.Number(Limits.Columns)} columns, "
                    + $"{Wording.Number(Limits.Cells)} cells"
            ),
            ("Years", $"{Limits.Years}"),
            (
                "Periods",
                $"{Wording.Number(Limits.Periods)}, and {Wording.Number(Limits.YearsTimesPeriods)} over all years"
            ),
            ("Sizes of a candidate", Wording.Number(Limits.SizesPerCandidate)),
            ("Scenarios", Wording.Number(Limits.Scenarios)),
            ("Points of a sweep", Wording.Number(Limits.SweepPoints)),
            ("MW or MVAr, after scale and growth", Wording.Number(Limits.Power)),
            ("A price", Wording.Number(Limits.Price)),
        ];
        AssertGenerated(
            "docs/study-format.md",
            "limits",
            "| What | At most |\n|---|---|\n"
                + string.Concat(limits.Select(limit => $"| {limit.Item1} | {limit.Item2} |\n"))
        );
    }

    [Fact]
    public void TheResultTablesAreTheWriters() =>
        AssertGenerated(
            "docs/results.md",
            "tables",
            "| File | Columns | Notes |\n|---|---|---|\n"
                + string.Concat(
                    ResultTables
                        .All.Except(ResultTables.Copies)
                        .Select(table =>
                            $"| `{table.Name}.csv` | {string.Join(", ", table.Fields.Select(field => field.Name))} | "
                            + $"{table.Purpose} |\n"
                        )
                )
        );

    [Fact]
    public void EveryCommandAndOptionIsDocumented()
    {
        string page = File.ReadAllText(Repository.At("docs", "commands.md"));
        Command[] commands = [.. CommandLine.Build().Subcommands.Where(command => !command.Hidden)];
        Assert.All(
            commands
                .Select(command => $"tierline {command.Name}")
                .Concat(commands.SelectMany(command => command.Options).Select(option => option.Name))
                .Distinct(),
            word => Assert.Contains(word, page, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(
        """
            {"format": 1, "years": 3, "discount_rate": "5%", "growth": {"wind": 0.1}, "scale": {"demand": [1, 2, 3]},
             "unbuilt_lines": "tied", "reference_bus": 1}
            """,
        true
    )]
    [InlineData("""{"format": 1, "yaers": 3}""", false)]
    [InlineData("""{"format": 1, "local_physics": "dc"}""", false)]
    public void TheSchemaTellsGoodSettingsFromBad(string settings, bool isValid)
    {
        using var document = JsonDocument.Parse(settings);
        var schema = Json.Schema.JsonSchema.FromText(Tool.Succeed("schema").Out);
        Assert.Equal(isValid, schema.Evaluate(document.RootElement).IsValid);
    }

    [Fact]
    public void TheSchemaFileIsTheCommands() => AssertFile("docs/study.schema.json", Tool.Succeed("schema").Out);

    private static List<string> Blocks(string page, string language) =>
        [
            .. Fence()
                .Matches(File.ReadAllText(Repository.At(page)))
                .Where(block => block.Groups[1].Value == language)
                .Select(block => block.Groups[2].Value),
        ];

    private static void AssertGenerated(string page, string name, string content)
    {
        (string start, string end) = ($"<!-- generated: {name} -->\n", "<!-- end -->");
        string[] halves = File.ReadAllText(Repository.At(page)).Split(start);
        AssertFile(page, halves[0] + start + content + end + halves[1].Split(end, 2)[1]);
    }

    private static void AssertFile(string path, string content)
    {
        if (Environment.GetEnvironmentVariable("TIERLINE_UPDATE_DOCS") == "1")
            File.WriteAllText(Repository.At(path), content);
        Assert.Equal(content, File.ReadAllText(Repository.At(path)));
    }

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```$", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)[^)]*\)")]
    private static partial Regex Link();

    private string RunCommands(string page)
    {
        Copy(Repository.Example(""), "examples");
        return Tool.Shell(Folder, string.Concat(Blocks(page, "sh"))).Expect(0).Out;
    }
}
