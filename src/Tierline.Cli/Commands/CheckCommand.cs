using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Markets.Wholesale;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Cli.Commands;

internal sealed class CheckCommand : TierlineCommand
{
    private readonly StudyArguments study;

    public CheckCommand()
        : base(
            "check",
            "Reads a study and lists every problem in it, without solving anything.",
            "tierline check examples/t6d33"
        ) => study = new StudyArguments(this);

    public override ExitCode Run(Invocation invocation)
    {
        LoadedStudy loaded = study.Load(invocation);
        IndexedStudy read = loaded.Study;
        OpenCircuitBounds.SlackMw(read);
        (string Key, int Count)[] counts =
        [
            ("years", read.Years),
            ("periods", read.PeriodCount),
            ("buses", read.Buses.Length),
            ("lines", read.Lines.Length),
            ("candidates", read.Candidates.Length),
            ("participants", read.Source.Participants.Length),
            ("feeders", read.Feeders.Length),
            ("local_participants", read.Source.LocalParticipants.Length),
        ];
        invocation.Screen.Result(
            () =>
                Json.Object([
                    ("status", "valid"),
                    ("name", read.Source.Name),
                    .. counts.Select(row => (row.Key, (JsonNode?)row.Count)),
                    ("warnings", Json.Array(loaded.Warnings.Select(w => w.ToString()))),
                ]),
            () =>
                new Page()
                    .Heading(
                        $"{read.Source.Name} is a valid study{(loaded.Warnings.Count > 0 ? $", with {Wording.Count(loaded.Warnings.Count, "warning")}" : "")}."
                    )
                    .Table(counts.Select(row => new[] { Reports.Phrases.Label(row.Key), Wording.Number(row.Count) }))
        );
        return ExitCode.Done;
    }
}
