using System.CommandLine;
using System.Text.Json.Nodes;
using Tierline.Cli.Terminal;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

internal sealed class NewCommand : TierlineCommand
{
    private readonly Argument<string> kind = new("KIND")
    {
        Description = "starter, to edit; region, with security, storage and scenarios; or one of the paper's systems.",
    };
    private readonly Argument<string> folder = new("DIR") { Description = "A new or empty folder." };
    private readonly Option<int?> seed = OptionKinds.Whole(
        "--seed",
        "Draws the bids of the paper's systems, the same on every platform. Default 1.",
        0,
        int.MaxValue
    );

    public NewCommand()
        : base("new", "Writes a study to start from.", "tierline new t6d33 garver --seed 7")
    {
        kind.CompletionSources.Add([.. ExampleStudies.Names]);
        Add(kind);
        Add(folder);
        Add(seed);
    }

    public override ExitCode Run(Invocation invocation)
    {
        string name = invocation.Arguments.GetRequiredValue(kind).ToLowerInvariant();
        string path = invocation.Arguments.GetRequiredValue(folder);
        if (!ExampleStudies.Names.Contains(name))
            throw new InvalidInputException(
                "new",
                $"expected one of {string.Join(", ", ExampleStudies.Names)}; found {Wording.Quote(name)}."
                    + Wording.Suggestion(name, ExampleStudies.Names)
            );
        if (!ExampleStudies.IsDrawn(name) && invocation.Arguments.GetValue(seed) is not null)
            invocation.Screen.Warn([$"The {name} has nothing random in it, so --seed changes nothing."]);
        ExampleStudies.Write(name, path, invocation.Arguments.GetValue(seed) ?? 1);
        invocation.Screen.Result(
            () => new JsonObject { ["status"] = "done", ["study"] = path },
            () => new Page().Text($"Wrote the study {path}. Next: tierline plan {path}")
        );
        return ExitCode.Done;
    }
}
