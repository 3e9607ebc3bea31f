using System.Text;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>
/// Damages good files at random. Each must then be read or be refused as bad input: never a crash, never a hang.
/// </summary>
public sealed class MutationTests : Scratch
{
    private static readonly string[] Fragments =
    [
        "",
        "\n",
        ",",
        ";",
        "\"",
        "'",
        "[",
        "]",
        "(",
        ")",
        "{",
        "}",
        ":",
        "-",
        "..",
        "...",
        "%",
        "=",
        "&a ",
        "*a",
        "\t",
        "\0",
        "é",
        "\\",
        "#",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "NaN",
        "Inf",
        "null",
        "true",
        "99999999999",
        "1..1e9",
        " by 0",
        "0.5",
        "end",
        "\"x\"",
        "[]",
        "{}",
        "'",
    ];

    private static int Rounds =>
        int.TryParse(Environment.GetEnvironmentVariable("TIERLINE_SEEDS"), out int count) ? 10 * count : 400;

    [Theory]
    [InlineData("examples/starter", "check")]
    [InlineData("tests/studies/everything", "check")]
    [InlineData("tests/imports/pypsa", "import")]
    [InlineData("tests/imports/pypsa-periods", "import")]
    public void AFolderIsReadOrRefused(string source, string command)
    {
        string folder = Copy(Repository.At(source));
        Mutate(Directory.GetFiles(folder), round =>
            command == "check" ? [command, folder] : [command, folder, "--out", At($"out{round}")]
        );
    }

    [Theory]
    [InlineData("tests/imports/traps.m")]
    [InlineData("examples/tutorial/town.m")]
    [InlineData("tests/imports/pandapower.json")]
    [InlineData("tests/imports/version-30.raw")]
    [InlineData("tests/imports/version-35.raw")]
    public void ANetworkFileIsReadOrRefused(string source)
    {
        string file = Write(Path.GetFileName(source), File.ReadAllText(Repository.At(source)));
        Mutate([file], round =>
            round % 2 == 0
                ? ["import", file, "--out", At($"out{round}")]
                :
                [
                    "import",
                    file,
                    "--into",
                    Copy(Repository.Case("traps/two-bus"), $"out{round}"),
                    "--feeder",
                    "f",
                    "--bus",
                    "A",
                ]
        );
    }

    [Fact]
    public void WhatIsAddedToACaseIsReadOrRefused()
    {
        string costs = Write("costs.csv", "generator,bus,price,co2_t_per_mwh\nG1_1,,20,0.9\n,3,50,\n");
        string places = Write("places.csv", "bus,longitude,latitude\n1,10,50\n2,11,51\n");
        string series = Write("series.csv", "hour,hills,area_2,G3_B\n1,50,8,0\n2,70,4,30\n3,20,2,10\n");
        string[] import = ["import", Repository.At("tests", "imports", "version-33.raw")];
        Mutate([costs, places, series], round =>
            [.. import, "--out", At($"out{round}"), "--costs", costs, "--places", places, "--series", series]
        );
    }

    [Fact]
    public void ANetCdfFileIsReadOrRefused()
    {
        File.Copy(Repository.At("tests", "imports", "network.nc"), At("network.nc"));
        Mutate([At("network.nc")], round => ["import", At("network.nc"), "--out", At($"out{round}")], Overwrite);
    }

    [Fact]
    public void AHourlySeriesIsReadOrRefused()
    {
        string file = Write(
            "hourly.csv",
            string.Join('\n', File.ReadLines(Repository.Example("tutorial/hourly.csv")).Take(12))
        );
        Mutate([file], round => ["reduce", file, "--periods", "4", "--out", At($"out{round}.csv")]);
    }

    [Fact]
    public void DamagedResultsAreVerifiedOrRefused()
    {
        Tool.Succeed("plan", Repository.Case("traps/phantom-losses"), "--out", At("out"), "--no-report");
        Mutate(Directory.GetFiles(At("out")), _ => ["verify", At("out")]);
    }

    private static byte[] Damage(byte[] bytes, PortableRandom random)
    {
        int at = random.Below(bytes.Length + 1),
            length = Math.Min(
                bytes.Length - at,
                random.Below(4) switch
                {
                    0 => 0,
                    1 => 1,
                    2 => random.Below(6),
                    _ => random.Below(60),
                }
            );
        byte[] inserted = random.Below(12) switch
        {
            0 => [(byte)random.Below(256)],
            1 => [.. bytes.Skip(random.Below(bytes.Length)).Take(random.Below(80))],
            2 => Encoding.UTF8.GetBytes(
                string.Concat(Enumerable.Repeat(Fragments[random.Below(Fragments.Length)], 3000))
            ),
            _ => Encoding.UTF8.GetBytes(Fragments[random.Below(Fragments.Length)]),
        };
        return [.. bytes[..at], .. inserted, .. random.Below(40) == 0 ? [] : bytes[(at + length)..]];
    }

    /// <summary>A binary file is found by its addresses, so damage that moved its bytes would never get far.</summary>
    private static byte[] Overwrite(byte[] bytes, PortableRandom random)
    {
        byte[] damaged = [.. bytes];
        for (int count = 0; count < 8; count++)
            damaged[random.Below(bytes.Length)] = (byte)random.Below(256);
        return damaged;
    }

    private static void Mutate(
        string[] files,
        Func<int, string[]> command,
        Func<byte[], PortableRandom, byte[]>? damage = null
    )
    {
        damage ??= Damage;
        Array.Sort(files, StringComparer.Ordinal);
        HashSet<bool> outcomes = [];
        List<string> faults = [];
        for (int round = 0; round < Rounds; round++)
        {
            var random = new PortableRandom((ulong)round);
            string file = files[random.Below(files.Length)];
            byte[] original = File.ReadAllBytes(file);
            File.WriteAllBytes(
                file,
                Enumerable.Range(0, 1 + random.Below(3)).Aggregate(original, (bytes, _) => damage(bytes, random))
            );
            string[] arguments = command(round);
            Task<Outcome> run = Task.Factory.StartNew(
                () => Tool.Run(arguments),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            Assert.True(run.Wait(TimeSpan.FromMinutes(2)), $"Round {round} hangs on {file}.");
            outcomes.Add(run.Result.Code == 0);
            if (run.Result.Code is not (0 or 2) && !run.Result.Out.Contains("does NOT agree", StringComparison.Ordinal))
                faults.Add($"Round {round}, {Path.GetFileName(file)}: {run.Result.Error}");
            File.WriteAllBytes(file, original);
        }
        Assert.True(faults.Count == 0, string.Join('\n', faults.DistinctBy(fault => fault.Split(':', 2)[1]).Take(5)));
        Assert.Equal(2, outcomes.Count);
    }
}
