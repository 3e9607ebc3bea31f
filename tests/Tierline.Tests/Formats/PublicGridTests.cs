using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>Other people's RAW files, feeders and expansion cases, against their published values.</summary>
public sealed class PublicGridTests : ImportScratch
{
    /// <summary>MATPOWER's optimum for RTS-GMLC, and the constant terms of its costs.</summary>
    private const double RtsCost = 225_806.07;
    private const double RtsConstants = 39_831.39;

    [Theory]
    [InlineData("matpower/t_case9_save2psse.raw", "matpower/t_case9_save2psse.m")]
    [InlineData("matpower/t_psse_case2.raw", "matpower/t_psse_case2.m")]
    [InlineData("matpower/t_psse_case3.raw", "matpower/t_psse_case3.m")]
    [InlineData("powermodels/case5.raw", "powermodels/case5.m")]
    [InlineData("powermodels/case14.raw", "powermodels/case14.m")]
    [InlineData("powermodels/case30.raw", "powermodels/case30.m")]
    [InlineData("powermodels/frankenstein_00.raw", "powermodels/frankenstein_00.m")]
    [InlineData("rts-gmlc/RTS-GMLC.RAW", "rts-gmlc/RTS_GMLC.m")]
    public void ARawFileHasTheFlowsOfItsTwin(string raw, string twin) =>
        Near.Equal(
            FlowsFromOneBus(Import(Public($"psse/{twin}")).Study),
            FlowsFromOneBus(Import(Public($"psse/{raw}")).Study),
            1e-4
        );

    [Theory]
    [InlineData("RTS_GMLC.m", false)]
    [InlineData("RTS-GMLC.RAW", true)]
    [InlineData("pandapower_net.json", true)]
    public void RtsGmlcCostsTheSameInEachFormat(string file, bool lacksCosts)
    {
        string[] costs = lacksCosts ? ["--costs", Public("psse/rts-gmlc/RTS_GMLC.m")] : [];
        Imported grid = Import(Public($"psse/rts-gmlc/{file}"), costs);
        Near.Equal(RtsCost, grid.CostPerHour() + RtsConstants, 0.01);
        grid.AssertLists("add 39831.39 per hour");
    }

    [Theory]
    [InlineData("case3_tnep", 2)]
    [InlineData("case5_tnep", 1)]
    public void ServingAllLoadCostsWhatPowerModelsExpects(string name, double constructionCost)
    {
        // PowerModels minimises construction alone, so generation is made free.
        Study study = Import(
            Public($"powermodels/{name}.m"),
            "--costs",
            Write("free.csv", "price\n0\n"),
            "--set",
            "value_of_lost_load=1"
        ).Study;
        PlanResult result = Planner.Plan(study, new() { Gap = 0 });
        Near.Equal(constructionCost, result.Totals.InvestmentCost, 1e-9);
        Near.Equal(
            study.Participants.Where(bidder => bidder.Kind == ParticipantKind.Fixed).Sum(load => load.MaxMw),
            result.Dispatch.Where(bid => bid is { Year: 2, Name: ['D' or 'S', ..] }).Sum(bid => bid.ClearedMw),
            1e-6
        );
    }

    [Theory]
    [InlineData("pandapower/mv_oberrhein.json", 1.018, 0.976)]
    [InlineData("matpower/case18.m", 0.260, 1.027)]
    public void AFeederWithTapsAndShuntsHasItsPowerFlow(string file, double lossesMw, double lowestVoltage)
    {
        PlanResult result = ImportFeeder(Public(file)).Plan();
        Near.Equal(lossesMw, result.Exchanges.Single().LossesMw, 5e-4);
        Near.Equal(lowestVoltage, result.LocalPrices.Min(node => node.VoltagePu), 5e-4);
    }

    [Fact]
    public void EveryRawFileImportsPlansAndVerifies()
    {
        var anyCase = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        string[] sources = Directory.GetFiles(Public("psse"), "*.raw", anyCase);
        Assert.True(sources.Length > 15);
        Assert.All(sources.Index(), source =>
        {
            Tool.Succeed("import", source.Item, "--out", At($"{source.Index}"), "--minimums", "drop");
            Tool.Succeed("plan", At($"{source.Index}"), "--out", At("out"), "--no-report");
            Tool.Succeed("verify", At("out"));
        });
    }

    private static string Public(string file) => Repository.Reference($"public/{file}");

    /// <summary>
    /// The flows, in the order of their ends, when the first bus serves every load that it reaches over unlimited
    /// lines.
    /// </summary>
    private static IEnumerable<double> FlowsFromOneBus(Study study)
    {
        Line[] lines = [.. study.Lines.Where(line => line.Kind == LineKind.Ac)];
        Study open = study with
        {
            Lines =
            [
                .. lines.Select(line =>
                    line with
                    {
                        CapacityMw = null,
                        MinAngleDeg = null,
                        MaxAngleDeg = null,
                        EmergencyFactor = null,
                    }
                ),
            ],
            Participants =
            [
                new Participant("slack", study.Buses[0].Name, ParticipantKind.Generator, 1, 1e5),
                .. study.Participants.Where(bidder => bidder.Kind == ParticipantKind.Fixed),
            ],
        };
        return lines
            .Zip(Planner.Plan(open).Flows, (line, flow) =>
                string.CompareOrdinal(line.FromBus, line.ToBus) < 0
                    ? ($"{line.FromBus} {line.ToBus}", flow.FlowMw)
                    : ($"{line.ToBus} {line.FromBus}", -flow.FlowMw)
            )
            .OrderBy(flow => flow.Item1, StringComparer.Ordinal)
            .ThenBy(flow => flow.Item2)
            .Select(flow => flow.Item2);
    }
}
