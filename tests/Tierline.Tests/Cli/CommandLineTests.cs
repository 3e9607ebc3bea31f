using System.Text.Json.Nodes;
using Tierline.Cli;
using Tierline.Cli.Commands;

namespace Tierline.Tests.Cli;

public sealed class CommandLineTests : Scratch
{
    public static TheoryData<string> Commands =>
        [.. CommandLine.Build().Subcommands.Where(command => !command.Hidden).Select(command => command.Name)];

    private static string TwoBus => Repository.Case("traps/two-bus");

    [Theory]
    [MemberData(nameof(Commands))]
    public void EveryCommandsHelpHasAnExampleThatRuns(string name)
    {
        string example = (
            (TierlineCommand)CommandLine.Build().Subcommands.Single(command => command.Name == name)
        ).Example;
        Assert.Contains(
            $"Example:\n  {example.Split('\n')[0]}",
            Tool.Succeed(name, "--help").Out,
            StringComparison.Ordinal
        );
        Assert.Contains($"tierline {name}", example, StringComparison.Ordinal);
        Copy(Repository.Example(""), "examples");
        Tool.Shell(Folder, example).Expect(0);
    }

    [Fact]
    public void PipedOutputIsAPlainSummaryWithoutTimings()
    {
        using Child plan = Tool.Start("plan", TwoBus, "--out", At("out"));
        Outcome outcome = plan.Finish().Expect(0, "Results are in", " s).");
        Assert.StartsWith(
            "two-bus: Expand line A-B by 40 MW in year 2, for a net benefit of GBP 13.8 million.\n"
                + "The transmission company's plan, proven optimal",
            outcome.Out,
            StringComparison.Ordinal
        );
        Assert.DoesNotMatch(@"\e|\d s\b", outcome.Out);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("1", false)]
    public void ATerminalGetsLiveProgressAndColourUnlessAskedNotTo(string noColour, bool hasColour)
    {
        Repository.Need(OperatingSystem.IsLinux() && Repository.OnPath("script") is not null, "script");
        string command = string.Join(
            ' ',
            (
                (string[])
                    [
                        .. Tool.Program,
                        "plan",
                        Repository.Example("t6d33"),
                        "--method",
                        "misocp",
                        "--time-limit",
                        "1",
                        "--out",
                        At("out"),
                    ]
            ).Select(word => $"'{word}'")
        );
        string screen = Child
            .Run(
                "env",
                "-u",
                "CI",
                "TERM=xterm",
                $"NO_COLOR={noColour}",
                "script",
                "-qec",
                $"stty cols 120 rows 40; {command}",
                "/dev/null"
            )
            .Expect(4)
            .Out;
        Assert.Contains("Searching", screen, StringComparison.Ordinal);
        Assert.Equal(hasColour, System.Text.RegularExpressions.Regex.IsMatch(screen, @"\e\[(1|3\d|38;[\d;]+)m"));
    }

    [Fact]
    public void QuietLeavesOnlyWarningsAndJsonOnlyTheResult()
    {
        Outcome quiet = Tool.Run("plan", Repository.Case("traps/lost-load"), "--quiet", "--out", At("out"))
            .Expect(0, "warning: Load is shed: 438,000 MWh at bus 'B'");
        Assert.Equal(("", 1), (quiet.Out, quiet.Error.Count(c => c == '\n')));
        Assert.Equal(
            Read("out/result.json"),
            Tool.Succeed("--json", "plan", Repository.Case("traps/lost-load"), "--out", At("out")).Out
        );
        JsonNode error = Tool.Run("check", TwoBus, "--set", "years=x", "--json").Expect(2).Json["errors"]![0]!;
        Assert.Equal(("--set", "years"), ((string?)error["file"], (string?)error["column"]));
    }

    [Theory]
    [InlineData("paln", "Did you mean 'plan'?")]
    [InlineData("plan", "'STUDY' missing")]
    [InlineData("plan nowhere", "nowhere: there is no such folder")]
    [InlineData("plan STUDY --gapp 1", "Did you mean '--gap'?")]
    [InlineData("plan STUDY --gap -1", "gap: expected a share of 0 or more")]
    [InlineData("plan STUDY --time-limit 1,000", "is ambiguous")]
    [InlineData("plan STUDY --threads 0", "from 1 to")]
    [InlineData("plan STUDY --planner centrl", "Did you mean 'central'?")]
    [InlineData("plan STUDY --method milp", "has no imbalance term")]
    [InlineData("plan STUDY --set years", "expected KEY=VALUE")]
    [InlineData("sweep STUDY", "either --vary or --points")]
    [InlineData("import x.m", "either --out, or all of")]
    public void BadUsageIsExitCode2(string line, string message) =>
        Assert.Empty(
            Tool.Run([.. line.Split(' ').Select(word => word == "STUDY" ? Repository.Example("starter") : word)])
                .Expect(2, message)
                .Out
        );

    [Fact]
    public void AnInfeasiblePlanIsExitCode3() =>
        Tool.Run(
                "evaluate",
                Repository.Case("traps/must-run"),
                "--plan",
                Write("plan.csv", "line,year,added_mw\n"),
                "--out",
                At("out")
            )
            .Expect(3, "year 2, period '1'", "'gen-A'", "10 MW");

    [Fact]
    public void ATimeLimitIsExitCode4AndStillWritesAResultThatVerifies()
    {
        Assert.Contains(
            "NOT proven",
            Tool.Run("plan", Repository.Example("t6d33"), "--time-limit", "0", "--out", At("out")).Expect(4).Out,
            StringComparison.Ordinal
        );
        Assert.Equal("time_limit", (string?)JsonOf("out/result.json")["status"]);
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void EvaluatingAResultsOwnPlanGivesItsAccounts()
    {
        Tool.Succeed("plan", Repository.Case("small/small-3"), "--out", At("out"));
        string planned = Read("out/accounts.csv");
        Assert.Empty(
            Tool.Succeed(
                "evaluate",
                Repository.Case("small/small-3"),
                "--plan",
                At("out/plan.csv"),
                "--out",
                At("out"),
                "--quiet"
            ).Error
        );
        Assert.Equal((planned, "evaluate"), (Read("out/accounts.csv"), (string?)JsonOf("out/result.json")["method"]));
    }

    [Fact]
    public void AdviceOnThePenaltyIsInTheResultsButDoesNotBreakASilentRun()
    {
        const string advice = "The imbalance penalty is below the wholesale price";
        string study = Repository.Case("small/small-3");
        Tool.Run("plan", study, "--no-report", "--out", At("out")).Expect(0, advice);
        Assert.Contains(advice, (string?)JsonOf("out/result.json")["warnings"]![0], StringComparison.Ordinal);
        string[][] commands =
        [
            ["plan"],
            ["compare"],
            ["sweep", "--vary", "years=2"],
        ];
        Assert.All(commands, command =>
            Assert.Empty(
                Tool.Succeed([
                    command[0],
                    study,
                    .. command[1..],
                    "--quiet",
                    "--no-report",
                    "--out",
                    At(command[0]),
                ]).Error
            )
        );
    }

    [Fact]
    public void TheVersionIsTheOneThatResultsRecord() =>
        Assert.Equal(
            Tool.Succeed("--version").Out.Trim(),
            (string?)Tool.Succeed("plan", TwoBus, "--out", At("out"), "--json", "--no-report").Json["tierline_version"]
        );

    [Fact]
    public void BashCompletesCommandsOptionsAndValues() =>
        Assert.Equal(
            "sweep\n--time-limit\nmilp misocp\n\n",
            Tool.Shell(
                    Folder,
                    """
                    source <(tierline completion bash)
                    for COMP_LINE in 'tierline sw' 'tierline plan x --ti' 'tierline plan x --method m' \
                      'tierline plan exa'
                    do COMP_POINT=${#COMP_LINE}; _tierline; echo "${COMPREPLY[*]}"; done
                    """
                )
                .Expect(0)
                .Out
        );
}
