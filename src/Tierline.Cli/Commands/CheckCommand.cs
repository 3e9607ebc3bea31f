using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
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
        invocation.Screen.Result(() => ToJson(loaded), () => Summary(loaded));
        return ExitCode.Done;
    }

    private static JsonObject ToJson(LoadedStudy loaded)
    {
        Study valid = loaded.Study.Source;
        return Json.Object([
            ("status", "valid"),
            ("name", valid.Name),
            .. StudyContents.Counts(valid).Select(row => (row.Key, (JsonNode?)row.Count)),
            ("warnings", Json.Array(loaded.Warnings.Select(warning => warning.ToString()))),
            ("settings", SettingsJson.Build(valid)),
        ]);
    }

    private static Page Summary(LoadedStudy loaded)
    {
        Study valid = loaded.Study.Source;
        string warnings = loaded.Warnings.Count > 0 ? $", with {Wording.Count(loaded.Warnings.Count, "warning")}" : "";
        IEnumerable<string[]> counts = StudyContents
            .Counts(valid)
            .Where(row => row.IsAlwaysShown || row.Count > 0)
            .Select(row => new[] { Reports.Phrases.Label(row.Key), Wording.Number(row.Count) });
        Page page = new Page().Heading($"{valid.Name} is a valid study{warnings}.").Table(counts);
        foreach (string feature in StudyContents.Features(valid))
            page.Text(feature);
        return page;
    }
}
