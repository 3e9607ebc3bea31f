using Tierline.Formats.Import.Matlab;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>
/// Three buses in a ring, with offers at 10 and 100 and a load of 100 MW. Each test changes something.
/// </summary>
public sealed class MatpowerImportTests : ImportScratch
{
    private const string Ring = """
        function mpc = ring
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 220 1 1.1 0.9; 2 2 0 0 0 0 1 1 0 220 1 1.1 0.9; 3 1 100 0 0 0 2 1 0 110 1 1.1 0.9];
        mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];
        mpc.branch = [1 2 0.01 0.1 0 0 0 0 0 0 1 0 0; 1 3 0 0.1 0 0 0 0 0 0 1 0 0; 2 3 0 0.1 0 0 0 0 0 0 1 0 0];
        mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 100 0];
        define_constants;

        """;

    [Theory]
    [InlineData("x = 1; if 0, x = scale(2); end", 1)]
    [InlineData(
        "x = 1; on = false;\nif on\n for k = 1:2\n  if a(end), x = 3; else, x = 4; end\n end\nend\nx = x + 1;",
        2
    )]
    [InlineData("a = 2; if a == 1, x = 1; elseif a >= 2 && ~0, x = 2; elseif 1, x = f(3); else x = 4; end", 2)]
    [InlineData("if [1 0], x = 1; else if 1 ~= 2, x = 5; end; end", 5)]
    [InlineData("a = [1; Inf; 3]; a(isinf(a)) = 7; a(a > 0) = a(a > 0) * 2; x = a(find(a > 6 | a < 0));", 14)]
    public void OnlyTheBranchThatHoldsIsRun(string script, double expected) =>
        Assert.Equal([expected], MatlabScript.Run("case.m", script)["x"].Values);

    [Theory]
    [InlineData("if 1\n mpc = scale_load(2, mpc);\nend", "'scale_load' is not understood")]
    [InlineData("if nargin > 0, end", "'nargin' is not understood")]
    [InlineData("if 0\n x = 1;", "expected the 'end' of an 'if'")]
    [InlineData("mpc.gencost = [1 0 0 2 5 0 5 9; 1 0 0 2 0 0 1 1];", "with one cost at each")]
    public void WhatCouldChangeTheDataIsStillRefused(string change, string message) =>
        Tool.Run("import", Write("ring.m", Ring + change), "--out", At("study")).Expect(2, message);

    [Theory]
    [InlineData("1e-3", 30_000)]
    [InlineData("1e-4", 300_000)]
    public void TheValueOfLostLoadRisesAboveThePriceThatCongestionCauses(string reactance, double value)
    {
        // Moving 1 MW to bus 2 takes so little off the full line that bus 3's price is 100 + 9 / reactance.
        Imported grid = With($"mpc.branch(1, BR_X) = {reactance}; mpc.branch(2, RATE_A) = 50;");
        Assert.Equal(value, grid.Study.ValueOfLostLoad);
        Near.Equal(5500, grid.CostPerHour(), 1e-3);
        Assert.Empty(grid.Plan().Warnings);
    }

    [Fact]
    public void LoadThatNoPriceCouldServeLeavesTheValueAlone()
    {
        Imported grid = With("mpc.bus(3, PD) = 500;");
        Assert.Equal(3000, grid.Study.ValueOfLostLoad);
        grid.AssertLists("load that the grid cannot serve");
    }

    [Theory]
    [InlineData("6e-10")]
    [InlineData("-1e-30")]
    [InlineData("0")]
    public void ATinyReactanceActsAsNone(string reactance)
    {
        Imported grid = With($"mpc.branch(1, BR_X) = {reactance};");
        Near.Equal(1000, grid.CostPerHour(), 1e-6);
        Near.Equal(50, grid.Flow("L1-2"), 1e-3);
    }

    [Fact]
    public void ANegativeMinimumIsSaidToBecomeAConsumer()
    {
        Imported grid = With("mpc.gen(2, [PMAX PMIN]) = [0 -50];");
        Near.Equal(1500, grid.CostPerHour(), 1e-6);
        grid.AssertLists("negative part became a consumer", "not taken off generation_cost");
    }

    [Fact]
    public void RepeatedCostPointsAreOneAndConstantsAreAddedUp()
    {
        Imported grid = With(
            "mpc.gencost = [1 0 0 4 0 7 50 507 50 507 200 3507; 1 0 0 4 0 5 0 5 0 5 0 5]; mpc.gen(2, PMAX) = 0;"
        );
        Near.Equal(1500, grid.CostPerHour(), 1e-6);
        grid.AssertLists("add 12.00 per hour");
    }

    [Theory]
    [InlineData("100 120 150", 1.2)]
    [InlineData("100 0 150", 1.5)]
    [InlineData("100 100 100", null)]
    [InlineData("100 90 0", null)]
    [InlineData("0 120 150", null)]
    [InlineData("10 9999 0", 100.0)]
    public void TheFirstHigherRatingHoldsAfterAnOutage(string ratings, double? factor) =>
        Assert.Equal(factor, With($"mpc.branch(1, RATE_A:RATE_C) = [{ratings}];").Line("L1-2").EmergencyFactor);

    [Theory]
    [InlineData("0 0", null, null)]
    [InlineData("-360 360", null, null)]
    [InlineData("30 -30", null, null)]
    [InlineData("0 30", 0.0, 30.0)]
    [InlineData("-20 999", -20.0, null)]
    public void AngleLimitsFollowMatpower(string limits, double? least, double? most)
    {
        Line line = With($"mpc.branch(1, [ANGMIN ANGMAX]) = [{limits}];").Line("L1-2");
        Assert.Equal((least, most), (line.MinAngleDeg, line.MaxAngleDeg));
    }

    [Fact]
    public void AnAngleLimitHoldsUnlessItLeavesNoDispatch()
    {
        // Line 1-3 carries a third of the load and a third of the first unit's output, and 3 degrees are 52.36 MW.
        const string limit = "mpc.branch(2, [ANGMIN ANGMAX]) = [-3 3];";
        Near.Equal(52.36, With(limit).Flow("L1-3"), 1e-3);
        Imported forced = With(limit + "mpc.gen(1, PMIN) = 100;");
        Near.Equal(1000, forced.CostPerHour(), 1e-6);
        forced.AssertLists("no DC dispatch meets the minimum outputs");
    }

    [Theory]
    [InlineData("10 40", "DC1-3", 10.0, 0.98)]
    [InlineData("-40 0", "DC3-1", 0.0, 0.98)]
    [InlineData("-5 40", "DC1-3", -5.0, 1)]
    [InlineData("-40 40", "DC1-3", null, 1)]
    public void ADcLineKeepsItsRange(string range, string name, double? least, double efficiency)
    {
        Line link = With($"mpc.dcline = [1 3 1 0 0 0 0 1 1 {range} 0 0 0 0 0 0.02];").Line(name);
        Assert.Equal((40, least, efficiency), (link.CapacityMw, link.MinFlowMw, link.Efficiency));
    }

    [Fact]
    public void NamesAreasAndVoltagesAreKeptInFormat2()
    {
        Study study = With("mpc.bus_name = {'One; %', 'Two''s }', '=3'};").Study;
        Assert.Equal(["One; %", "Two's }", "=3"], study.Buses.Select(bus => bus.Label));
        Assert.Equal((2, "2", 110), (study.Format, study.Buses[2].Area, study.Buses[2].BaseKv));
        Assert.Equal(
            [(220, 0.01), (null, null), (null, null)],
            study.Lines.Select(line => (line.BaseKv, line.ResistancePu))
        );
    }

    [Fact]
    public void FuelsAreListedOrOnRequestBecomeGroups()
    {
        string grid = Repository.Example("tutorial/grid.m");
        Imported plain = Import(grid);
        plain.AssertLists("fuels of generators");
        Assert.All(plain.Study.Participants, bidder => Assert.Null(bidder.Group));

        Study grouped = Import(grid, "--group-by-fuel", "--set", "scale.wind=2").Study;
        Assert.Equal("5", Assert.Single(grouped.Participants, bidder => bidder.Group == "wind").Bus);
        Tool.Run("import", Write("ring.m", Ring), "--out", At("none"), "--group-by-fuel")
            .Expect(2, "no generator a fuel");
    }

    [Fact]
    public void AnImportedStudyStillPlansUnderSettingsOfFormat1()
    {
        string candidate = "mpc.branch(2:3, RATE_A) = 40; mpc.ne_branch = [1 3 0 0.01 0 100 0 0 0 0 1 0 0 5];";
        Tool.Succeed("import", Write("ring.m", Ring + candidate), "--out", At("study"));
        Write("study/study.yaml", "format: 1\nyears: 2\n");
        Assert.StartsWith("line,", Read("study/candidates.csv"), StringComparison.Ordinal);
        Assert.Equal("L1-3#2", Assert.Single(Planner.Plan(Tierline.Formats.StudyFolder.Load(At("study"))).Plan).Line);
    }

    private Imported With(string change) => Import(Write("ring.m", Ring + change));
}
