using System.CommandLine;
using System.CommandLine.Invocation;
using Tierline.Cli.Terminal;

namespace Tierline.Cli.Commands;

/// <summary>One run of a command: its arguments, where it speaks, and how it is interrupted.</summary>
internal sealed record Invocation(ParseResult Arguments, Screen Screen, Interrupts Interrupts);

/// <summary>A command with an example for its help. It reports failure by throwing.</summary>
internal abstract class TierlineCommand : Command
{
    protected TierlineCommand(string name, string description, string example)
        : base(name, description) => (Example, Action) = (example, new Marker());

    public string Example { get; }

    public abstract ExitCode Run(Invocation invocation);

    /// <summary>
    /// Shows the parser that the command is complete. <see cref="CommandLine"/> calls <see cref="Run"/> itself.
    /// </summary>
    public sealed class Marker : SynchronousCommandLineAction
    {
        public override int Invoke(ParseResult parseResult) =>
            throw new InvalidOperationException("Commands are run through CommandLine.");
    }
}
