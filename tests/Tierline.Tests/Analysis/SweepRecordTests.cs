using Tierline.Analysis.Sweeps;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

public sealed class SweepRecordTests : Scratch
{
    [Fact]
    public void APointKeepsTheKindAndScenarioOfWhatItBuilds()
    {
        Investment[] plan = [new("AB", 2, 40), new("battery", 3, 10) { Kind = AssetKind.Storage, Scenario = "dry" }];
        Write(
            PointRecord.FileName,
            new PointRecord("f", PointStatus.Optimal) { Plan = plan }
                .ToJson()
                .ToJsonString()
        );
        Assert.Equal(plan, PointRecord.Read(Folder)!.Plan);
        Assert.Equal(
            ["AB", null],
            JsonOf(PointRecord.FileName)["plan"]!.AsArray().Select(row => (string?)row!["line"])
        );
    }

    [Fact]
    public void APlanWithOnlyLinesStillOpens()
    {
        Write(
            PointRecord.FileName,
            """
            {"status": "optimal", "reason": "", "figures": {}, "fingerprint": "f",
             "plan": [{"line": "AB", "year": 2, "added_mw": 40}]}
            """
        );
        Assert.Equal([new Investment("AB", 2, 40)], PointRecord.Read(Folder)!.Plan);
    }

    [Fact]
    public void TheTablesReleasedColumnsKeepTheirPlaces()
    {
        Tool.Succeed("sweep", Repository.Case("traps/two-bus"), "--vary", "years=2", "--no-report", "--out", At("out"));
        Assert.StartsWith(
            "years,status,gap,added_mw,market_welfare,merchandising_surplus,load_surplus,generator_surplus,"
                + "imbalance_cost,investment_cost,incentive_fee,transco_profit,wholesale_welfare,overall_welfare,"
                + "generation_cost,reactive_payments,net_benefit,nominated_mw,actual_mw,deviation_mw,shed_mwh,"
                + "wholesale_mw.generation,wholesale_mw.fixed_demand,plan,reason,folder",
            Read("out/sweep.csv"),
            StringComparison.Ordinal
        );
    }
}
