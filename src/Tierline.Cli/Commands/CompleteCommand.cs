using System.CommandLine;

namespace Tierline.Cli.Commands;

/// <summary>Lists the words that could end a command line, for the completion scripts. Not for people.</summary>
internal sealed class CompleteCommand : TierlineCommand
{
    private readonly Argument<string> line = new("LINE");

    public CompleteCommand()
        : base("complete", "Lists completions.", "")
    {
        Hidden = true;
        Add(line);
    }

    public override ExitCode Run(Invocation invocation)
    {
        string typed =
                invocation.Arguments.GetRequiredValue(line).TrimStart().Split(' ', 2).ElementAtOrDefault(1) ?? "",
            word = typed.Split(' ')[^1];
        // Options are offered only once a dash is typed, so that elsewhere the shell offers files.
        foreach (
            string label in CommandLine
                .Parse(typed)
                .GetCompletions()
                .Select(item => item.Label)
                .Where(label =>
                    label.StartsWith(word, StringComparison.Ordinal)
                    && label[0] != '/'
                    && (label[0] != '-' || (word.Length > 0 && label.StartsWith("--", StringComparison.Ordinal)))
                )
        )
        {
            invocation.Screen.Out.Write(label + "\n");
        }
        return ExitCode.Done;
    }
}
