using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;
using Tierline.Accounts;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Cli.Terminal;

/// <summary>
/// Where a command speaks. Its outcome goes to standard output; progress, timings, warnings and errors go to standard
/// error.
/// </summary>
internal sealed record Screen(TextWriter Out, TextWriter Error)
{
    private const int MostWarningsShown = 50;

    // ANSI's codes for how text is drawn.
    private const string Bold = "1";
    private const string Dim = "2";
    private const string Red = "31";
    private const string Yellow = "33";

    private readonly long start = Stopwatch.GetTimestamp();

    public bool OutIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>The columns at which lines are broken between words. Null leaves each sentence on one line.</summary>
    public int? Width { get; init; }

    public bool IsQuiet { get; init; }

    public bool IsJson { get; init; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    private static bool AllowsColour => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    public static Screen OfProcess()
    {
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        // A pipe gets UTF-8 whatever the locale, so that names survive it.
        static TextWriter Utf8(Stream stream) =>
            TextWriter.Synchronized(
                new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)) { AutoFlush = true }
            );
        // Open MPI gives its ranks a terminal even when its own output goes to a file, and the console would greet it.
        static TextWriter Bare(int descriptor) =>
            Utf8(new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0));
        if (!OperatingSystem.IsWindows() && Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_RANK") is not null)
            return new Screen(Bare(1), Bare(2));
        return new Screen(
            Console.IsOutputRedirected ? Utf8(Console.OpenStandardOutput()) : Console.Out,
            Console.IsErrorRedirected ? Utf8(Console.OpenStandardError()) : Console.Error
        )
        {
            OutIsTerminal = !Console.IsOutputRedirected && !isDumb,
            ErrorIsTerminal = !Console.IsErrorRedirected && !isDumb,
            Width = WidthOfProcess(),
        };
    }

    /// <summary>Standard error, for a live display.</summary>
    public IAnsiConsole LiveConsole() =>
        AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Error),
                ColorSystem = AllowsColour ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            }
        );

    /// <summary>
    /// The command's outcome, in whichever form was asked for. Its summary holds the notices, which go to standard
    /// error too unless that would show them twice. A quiet run leaves out mere advice, since scripts take any word
    /// from it as a sign of trouble.
    /// </summary>
    public void Result(Func<JsonNode> json, Func<Page> summary, IEnumerable<string>? notices = null)
    {
        if (notices is not null && (IsJson || IsQuiet || !(OutIsTerminal && ErrorIsTerminal)))
            Warn(notices.Where(notice => !(IsQuiet && MarketHealth.IsAdvice(notice))));
        if (IsJson)
            Out.Write(Json.Text(json()));
        else if (!IsQuiet)
            Out.Write(string.Concat(summary().Lines(Width).Select(line => Emphasised(line) + "\n")));
    }

    public void Note(string message)
    {
        if (!IsQuiet)
            Error.WriteLine(ForError(message));
    }

    /// <summary>A last note, with the time taken.</summary>
    public void Finished(string message) => Note($"{message} ({Elapsed.TotalSeconds:0.00} s).");

    public void Warn(IEnumerable<InputProblem> warnings) => Warn(warnings.Select(warning => warning.ToString()));

    public void Warn(IEnumerable<string> warnings)
    {
        List<string> all = [.. warnings];
        foreach (string warning in all.Take(MostWarningsShown))
            Complain("warning:", Yellow, warning);
        if (all.Count > MostWarningsShown)
            Complain("warning:", Yellow, $"and {all.Count - MostWarningsShown} more.");
    }

    /// <summary>Shows why the command failed, and returns the code.</summary>
    public ExitCode Fail(
        ExitCode code,
        IReadOnlyList<string> messages,
        IEnumerable<InputProblem>? problems = null,
        string? closing = null
    )
    {
        foreach (string message in messages)
            Complain("error:", Red, message);
        if (closing is not null)
            Error.WriteLine(closing);
        if (IsJson)
        {
            Out.Write(
                Json.Text(
                    new JsonObject
                    {
                        ["status"] = "error",
                        ["exit_code"] = (int)code,
                        ["errors"] = Json.Array(
                            problems?.Select(p => new JsonObject
                            {
                                ["message"] = p.Message,
                                ["file"] = p.Source,
                                ["line"] = p.Line,
                                ["column"] = p.Column,
                            }) ?? messages.Select(message => new JsonObject { ["message"] = message })
                        ),
                    }
                )
            );
        }
        return code;
    }

    /// <summary>The terminal's width, or for a pipe what <c>COLUMNS</c> asks for.</summary>
    private static int? WidthOfProcess()
    {
        if (!Console.IsOutputRedirected && Console.WindowWidth > 0)
            return Console.WindowWidth;
        return int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out int columns) && columns > 0
            ? columns
            : null;
    }

    private string Emphasised(PageLine line) =>
        line.Emphasis switch
        {
            Decoration.Bold => Styled(line.Text, Bold, OutIsTerminal),
            Decoration.Dim => Styled(line.Text, Dim, OutIsTerminal),
            _ => line.Text,
        };

    /// <summary>A log keeps each message on one line.</summary>
    private string ForError(string message) =>
        string.Join(Error.NewLine, WordWrap.Lines(Wording.Printable(message), ErrorIsTerminal ? Width : null));

    private void Complain(string label, string colour, string message) =>
        Error.WriteLine(Styled(label, colour, ErrorIsTerminal) + ForError($"{label} {message}")[label.Length..]);

    private static string Styled(string text, string code, bool isTerminal) =>
        isTerminal && AllowsColour ? $"\e[{code}m{text}\e[0m" : text;
}
