using System.CommandLine;

namespace Tierline.Cli.Commands;

internal sealed class CompletionCommand : TierlineCommand
{
    /// <summary>
    /// Each asks <see cref="CompleteCommand"/>, and falls back on file names when that has nothing to offer.
    /// </summary>
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _tierline() {
                local IFS=$'\n'
                COMPREPLY=($(tierline complete -- "${COMP_LINE:0:COMP_POINT}" 2>/dev/null))
            }
            complete -o default -F _tierline tierline
            """,
        ["zsh"] = """
            _tierline() {
                local -a found
                found=(${(f)"$(tierline complete -- "$LBUFFER" 2>/dev/null)"})
                if (( $#found )); then compadd -a found; else _files; fi
            }
            compdef _tierline tierline
            """,
        ["fish"] = "complete -c tierline -a '(tierline complete -- (commandline -cp))'",
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName tierline -ScriptBlock {
                param($word, $command, $cursor)
                $typed = $cursor - $command.Extent.StartOffset
                tierline complete '--' "$command".PadRight($typed).Substring(0, $typed)
            }
            """,
    };

    private readonly Argument<string> shell = new("SHELL") { Description = "The shell to complete in." };

    public CompletionCommand()
        : base(
            "completion",
            "Prints a script that gives a shell tab completion. Source it from the shell's start-up file.",
            "tierline completion bash > tierline-completion.bash"
        ) => Add(shell.AcceptOnlyFromAmong([.. Scripts.Keys]));

    public override ExitCode Run(Invocation invocation)
    {
        invocation.Screen.Out.Write(Scripts[invocation.Arguments.GetRequiredValue(shell)] + "\n");
        return ExitCode.Done;
    }
}
