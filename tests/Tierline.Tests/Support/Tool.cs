using System.Diagnostics;
using System.Text.Json.Nodes;
using Tierline.Cli;
using Tierline.Cli.Terminal;

namespace Tierline.Tests.Support;

internal sealed record Outcome(int Code, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    /// <summary>Asserts the exit code, and that each phrase is on standard error.</summary>
    public Outcome Expect(int code, params string[] phrases)
    {
        Assert.True(Code == code, $"Expected exit code {code}, got {Code}:\n{Error}{Out}");
        Assert.All(phrases, phrase =>
            Assert.True(Error.Contains(phrase, StringComparison.Ordinal), $"Expected \"{phrase}\" in:\n{Error}")
        );
        return this;
    }
}

/// <summary>
/// Runs <c>tierline</c>: inside the test process, or as a process of its own where that is what is tested.
/// </summary>
internal static class Tool
{
    /// <summary>The published program that CI names, or else the build beside the tests.</summary>
    public static string[] Program { get; } =
        Environment.GetEnvironmentVariable("TIERLINE_PROGRAM") is [_, ..] published
            ? [published]
            :
            [
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                Path.Combine(AppContext.BaseDirectory, "Tierline.Cli.dll"),
            ];

    public static Outcome Run(params string[] arguments)
    {
        using var interrupts = new Interrupts();
        return Run(interrupts, arguments);
    }

    public static Outcome Run(Interrupts interrupts, params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        return new Outcome(
            CommandLine.Run(arguments, new Screen(output, TextWriter.Synchronized(errors)), interrupts),
            output.ToString(),
            errors.ToString()
        );
    }

    public static Outcome Succeed(params string[] arguments) => Run(arguments).Expect(0);

    /// <summary>A background job inherits an ignored Ctrl-C, so that is first set back.</summary>
    public static Child Start(params string[] arguments) =>
        new([
            .. OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : Array.Empty<string>(),
            .. Program,
            .. arguments,
        ]);

    /// <summary>Runs a bash script in a folder, with <c>tierline</c> as a command.</summary>
    public static Outcome Shell(string folder, string script)
    {
        Repository.Need(!OperatingSystem.IsWindows() && Repository.OnPath("bash") is not null, "bash");
        using var shell = new Child(
            [
                "bash",
                "-euc",
                $"program=(\"$@\"); tierline() {{ \"${{program[@]}}\" \"$@\"; }}\n{script}",
                "bash",
                .. Program,
            ],
            folder
        );
        return shell.Finish();
    }

    /// <summary>
    /// Polls for something that another process is to bring about. The limit only keeps a broken test from hanging.
    /// </summary>
    public static void Await(Func<bool> condition, string what) =>
        Assert.True(
            SpinWait.SpinUntil(
                () =>
                {
                    Thread.Sleep(5);
                    return condition();
                },
                TimeSpan.FromMinutes(3)
            ),
            $"Gave up waiting for {what}."
        );
}

/// <summary>A process that a test started, and ends if it is still running.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly Task<string> output,
        errors;

    public Child(string[] command, string? folder = null)
    {
        process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                WorkingDirectory = folder,
            }
        )!;
        Task<string> Drain(StreamReader reader) =>
            Task.Factory.StartNew(
                reader.ReadToEnd,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        (output, errors) = (Drain(process.StandardOutput), Drain(process.StandardError));
    }

    public bool HasExited => process.HasExited;

    public static Outcome Run(params string[] command)
    {
        using var child = new Child(command);
        return child.Finish();
    }

    public Outcome Finish()
    {
        Assert.True(process.WaitForExit(TimeSpan.FromMinutes(8)), "The process did not end.");
        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }

    public void PressCtrlC() => Signal("INT");

    public void Signal(string name) => Run("bash", "-c", "kill -$0 $1", name, $"{process.Id}").Expect(0);

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
