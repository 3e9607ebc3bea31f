using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Tierline.Analysis.Sweeps.Slurm;
using Tierline.Cli.Commands;
using Tierline.Cli.Terminal;
using Tierline.Formats.Results;
using Tierline.Markets;
using Tierline.Solvers;
using Tierline.Solvers.Mpi;
using Tierline.Studies;

namespace Tierline.Cli;

/// <summary>
/// Parses the arguments, runs the command, and turns whatever goes wrong into a message and an exit code.
/// </summary>
internal static class CommandLine
{
    private const int MostProblemsShown = 1000;
    private const string ShowCursor = "\e[?25h";

    private static readonly Option<bool> Quiet = new("--quiet", "-q")
    {
        Description = "Show no summary, progress or timings. Warnings and errors are still shown.",
        Recursive = true,
    };
    private static readonly Option<bool> AsJson = new("--json")
    {
        Description = "Print the outcome, or the error, as JSON on standard output.",
        Recursive = true,
    };

    /// <summary>Without a replacer, an argument that starts with @ is a name like any other.</summary>
    private static ParserConfiguration Configuration => new() { ResponseFileTokenReplacer = null };

    public static ParseResult Parse(string line) => Build().Parse(line, Configuration);

    public static Command Build()
    {
        return new Command("tierline", "Plans transmission expansion with local energy markets, exactly.")
        {
            new PlanCommand(),
            new EvaluateCommand(),
            new CheckCommand(),
            new CompareCommand(),
            new SweepCommand(),
            new ExperimentsCommand(),
            new NewCommand(),
            new ImportCommand(),
            new ReduceCommand(),
            new SuggestCommand(),
            new ExportCommand(),
            new VerifyCommand(),
            new SchemaCommand(),
            new CompletionCommand(),
            new SweepTaskCommand(),
            new CompleteCommand(),
            Quiet,
            AsJson,
            new HelpOption { Action = new HelpWithExample() },
            new VersionOption { Action = new PrintVersion() },
        };
    }

    public static int Run(string[] args, Screen screen, Interrupts interrupts)
    {
        ParseResult parsed = Build().Parse(args.Length == 0 ? ["--help"] : args, Configuration);
        if (parsed.Action is not (null or ParseErrorAction or TierlineCommand.Marker))
            return parsed.Invoke(new InvocationConfiguration { Output = screen.Out, Error = screen.Error });

        screen = screen with
        {
            IsQuiet = parsed.GetResult(Quiet) is { Implicit: false },
            IsJson = parsed.GetResult(AsJson) is { Implicit: false },
        };
        interrupts.OnAbandon = () => ReportAbandoned(screen);
        try
        {
            return (int)(
                parsed is { Errors.Count: 0, CommandResult.Command: TierlineCommand command }
                    ? command.Run(new Invocation(parsed, screen, interrupts))
                    : screen.Fail(ExitCode.BadInput, UsageErrors(parsed))
            );
        }
        catch (Exception) when (interrupts.Abort.IsCancellationRequested)
        {
            return (int)ReportAbandoned(screen);
        }
        catch (Exception fault)
        {
            return (int)Report(fault, screen);
        }
    }

    private static ExitCode ReportAbandoned(Screen screen)
    {
        // The live display hides the cursor, and may not get to show it again.
        if (screen.ErrorIsTerminal)
            screen.Error.Write($"{ShowCursor}\n");
        return screen.Fail(ExitCode.Stopped, ["Abandoned. Earlier results are untouched."]);
    }

    private static ExitCode Report(Exception fault, Screen screen) =>
        fault switch
        {
            InvalidInputException { Problems: var problems } => screen.Fail(
                ExitCode.BadInput,
                [.. problems.Take(MostProblemsShown).Select(problem => problem.ToString())],
                problems,
                problems.Count > 1 ? Tally(problems.Count) : null
            ),
            InfeasibleStudyException => screen.Fail(ExitCode.Infeasible, [fault.Message]),
            OperationCanceledException => screen.Fail(
                ExitCode.Stopped,
                ["Stopped before there was anything to write."]
            ),
            SlurmOutageException => screen.Fail(ExitCode.Fault, [fault.Message]),
            MpiException => screen.Fail(ExitCode.Fault, [$"{fault.Message} Earlier results are untouched."]),
            IOException or UnauthorizedAccessException => screen.Fail(
                ExitCode.Fault,
                [$"Writing failed, and earlier results are untouched: {fault.Message}"]
            ),
            OutOfMemoryException => screen.Fail(
                ExitCode.Fault,
                ["The memory ran out. Try fewer periods (see tierline reduce) or fewer --threads."]
            ),
            SolverException => screen.Fail(
                ExitCode.Fault,
                [$"{fault.Message} No result is given, since it could not be trusted."]
            ),
            _ => screen.Fail(
                ExitCode.Fault,
                [$"This is a fault in Tierline, not in your study; please report it. {Details(fault)}"]
            ),
        };

    private static string Tally(int problems)
    {
        string shown = problems > MostProblemsShown ? $", of which {MostProblemsShown} are shown" : "";
        return $"{Wording.Count(problems, "problem")}{shown}. Nothing was written.";
    }

    private static string Details(Exception fault) =>
        Environment.GetEnvironmentVariable("TIERLINE_TRACE") is null
            ? $"{fault.GetType().Name}: {fault.Message}"
            : fault.ToString();

    private static List<string> UsageErrors(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string[] known =
        [
            .. command.Subcommands.Where(sub => !sub.Hidden).Select(sub => sub.Name),
            .. command.Options.Select(option => option.Name),
            Quiet.Name,
            AsJson.Name,
        ];
        string hint = parsed
            .Tokens.Where(token => token.Type == TokenType.Argument && !known.Contains(token.Value))
            .Select(token => Wording.Suggestion(token.Value, known))
            .FirstOrDefault(text => text.Length > 0)
            ?? "";
        List<string> errors =
        [
            .. parsed.Errors.Select(error => error.Message).Distinct().DefaultIfEmpty("Expected a command."),
        ];
        errors[^1] += $"{hint} See 'tierline {(command is TierlineCommand ? command.Name + " " : "")}--help'.";
        return errors;
    }

    private sealed class HelpWithExample : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = new HelpAction().Invoke(parseResult);
            string example = (parseResult.CommandResult.Command as TierlineCommand)?.Example
                ?? "tierline new starter my-study\ntierline plan my-study";
            parseResult.InvocationConfiguration.Output.Write(
                $"Example:\n  {example.Replace("\n", "\n  ", StringComparison.Ordinal)}\n"
            );
            return code;
        }
    }

    private sealed class PrintVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(ResultJson.Version);
            return 0;
        }
    }
}
