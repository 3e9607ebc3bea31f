using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>A 110/20 kV transformer and 10 km of cable to a load of 10 MW. Each test changes something.</summary>
public sealed class FeederImportTests : ImportScratch
{
    private const string Buses = "bus: {vn_kv: 110}, {vn_kv: 20}, {vn_kv: 20, min_vm_pu: 0.95, max_vm_pu: 1.05}";
    private const string Grid = "ext_grid: {bus: 0, vm_pu: 1}";
    private const string Load = "load: {bus: 2, p_mw: 10, q_mvar: 3}";
    private const string Cable = "line: {from_bus: 1, to_bus: 2, length_km: 10, r_ohm_per_km: 0.2, x_ohm_per_km: 0.12}";

    private const string Town = """
        function mpc = town
        mpc.baseMVA = 1;
        mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1 1; 2 1 0.1 0 0 0 1 1 0 10 1 1.1 0.9; 3 1 0.1 0 0 0 1 1 0 10 1 1.1 0.9];
        mpc.gen = [1 0 0 10 -10 1 100 1 10 0];
        mpc.branch = [1 2 0.01 0.01 0 0 0 0 0 0 1; 2 3 0.01 0.01 0 0 0 0 0 0 1];
        define_constants;

        """;

    [Fact]
    public void ATapKeepsTheVoltageUpAndRaisesTheHostsFormat()
    {
        Imported feeder = ImportFeeder(Pandapower(Buses, Grid, Load, Cable, Transformer(tap: -3)), Host("host"));
        Assert.Equal("format: 2  # mine\nimbalance_penalty: 10\n", Read("host/study.yaml"));
        Assert.Equal(0.955, feeder.Study.FeederLines[1].TapRatio);
        Near.Equal(10, feeder.Plan().LocalDispatch.Single().ClearedMw, 1e-6);
    }

    [Fact]
    public void AHostThatFormat2WouldChangeStaysInFormat1()
    {
        string host = Host("host");
        Write("host/periods.csv", "period,hours,cycle\nall,8760,0.5\n");
        Imported feeder = ImportFeeder(Pandapower(Buses, Grid, Load, Cable, Transformer(tap: -3)), host);
        Assert.Equal((1, 1), (feeder.Study.Format, feeder.Study.FeederLines[1].TapRatio));
        feeder.AssertLists("the feeder's taps", "need 'format: 2'");
    }

    [Fact]
    public void ParallelTransformersBecomeOneBranchEvenAcrossACoupler()
    {
        Study study = ImportFeeder(
            Pandapower(
                Buses,
                "bus: {vn_kv: 20}",
                Grid,
                Load,
                Cable,
                Transformer(),
                Transformer(lowBus: 3),
                "switch: {bus: 1, element: 3, et: 'b', closed: true}"
            )
        ).Study;
        // Each has 0.4% and 12% of 16 ohm.
        Assert.Equal(new FeederLine("f", "0", "1", 0.032, 0.959466518436) { CapacityMw = 50 }, study.FeederLines[1]);
        Assert.Equal((1, 3), (study.Format, study.FeederLines.Length));
    }

    [Fact]
    public void UnequalTapsInParallelLoseWhatCirculatesBetweenThem()
    {
        // Without load, 1 / 0.97 - 1 / 1.03 per unit drives a current through both transformers in series.
        double current = ((1 / 0.97) - (1 / 1.03)) / (2 * 0.12);
        string net = Pandapower(
            Buses,
            Grid,
            "load: {bus: 2, p_mw: 0}",
            Cable,
            Transformer(tap: -2),
            Transformer(tap: 2)
        );
        Near.Equal(25 * current * current * 2 * 0.004, ImportFeeder(net).Plan().Exchanges.Single().LossesMw, 1e-6);
    }

    [Fact]
    public void ParallelLinesAreFullWhenTheFirstIs()
    {
        // The second runs the other way, and takes a quarter of the flow.
        const string second = "mpc.branch = [mpc.branch; 2 1 0.03 0.03 0 1 0 0 0 0 1]; mpc.branch(1, RATE_A) = 6;";
        FeederLine joined = ImportFeeder(Write("town.m", Town + second)).Study.FeederLines[0];
        Assert.Equal(new FeederLine("f", "1", "2", 0.75, 0.75) { CapacityMw = 4 }, joined);
    }

    [Fact]
    public void ShuntsAndLimitsStayAtTheirNodes()
    {
        const string change = "mpc.bus(3, [GS BS VMIN]) = [0.01 0.2 0.97]; mpc.branch(1, BR_B) = 0.05;";
        Study study = ImportFeeder(Write("town.m", Town + change)).Study;
        Assert.Equal(
            new FeederNode("f", "3")
            {
                MinVoltage = 0.97,
                ShuntMw = 0.01,
                ShuntMvar = 0.2,
            },
            Assert.Single(study.FeederNodes)
        );
        Assert.Equal((0.9, 0.05), (study.Feeders[0].MinVoltage, study.FeederLines[0].ShuntMvar));
    }

    [Theory]
    [InlineData("mpc.bus(:, [VMAX VMIN]) = 1;", 0.9, 1.1)]
    [InlineData("mpc.bus(:, [VMAX VMIN]) = 0;", 0.9, 1.1)]
    [InlineData("mpc.bus(2:3, [VMAX VMIN]) = [1.2 1.2; 1.06 0.94];", 0.94, 1.06)]
    public void LimitsWithNoRangeArePlaceholders(string change, double least, double most)
    {
        Imported feeder = ImportFeeder(Write("town.m", Town + change));
        Assert.Equal((least, most), (feeder.Study.Feeders[0].MinVoltage, feeder.Study.Feeders[0].MaxVoltage));
        Assert.Empty(feeder.Study.FeederNodes);
        feeder.AssertLists("placeholders");
    }

    [Fact]
    public void PandapowersUnsetLimitsWidenNothing()
    {
        const string unset =
            "bus: {vn_kv: 110}, {vn_kv: 20, min_vm_pu: 0, max_vm_pu: 2}, {vn_kv: 20, min_vm_pu: 0.95, max_vm_pu: 1.05}";
        Study study = ImportFeeder(Pandapower(unset, Grid, Load, Cable, Transformer())).Study;
        Assert.Equal((0.95, 1.05), (study.Feeders[0].MinVoltage, study.Feeders[0].MaxVoltage));
        Assert.Empty(study.FeederNodes);
    }

    [Fact]
    public void SlackBusesKeepTheirOwnVoltages()
    {
        const string second = "mpc.bus(3, [BUS_TYPE VM]) = [3 1.12]; mpc.branch(2, BR_STATUS) = 0;";
        PlanResult result = ImportFeeder(Write("town.m", Town + second)).Plan();
        Near.Equal(1, result.LocalPrices.Single(node => node.Node == "1").VoltagePu, 1e-6);
        Near.Equal(1.12, result.LocalPrices.Single(node => node.Node == "3").VoltagePu, 1e-6);
    }

    private static string Transformer(int tap = 0, int lowBus = 1) =>
        $"trafo: {{hv_bus: 0, lv_bus: {lowBus}, sn_mva: 25, vn_hv_kv: 110, vn_lv_kv: 20, vk_percent: 12, "
        + $"vkr_percent: 0.4, shift_degree: 150, tap_side: 'hv', tap_neutral: 0, tap_pos: {tap}, "
        + "tap_step_percent: 1.5}";
}
