using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;

namespace Tierline.Cli.Commands;

/// <summary>A sweep or a comparison whose files are written, and which can tell of itself.</summary>
internal interface IFinishedRun
{
    ExitCode Code { get; }

    IEnumerable<string> Notices { get; }

    JsonObject ToJson();

    Page AddSummary(Page page, string title);
}
