using System.Text.Json.Nodes;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

public sealed class VerifyTests : Scratch
{
    [Theory]
    [InlineData("prices", "price", 0.01)]
    [InlineData("flows", "flow_mw", 0.001)]
    [InlineData("flows", "shadow_price", 0.01)]
    [InlineData("dispatch", "cleared_mw", 0.001)]
    [InlineData("exchange", "nominated_mw", 0.001)]
    [InlineData("exchange", "actual_mw", 0.001)]
    [InlineData("exchange", "losses_mw", 0.001)]
    [InlineData("local_dispatch", "cleared_mw", 0.001)]
    [InlineData("local_dispatch", "cleared_mvar", 0.001)]
    [InlineData("local_prices", "voltage_pu", 0.001)]
    [InlineData("plan", "added_mw", 1)]
    public void ChangingAnyOneCellIsCaught(string table, string column, double change)
    {
        // An idle island and an empty bus have prices that no bid pins down.
        Study study = Repository.Load("traps/two-bus"),
            spur = Repository.Load("traps/phantom-losses");
        Tool.Succeed(
            "plan",
            Save(
                study with
                {
                    ImbalancePenalty = 100,
                    Buses = [new("A"), new("B"), new("idle"), new("empty")],
                    Lines = [.. study.Lines, new("link", "A", "B", 0, 5) { Kind = LineKind.Dc }],
                    Participants = [.. study.Participants, new("alone", "idle", ParticipantKind.Generator, 20, 5)],
                    Feeders = spur.Feeders,
                    FeederLines = spur.FeederLines,
                    LocalParticipants = spur.LocalParticipants,
                }
            ),
            "--out",
            At("out"),
            "--no-report"
        );
        AssertEachCellIsChecked(table, column, change);
    }

    [Fact]
    public void ChangingAnyOneAccountIsCaught()
    {
        Tool.Succeed("plan", Repository.Case("small/small-1"), "--out", At("out"), "--no-report");
        foreach (string column in Rows("out/accounts.csv")[0].Keys)
            AssertEachCellIsChecked("accounts", column, 1);
        string original = Read("out/result.json");
        foreach (string key in JsonOf("out/result.json")["totals"]!.AsObject().Select(total => total.Key))
        {
            foreach (
                Func<JsonNode, JsonNode> sheet in new Func<JsonNode, JsonNode>[]
                {
                    result => result["totals"]!,
                    result => result["years"]![1]!,
                }
            )
            {
                JsonNode result = JsonNode.Parse(original)!;
                sheet(result)[key] = (double)sheet(result)[key]! + 1;
                Write("out/result.json", result.ToJsonString());
                Tool.Run("verify", At("out")).Expect(1, key);
            }
        }
    }

    [Fact]
    public void APriceThatDoesNotSupportTheDispatchIsNamedAsSuch()
    {
        Tool.Succeed("plan", Repository.Case("traps/negative-price"), "--out", At("out"), "--no-report");
        Edit("out/prices.csv", "C,-30,", "C,30,");
        Tool.Run("verify", At("out")).Expect(1, "the price difference that congestion does not explain at bus 'C'");
    }

    [Fact]
    public void ALocalPriceThatDisagreesWithItsBidsIsCaught()
    {
        Tool.Succeed("plan", Repository.Case("traps/phantom-losses"), "--out", At("out"), "--no-report");
        Edit("out/local_prices.csv", $"end,{Rows("out/local_prices.csv")[1]["price"]},", "end,81,");
        Tool.Run("verify", At("out")).Expect(1, "feeder 'town': the price met by 'heat' is 81; expected at most 80");
    }

    [Fact]
    public void InventedLossesCannotBePassedOffAsExact()
    {
        Tool.Succeed(
            "plan",
            Repository.Case("traps/phantom-losses"),
            "--set",
            "local_physics=relaxed",
            "--out",
            At("out"),
            "--no-report"
        );
        Assert.Contains("flag as inexact", Tool.Succeed("verify", At("out")).Out, StringComparison.Ordinal);
        Edit("out/exchange.csv", "inexact", "exact");
        Tool.Run("verify", At("out")).Expect(1, "the import is 1.2; expected 1.008");
    }

    [Fact]
    public void AMissingRowAChangedStudyAndAMovedStudyAreEachToldApart()
    {
        Tool.Succeed(
            "plan",
            Copy(Repository.Case("traps/two-bus")),
            "--set",
            "years=2",
            "--out",
            At("out"),
            "--no-report"
        );
        Directory.Move(At("study"), At("moved"));
        Tool.Run("verify", At("out")).Expect(2, "--study");
        Tool.Succeed("verify", At("out"), "--study", At("moved"));
        Edit("out/dispatch.csv", "2,1,,gen-B,10\n", "");
        Tool.Run("verify", At("out"), "--study", At("moved")).Expect(1, "dispatch has no row for 'gen-B'");
        Edit("moved/lines.csv", "50", "51");
        Tool.Run("verify", At("out"), "--study", At("moved")).Expect(1, "has changed since");
    }

    [Fact]
    public void ParquetTablesHoldTheSameResult()
    {
        Tool.Succeed("plan", Repository.Example("starter"), "--out", At("out"));
        Outcome fromCsv = Tool.Succeed("verify", At("out"), "--json");
        using (
            Child plan = Tool.Start("plan", Repository.Example("starter"), "--out", At("out"), "--tables", "parquet")
        )
            plan.Finish().Expect(0);
        Assert.Equal((false, true), (File.Exists(At("out/prices.csv")), File.Exists(At("out/prices.parquet"))));
        using Child verify = Tool.Start("verify", At("out"), "--json");
        Assert.Equal(fromCsv.Out, verify.Finish().Expect(0).Out);
    }

    private void AssertEachCellIsChecked(string table, string column, double change)
    {
        string file = $"out/{table}.csv";
        string[] lines = File.ReadAllLines(At(file));
        int position = Array.IndexOf(lines[0].Split(','), column);
        Assert.True(lines.Length > 1);
        foreach (
            (int row, int sign) in Enumerable
                .Range(1, lines.Length - 1)
                .SelectMany(row => new[] { (row, 1), (row, -1) })
        )
        {
            string[] cells = lines[row].Split(',');
            cells[position] = StudyKeys.Format(Number(cells[position]) + (sign * change));
            File.WriteAllLines(At(file), lines.Select((line, k) => k == row ? string.Join(',', cells) : line));
            Assert.True(
                Tool.Run("verify", At("out")).Code == 1,
                $"A change to {column} in row {row} of {table} was not caught."
            );
        }
        File.WriteAllLines(At(file), lines);
        Tool.Succeed("verify", At("out"));
    }
}
