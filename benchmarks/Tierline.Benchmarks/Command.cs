using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Tierline.Benchmarks;

/// <summary>The program would not take the work, as when a MILP would be too large.</summary>
internal sealed class RefusalException(string message) : Exception(message);

/// <summary>
/// Runs a published <c>tierline</c> as a whole process. Peak memory comes from GNU time, where that is installed.
/// </summary>
internal sealed record Command(string Program, string Scratch)
{
    private const string GnuTime = "/usr/bin/time";

    /// <summary>
    /// What starts the program, such as mpiexec with its options. Peak memory is then that of one rank.
    /// </summary>
    public string[] Launcher { get; init; } = [];

    public bool WithReport { get; init; }

    /// <summary>Whether each result must also pass <c>verify</c>, which is not timed.</summary>
    public bool Verifies { get; init; }

    /// <summary>Null if the program is missing or fails.</summary>
    public static string? TryOutput(string program, IEnumerable<string> arguments)
    {
        try
        {
            return Execute(program, arguments) is (0, string output, _) ? output : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public static Command Publish(string repository, string scratch, string name, params string[] options)
    {
        string folder = Path.Combine(scratch, name);
        (int code, string output, _) = Execute(
            "dotnet",
            [
                "publish",
                Path.Combine(repository, "src", "Tierline.Cli"),
                "-c",
                "Release",
                "-o",
                folder,
                "--disable-build-servers",
                .. options,
            ]
        );
        return code == 0
            ? new Command(Path.Combine(folder, "tierline"), scratch)
            : throw new InvalidOperationException(output);
    }

    public static Timing Median(IReadOnlyList<Timing> timings) =>
        timings.OrderBy(timing => timing.Seconds).ElementAt(timings.Count / 2);

    /// <summary>The median of several runs, each into a fresh folder.</summary>
    public Timing Time(int runs, params string[] arguments) =>
        Median([.. Enumerable.Range(0, runs).Select(_ => TimeOnce(arguments))]);

    /// <summary>One run of a command that writes no folder of results.</summary>
    public Timing Run(params string[] arguments) => Measure(arguments).Timing;

    private static (int Code, string Output, string Errors) Execute(string program, IEnumerable<string> arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, errors.Result);
    }

    private Timing TimeOnce(string[] arguments)
    {
        string results = Path.Combine(Scratch, $"results-{Path.GetRandomFileName()}");
        string[] report = WithReport ? [] : ["--no-report"];
        (Timing timing, string output) = Measure([.. arguments, .. report, "--json", "--quiet", "--out", results]);
        if (Verifies)
            Run("verify", results);
        if (Directory.Exists(results))
            Directory.Delete(results, recursive: true);

        JsonNode? result = JsonNode.Parse(output);
        double? gap = (double?)result?["gap"];
        double? benefit = (double?)result?["totals"]?["net_benefit"];
        double? cost = (double?)result?["totals"]?["investment_cost"];
        if (!timing.WasCutShort && !(gap > 1e-4))
            return timing;
        string bound = gap is null ? "no bound" : $"gap {100 * gap:0.0##}%";
        return timing with { Remark = $"{bound}, net benefit {benefit:#,0}, cost {cost:#,0}" };
    }

    private (Timing Timing, string Output) Measure(string[] arguments)
    {
        const int badInput = 2;
        const int stopped = 4;
        string memory = Path.Combine(Scratch, $"{Path.GetRandomFileName()}.kb");
        bool canMeasure = OperatingSystem.IsLinux() && File.Exists(GnuTime);
        string[] meter = canMeasure ? [GnuTime, "-f", "%M", "-o", memory] : [];
        string[] line = [.. meter, .. Launcher, Program, .. arguments];
        long start = Stopwatch.GetTimestamp();
        (int code, string output, string errors) = Execute(line[0], line[1..]);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (code == badInput)
            throw new RefusalException(errors.ReplaceLineEndings(" ").Trim());
        if (code is not (0 or stopped))
            throw new InvalidOperationException($"{string.Join(' ', line)} failed: {errors}{output}");
        double? peakMb = canMeasure
            ? double.Parse(File.ReadLines(memory).Last(), CultureInfo.InvariantCulture) / 1024
            : null;
        return (new Timing(seconds, peakMb, WasCutShort: code == stopped), output);
    }
}
