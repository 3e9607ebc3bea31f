using Tierline.Formats;
using Tierline.Formats.StudyFolders;

namespace Tierline.Cli.Commands;

internal sealed class SchemaCommand()
    : TierlineCommand(
        "schema",
        "Prints the JSON Schema with which editors complete study.yaml.",
        "tierline schema > study.schema.json"
    )
{
    public override ExitCode Run(Invocation invocation)
    {
        invocation.Screen.Out.Write(Json.Text(StudySchema.Build()));
        return ExitCode.Done;
    }
}
