using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Tierline.Analysis.Suggestions;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Cli.Commands;

internal sealed class SuggestCommand : TierlineCommand
{
    private readonly StudyArguments study;
    private readonly Option<int?> count = OptionKinds.Whole(
        "--count",
        $"The most candidates to add. Default {new SuggestOptions().Count}.",
        1,
        SuggestOptions.MostCount
    );
    private readonly Option<bool> upratesOnly = new("--uprates-only")
    {
        Description = "Adds no new lines, so that a plan is proven much sooner.",
    };
    private readonly Option<int?> newLines = OptionKinds.Whole(
        "--new-lines",
        "The most second circuits and corridors among them. Default: 8 for a secure study, and otherwise any number.",
        0,
        SuggestOptions.MostCount
    );
    private readonly Option<string> costs = new("--costs")
    {
        HelpName = "FILE",
        Description = $"Costs by voltage. Default: the study's {CostTable.FileName}, which is written if it has none.",
    };
    private readonly Option<string> copy = new("--out")
    {
        HelpName = "STUDY",
        Description = "Writes a new study with the candidates, and leaves this one as it is.",
    };

    public SuggestCommand()
        : base(
            "suggest",
            "Adds candidates to a study where its market is most congested, at rough costs.",
            "tierline suggest examples/starter --count 6 --out wider"
        )
    {
        study = new StudyArguments(this);
        foreach (Option option in (Option[])[count, upratesOnly, newLines, costs, copy])
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        StudyFiles files = study.Files(invocation);
        Study source = study.Load(invocation).Study.Source;
        string ownTable = Path.Combine(files.Folder, CostTable.FileName);
        string? table = given.GetValue(costs) ?? (File.Exists(ownTable) ? ownTable : null);
        SuggestOptions options = ReadOptions(invocation, table);

        SuggestedCandidates suggested = CandidateSuggester.Suggest(source, options);
        invocation.Screen.Warn(suggested.Warnings);
        string target = given.GetValue(copy) ?? files.Folder;
        if (given.GetValue(copy) is not null)
            StudyFolder.Save(suggested.AddTo(source), target);
        else if (!suggested.Items.IsEmpty)
            StudyExtension.AddRows(files, NewRows(source, suggested), [StudyTables.Lines, StudyTables.Candidates]);
        if (table is null && !suggested.Items.IsEmpty)
        {
            table = Path.Combine(target, CostTable.FileName);
            StagedFolder.ReplaceFile(table, CostTable.WriteDefaults);
        }

        string caveat =
            $"The costs are rough: they come from voltage and length by {table}"
            + (
                options.Costs.SequenceEqual(VoltageCosts.Miso)
                    ? ", which holds MISO's MTEP24 figures in US dollars."
                    : "."
            );
        invocation.Screen.Result(
            () => ToJson(suggested, target, table),
            () => ToPage(suggested, options, target, caveat)
        );
        return ExitCode.Done;
    }

    private static Study NewRows(Study source, SuggestedCandidates suggested)
    {
        Study whole = suggested.AddTo(source);
        return whole with
        {
            Lines = whole.Lines[source.Lines.Length..],
            Candidates = whole.Candidates[source.Candidates.Length..],
        };
    }

    private static string KindOf(Suggestion item) =>
        item.Kind switch
        {
            SuggestionKind.Uprate => "uprate",
            SuggestionKind.SecondCircuit => "second circuit",
            _ => "new corridor",
        };

    private static JsonObject ToJson(SuggestedCandidates suggested, string target, string? table) =>
        new()
        {
            ["status"] = "done",
            ["study"] = target,
            ["rough_costs_from"] = table,
            ["candidates"] = new JsonArray([
                .. suggested.Items.Select(item => new JsonObject
                {
                    ["line"] = item.Line.Name,
                    ["kind"] = KindOf(item),
                    ["from_bus"] = item.Line.FromBus,
                    ["to_bus"] = item.Line.ToBus,
                    ["size_mw"] = item.Candidate.SizesMw[0],
                    ["cost"] = item.Candidate.FixedCost,
                    ["price_per_mwh"] = item.PricePerMwh,
                    ["next_bottleneck"] = item.IsNextBottleneck,
                }),
            ]),
        };

    private static Page ToPage(SuggestedCandidates suggested, SuggestOptions options, string target, string caveat)
    {
        if (suggested.Items.IsEmpty)
            return new Page().Text("No line without a candidate is congested, so there is nothing to suggest.");
        IEnumerable<string[]> rows = suggested.Items.Select(item =>
            (string[])
                [
                    item.Line.Name,
                    KindOf(item) + (item.IsNextBottleneck ? ", binds next" : ""),
                    Number(item.Candidate.SizesMw[0]),
                    Number(item.Candidate.FixedCost),
                    item.PricePerMwh.ToString("N3", CultureInfo.InvariantCulture),
                ]
        );
        string shortfall = suggested.Items.Length < options.Count ? " Nothing else is congested." : "";
        return new Page()
            .Heading($"Added {Count(suggested.Items.Length, "candidate")} to {target}.{shortfall}")
            .Table(rows, ["Line", "Kind", "MW", "Cost", "Congestion per MWh"], textColumns: 2)
            .Text(caveat);
    }

    private SuggestOptions ReadOptions(Invocation invocation, string? table)
    {
        var log = new InputLog();
        var defaults = new SuggestOptions();
        var options = new SuggestOptions
        {
            Count = invocation.Arguments.GetValue(count) ?? defaults.Count,
            UpratesOnly = invocation.Arguments.GetValue(upratesOnly),
            MostNewLines = invocation.Arguments.GetValue(newLines),
            Costs = table is null ? defaults.Costs : CostTable.Read(table, log),
        };
        invocation.Screen.Warn(log.Warnings);
        return options;
    }
}
