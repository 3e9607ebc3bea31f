using Tierline.Formats.Import;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>One invented grid, under <c>tests/imports</c> in each layout that PSS/E has had.</summary>
public sealed class RawImportTests : ImportScratch
{
    public static TheoryData<int> Versions => [30, 33, 34, 35];

    [Theory]
    [MemberData(nameof(Versions))]
    public void EveryVersionGivesTheSameGrid(int version)
    {
        Imported grid = Import(Raw(version), "--length-unit", "mi");
        Assert.Equal(
            [
                new Line("L1-2", "1", "2", 0.1, 100)
                {
                    EmergencyFactor = 1.2,
                    ResistancePu = 0.01,
                    BaseKv = 220,
                    LengthKm = 80.4672,
                },
                new Line("L2-6", "2", "6", 0.0001, null) { Contingency = false, BaseKv = 220 },
                // 0.1 on 200 MVA, between windings at 1.05 and 1.1.
                new Line("L6-3", "6", "3", 0.05775, 200) { PhaseShiftDeg = 3 },
                // The pairs have 0.03 + 0.04j, 0.1j and 0.12j.
                new Line("L1-11", "1", "11", 0.03, 80) { ResistancePu = 0.015 },
                new Line("L3-11", "3", "11", 0.01, 80) { ResistancePu = 0.015 },
                new Line("L4-11", "4", "11", 0.09, 30),
                new Line("DC1-3", "1", "3", 0, 23) { Kind = LineKind.Dc, MinFlowMw = 17 },
                new Line("DC2-3", "2", "3", 0, 30) { Kind = LineKind.Dc },
                new Line("DC1-2", "1", "2", 0, 11.5) { Kind = LineKind.Dc, MinFlowMw = 8.5 },
            ],
            grid.Study.Lines.AsEnumerable()
        );
        Assert.Equal(
            [("G1_1", 20.0, 300.0), ("G3_A", 0, 150), ("D2", 0, 75), ("D3", 0, 142), ("S2", 0, 2)],
            grid.Study.Participants.Select(bidder => (bidder.Name, bidder.MinMw, bidder.MaxMw))
        );
        Assert.Equal(
            new Bus("1")
            {
                Label = "NORTH, A/B",
                Area = "1",
                BaseKv = 220,
            },
            grid.Study.Buses[0]
        );
        grid.AssertLists("a RAW file has none", "FACTS devices", "by up to 10%");

        PowerNetwork network = NetworkImport.Read(
            Raw(version),
            new ImportOptions { CorrectImpedances = true },
            new ImportNotes()
        );
        Assert.Contains(new NetworkShunt("4", 0, 7), network.Shunts);
        Near.Equal(0.05 * 1.1 * 1.1 * 1.1, network.Branches[2].Reactance, 1e-12);
    }

    [Fact]
    public void TheTemplateOfCostsIsFilledInAndGivenBack()
    {
        Tool.Succeed("import", Raw(33), "--out", At("first"));
        Assert.DoesNotContain("costs", Tool.Succeed("check", At("first")).Error, StringComparison.Ordinal);
        Edit("first/import/costs.csv", "300,,", "300,12,0.9");
        Imported grid = Import(Raw(33), "--costs", At("first/import/costs.csv"));
        Assert.Equal((12, 0.9), (grid.Participant("G1_1").Price, grid.Participant("G1_1").Co2TPerMwh));
        Assert.Equal(1, (int?)grid.Report["changed"]!["generators without a cost, priced at 0"]);
    }

    [Fact]
    public void TheMostSpecificRowOfCostsCounts()
    {
        string grid = Write(
            "grid.m",
            File.ReadAllText(Repository.Example("tutorial/grid.m")) + "mpc.genfuel = {'Gas'; 'Gas'; 'Gas'; 'coal'};"
        );
        string costs = Write("costs.csv", "generator,bus,fuel,price\n,,,1\n,,gas,2\n,3,,3\n,4,,4\nG3,,,5\n");
        Assert.Equal(
            [2, 3, 5, 1],
            Import(grid, "--costs", costs).Study.Participants.Select(bidder => bidder.Price).OfType<double>()
        );
    }

    [Theory]
    [InlineData("generator,price\nG1_2,5\n", "Did you mean 'G1_1'?")]
    [InlineData("bus,price\n2,5\n", "no generator of the case matches")]
    [InlineData("fuel,price\ngas,5\n", "it names none")]
    [InlineData("bus,price\n1,5\n1,6\n", "an earlier row prices the same")]
    [InlineData("bus,price\n1,\n", "in at least one row")]
    public void CostsThatMissTheirGeneratorsAreRefused(string costs, string message) =>
        Tool.Run("import", Raw(33), "--out", At("study"), "--costs", Write("costs.csv", costs))
            .Expect(2, "costs.csv, line", message);

    [Theory]
    [InlineData("100.00, 33", "100.00, 36", "line 1, column 3: expected version 29 to 35")]
    [InlineData("0, 100.00", "1, 100.00", "a file of changes")]
    [InlineData("1, -2,", "1, -7,", "column 2: bus 7 is not among the buses")]
    [InlineData("6, 'COUPLED'", "2, 'COUPLED'", "bus 2 is listed twice")]
    [InlineData("0.01, 0.1,", "0.01, x,", "column 5: expected a number, found 'x'")]
    [InlineData("300.0, 20.0", "10.0, 20.0", "PB, 20, is above PT, 10")]
    public void AFaultIsNamedWithItsPlace(string old, string replacement, string message)
    {
        Write("case.raw", File.ReadAllText(Raw(33)));
        Edit("case.raw", old, replacement);
        Tool.Run("import", At("case.raw"), "--out", At("study")).Expect(2, message);
        Assert.False(Directory.Exists(At("study")));
    }

    [Theory]
    [InlineData("0 / END OF BRANCH")]
    [InlineData("0 / END OF GENERATOR")]
    [InlineData("121.0, 110.0")]
    [InlineData("0 / END OF VSC")]
    public void AFileThatIsCutOffIsRefused(string before)
    {
        string text = File.ReadAllText(Raw(33));
        Write("case.raw", text[..text.IndexOf(before, StringComparison.Ordinal)]);
        Tool.Run("import", At("case.raw"), "--out", At("study")).Expect(2, "ends in the middle of its data");
    }

    [Fact]
    public void AFilePastTheLimitOfLinesIsRefused() =>
        Tool.Run("import", Write("case.raw", "0, 100, 33" + new string('\n', Limits.Rows + 9)), "--out", At("study"))
            .Expect(2, "past the limit");

    private static string Raw(int version) => Repository.At("tests", "imports", $"version-{version}.raw");
}
