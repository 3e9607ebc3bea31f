using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Tierline.Benchmarks;

/// <summary>
/// Runs a published <c>tierline</c> as a whole process. Peak memory comes from GNU time, where that is installed.
/// </summary>
internal sealed class Command(string program, string scratch)
{
    private const string GnuTime = "/usr/bin/time";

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

    /// <summary>The median of several runs, each into a fresh folder.</summary>
    public Timing Time(int runs, params string[] arguments) =>
        Enumerable
            .Range(0, runs)
            .Select(_ => TimeOnce(arguments))
            .OrderBy(timing => timing.Seconds)
            .ElementAt(runs / 2);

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
        string results = Path.Combine(scratch, $"results-{Path.GetRandomFileName()}"),
            memory = results + ".kb";
        string[] line = [program, .. arguments, "--no-report", "--json", "--quiet", "--out", results];
        bool canMeasure = OperatingSystem.IsLinux() && File.Exists(GnuTime);
        long start = Stopwatch.GetTimestamp();
        (int code, string output, string errors) = canMeasure
            ? Execute(GnuTime, ["-f", "%M", "-o", memory, .. line])
            : Execute(line[0], line[1..]);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (code is not (0 or 4))
            throw new InvalidOperationException($"{string.Join(' ', line)} failed: {errors}");
        if (Directory.Exists(results))
            Directory.Delete(results, recursive: true);

        JsonNode? result = JsonNode.Parse(output);
        double? gap = (double?)result?["gap"],
            benefit = (double?)result?["totals"]?["net_benefit"];
        string remark =
            code == 0 && !(gap > 1e-3)
                ? ""
                : $"{(gap is null ? "no bound" : $"gap {100 * gap:0.0#}%")}, net benefit {benefit / 1e6:0.0} million";
        return new Timing(
            seconds,
            canMeasure ? double.Parse(File.ReadLines(memory).Last(), CultureInfo.InvariantCulture) / 1024 : null,
            code == 4,
            remark
        );
    }
}
