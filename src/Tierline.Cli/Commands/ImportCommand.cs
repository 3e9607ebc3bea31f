using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.Import;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Cli.Commands;

internal sealed class ImportCommand : TierlineCommand
{
    private const int DefaultSegments = 10;

    private readonly Argument<string> source = new("SOURCE")
    {
        Description = "A MATPOWER .m file, a pandapower .json file or a PyPSA CSV folder.",
    };
    private readonly Option<string> folder = new("--out")
    {
        HelpName = "STUDY",
        Description = "Makes a new study of it.",
    };
    private readonly Option<string> into = new("--into")
    {
        HelpName = "STUDY",
        Description = "Instead, adds it to a study as a feeder. It must be radial.",
    };
    private readonly Option<string> feeder = new("--feeder")
    {
        HelpName = "NAME",
        Description = "The new feeder's name.",
    };
    private readonly Option<string> bus = new("--bus")
    {
        HelpName = "BUS",
        Description = "The transmission bus that supplies it.",
    };
    private readonly Option<int?> segments = OptionKinds.Whole(
        "--segments",
        $"The steps that a quadratic cost is cut into. Default {DefaultSegments}.",
        1,
        1000
    );

    public ImportCommand()
        : base(
            "import",
            "Makes a study, or a feeder of one, from another tool's files.",
            "tierline import examples/tutorial/grid.m --out grid\ntierline import examples/tutorial/town.m --into grid --feeder town --bus 3"
        )
    {
        Add(source);
        foreach (Option option in new Option[] { folder, into, feeder, bus, segments })
            Add(option);
    }

    public override ExitCode Run(Invocation invocation)
    {
        ParseResult given = invocation.Arguments;
        (string path, int steps, var notes) = (
            given.GetRequiredValue(source),
            given.GetValue(segments) ?? DefaultSegments,
            new ImportNotes()
        );
        string done = (
            given.GetValue(folder),
            given.GetValue(into),
            given.GetValue(feeder)?.Trim(),
            given.GetValue(bus)?.Trim()
        ) switch
        {
            ({ } target, null, null, null) => DescribeStudy(NetworkImport.AsStudy(path, target, steps, notes), target),
            (null, { } target, [_, ..] name, [_, ..] at) => DescribeFeeder(
                NetworkImport.AsFeeder(path, target, name, at, steps, notes),
                target
            ),
            _ => throw new InvalidInputException(
                "import",
                "expected either --out, or all of --into, --feeder and --bus."
            ),
        };

        static JsonObject Counts(IEnumerable<(string What, int Count)> items) =>
            Json.Object(items.Select(item => (item.What, (JsonNode?)item.Count)));
        if (invocation.Screen is { IsQuiet: true, IsJson: false })
            invocation.Screen.Warn(notes.Lines);
        invocation.Screen.Result(
            () =>
                new JsonObject
                {
                    ["status"] = "done",
                    ["summary"] = done,
                    ["not_carried_over"] = Counts(notes.LeftOutItems),
                    ["changed"] = Counts(notes.ChangedItems),
                },
            () => notes.Lines.Aggregate(new Page().Heading(done), (page, line) => page.Text("  " + line))
        );
        return ExitCode.Done;
    }

    private static string DescribeStudy(Study study, string folder) =>
        $"Wrote the study {folder}: {Count(study.Buses.Length, "bus", "buses")}, {Count(study.Lines.Length, "line")}, "
        + $"{Count(study.Candidates.Length, "candidate")}, {Count(study.Participants.Length, "participant")} and {Count(study.Periods.Length, "period")}.";

    private static string DescribeFeeder(Study added, string folder) =>
        $"Added the feeder {added.Feeders[0].Name} to {folder}: {Count(added.FeederLines.Length + 1, "node")}, "
        + $"{Count(added.LocalParticipants.Length, "participant")} and {Number(added.LocalParticipants.Where(local => local.Kind == ParticipantKind.Fixed).Sum(local => local.MaxMw))} MW of fixed demand.";
}
