using System.Text.Json.Nodes;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>
/// An external grid serves 100 MW over a line of 48.4 ohm at 220 kV, which is 0.001 per unit on 1 MVA. Each test adds
/// something. Expected values are worked out from the formulas in pandapower's source.
/// </summary>
public sealed class PandapowerImportTests : ImportScratch
{
    private const string Buses = "bus: {vn_kv: 220}, {vn_kv: 220}";
    private const string Grid = "ext_grid: {bus: 0, vm_pu: 1}";
    private const string Load = "load: {bus: 1, p_mw: 100}";
    private const string GridAt50 = "poly_cost: {et: 'ext_grid', element: 0, cp1_eur_per_mw: 50}";

    private const string Line =
        "line: {from_bus: 0, to_bus: 1, length_km: 100, r_ohm_per_km: 0, x_ohm_per_km: 0.484, max_i_ka: 2}";

    /// <summary>With the same reactance as the line.</summary>
    private const string Plate =
        "hv_bus: 0, lv_bus: 1, sn_mva: 200, vn_hv_kv: 220, vn_lv_kv: 220, vk_percent: 20, vkr_percent: 0";

    private const string FiveUp = "tap_neutral: 0, tap_pos: 5";

    [Theory]
    // The line carries half the load, and 500 MW for each radian of shift.
    [InlineData("tap_side: 'hv', tap_step_percent: 2, tap_changer_type: 'Ideal'", 100.0209)]
    [InlineData("tap_side: 'lv', tap_step_degree: 1, tap_changer_type: 'Ideal'", 6.3668)]
    [InlineData("tap_side: 'hv', tap_step_degree: 1, tap_phase_shifter: true", 93.6332)]
    [InlineData(
        "tap2_side: 'hv', tap2_neutral: 0, tap2_pos: 5, tap2_step_degree: 1, tap2_changer_type: 'Ideal'",
        93.6332
    )]
    [InlineData("tap_side: 'hv', tap_step_percent: 2, tap_changer_type: null", 50)]
    [InlineData("tap_side: 'hv', tap_step_percent: 2, tap_changer_type: false", 50)]
    // The reactance rises by the ratio, on either side: 100 x 1.1 / 2.1.
    [InlineData("tap_side: 'hv', tap_step_percent: 2, tap_changer_type: 'Ratio'", 52.381)]
    [InlineData("tap_side: 'lv', tap_step_percent: 2, tap_phase_shifter: false", 52.381)]
    // 1 + 0.1j has the ratio 1.004988 and the angle 0.099669: (100.4988 + 99.669) / 2.004988.
    [InlineData("tap_side: 'hv', tap_step_percent: 2, tap_step_degree: 90, tap_changer_type: 'Symmetrical'", 99.8347)]
    // The table gives twice the reactance and the ratio 1.5.
    [InlineData("tap_side: 'hv', tap_dependency_table: true, id_characteristic_table: 7", 75)]
    public void EachKindOfTapChangerMovesTheFlow(string changer, double lineMw)
    {
        const string table =
            "trafo_characteristic_table: {id_characteristic: 7, step: 5, voltage_ratio: 1.5, angle_deg: 0, "
            + "vk_percent: 40, vkr_percent: 0}";
        Near.Equal(lineMw, With($"trafo: {{{Plate}, {FiveUp}, {changer}}}", table).Flow("L0-1"), 1e-3);
    }

    [Theory]
    [InlineData("switch: {bus: 0, element: 1, et: 'b', closed: true, z_ohm: 50}", 31.6004)]
    [InlineData("switch: {bus: 0, element: 1, et: 'b', closed: true, z_ohm: 0}", 0.01)]
    [InlineData("switch: {bus: 0, element: 1, et: 'b', closed: false, z_ohm: 50}", 100)]
    [InlineData("impedance: {from_bus: 0, to_bus: 1, rft_pu: 0, xft_pu: 0.3, sn_mva: 100}", 75)]
    [InlineData("ward: {bus: 1, ps_mw: 7, qs_mvar: 1, pz_mw: 3, qz_mvar: 1}", 110)]
    [InlineData("motor: {bus: 1, pn_mech_mw: 8, loading_percent: 50, efficiency_percent: 80, cos_phi: 0.9}", 105)]
    [InlineData("shunt: {bus: 1, p_mw: 1, q_mvar: 0, step: 2, vn_kv: 110}", 108)]
    [InlineData("storage: {bus: 1, p_mw: -10, scaling: 0.5}", 95)]
    [InlineData("sgen: {bus: 1, p_mw: 10, scaling: 2, max_p_mw: 50}", 80)]
    public void EachTableChangesTheFlow(string table, double lineMw) =>
        Near.Equal(lineMw, With(table).Flow("L0-1"), 1e-3);

    [Theory]
    [InlineData("gen", "", 1000)]
    [InlineData("gen", ", min_p_mw: null, max_p_mw: null", 1000)]
    [InlineData("sgen", ", controllable: true", 1000)]
    [InlineData("gen", ", max_p_mw: 60", 2600)]
    [InlineData("gen", ", controllable: false", 4600)]
    public void AMissingLimitIsNone(string table, string limits, double cost)
    {
        string price = $"poly_cost: {{et: '{table}', element: 0, cp1_eur_per_mw: 10}}";
        Near.Equal(cost, With($"{table}: {{bus: 1, p_mw: 10{limits}}}", GridAt50, price).CostPerHour(), 1e-6);
    }

    [Fact]
    public void AControllableLoadBidsMinusItsCost()
    {
        Imported grid = With(
            "load: {bus: 1, p_mw: 1, controllable: true, min_p_mw: 5, max_p_mw: 30}",
            GridAt50,
            "pwl_cost: {et: 'load', element: 1, power_type: 'p', points: [[0, 20, -70], [20, 20, -1], [20, 30, -40]]}"
        );
        Near.Equal(120, grid.Flow("L0-1"), 1e-6);
    }

    [Fact]
    public void CostsFromAMatpowerCaseGoByTheOrderOfItsBuses()
    {
        const string twin = """
            mpc.baseMVA = 1;
            mpc.bus = [1 3 0 0 0 0 1 1 0 220 1 1.1 0.9; 2 2 100 0 0 0 1 1 0 220 1 1.1 0.9];
            mpc.gen = [1 0 0 0 0 1 1 1 200 0; 2 0 0 0 0 1 1 1 60 0];
            mpc.branch = [1 2 0 0.001 0 0 0 0 0 0 1];
            mpc.gencost = [2 0 0 2 50 0; 2 0 0 2 10 0];
            """;
        string net = Pandapower(Buses, Grid, Load, Line, "gen: {bus: 1, p_mw: 0, max_p_mw: 60}");
        Near.Equal(2600, Import(net, "--costs", Write("twin.m", twin)).CostPerHour(), 1e-6);
    }

    [Fact]
    public void BareTablesAndTablesByColumnAreRead()
    {
        Pandapower(Buses, Grid, Line, "pwl_cost: {et: 'ext_grid', element: 0, points: [[null, 20, 1], [20, null, 3]]}");
        JsonNode net = JsonOf("net.json")["_object"]!;
        net["load"] = new JsonObject
        {
            ["_class"] = "DataFrame",
            ["orient"] = "columns",
            ["_object"] = """{"bus": {"4": 1, "9": 1}, "p_mw": {"4": 30, "9": 5}}""",
        };
        Near.Equal(20 + (3 * 15), Import(Write("net.json", net.ToJsonString())).CostPerHour(), 1e-6);
    }

    [Fact]
    public void ADcLineRunsOneWayAndLosesPower()
    {
        Imported grid = With("dcline: {from_bus: 1, to_bus: 0, p_mw: -5, max_p_mw: 50, loss_percent: 25, loss_mw: 2}");
        Assert.Equal(
            new Line("DC0-1", "0", "1", 0, 48)
            {
                Kind = LineKind.Dc,
                MinFlowMw = 0,
                Efficiency = 0.8,
            },
            grid.Line("DC0-1")
        );
        Assert.Equal(2, grid.Participant("S0").MaxMw);
    }

    [Fact]
    public void TheLoadingAllowedAfterAnOutageIsTheEmergencyRating()
    {
        Imported grid = With($"trafo: {{{Plate}, max_loading_percent: 80, max_loading_percent_nminus1: 120}}");
        Assert.Equal((160, 1.5), (grid.Line("L0-1#2").CapacityMw, grid.Line("L0-1#2").EmergencyFactor));
        Assert.Null(grid.Line("L0-1").EmergencyFactor);
    }

    [Fact]
    public void ControllableStorageBecomesAStore()
    {
        Imported grid = With(
            "storage: {bus: 1, p_mw: 0, controllable: true, min_p_mw: -10, max_p_mw: 10, min_e_mwh: 5, max_e_mwh: 45}"
        );
        Assert.Equal(new Store("storage0", "1", 10, 4), Assert.Single(grid.Study.Storage));
    }

    [Theory]
    [InlineData("", 0.0005)]
    [InlineData(", tap_side: 'hv', tap_step_percent: 2, " + FiveUp, 0.00055)]
    // At the star point the tap divides the low side's voltage, which refers the reactance down.
    [InlineData(", tap_side: 'hv', tap_step_percent: 5, tap_at_star_point: true, " + FiveUp, 0.0004)]
    public void AThreeWindingTransformerBecomesAStar(string tap, double highReactance)
    {
        // On 1 MVA, the pairs have 0.12 / 100, 0.08 / 50 and 0.07 / 50.
        Imported grid = With(
            "bus: {vn_kv: 20}",
            "trafo3w: {hv_bus: 0, mv_bus: 1, lv_bus: 2, sn_hv_mva: 200, sn_mv_mva: 100, sn_lv_mva: 50, vn_hv_kv: 220, "
                + "vn_mv_kv: 220, vn_lv_kv: 20, vk_hv_percent: 12, vk_mv_percent: 8, vk_lv_percent: 7, "
                + $"vkr_hv_percent: 0, vkr_mv_percent: 0, vkr_lv_percent: 0, shift_lv_degree: 150{tap}}}"
        );
        Assert.Equal(
            [("L0-star0", highReactance, 200.0, 0.0), ("Lstar0-1", 0.0007, 100, 0), ("Lstar0-2", 0.0009, 50, 150)],
            grid.Study.Lines.Skip(1)
                .Select(line => (line.Name, line.ReactancePu, line.CapacityMw!.Value, line.PhaseShiftDeg))
        );
    }

    [Fact]
    public void WhatIsNotHonouredIsListedWithItsEffect()
    {
        Imported grid = With(
            "bus: {vn_kv: 220, name: 'Island', zone: 2.0, novelty: 3, idle: 0}",
            "load: {bus: 2, p_mw: 7, const_z_p_percent: 50}",
            "switch: {bus: 0, element: 0, et: 'l', closed: true, in_ka: 1}",
            "tcsc: {from_bus: 0, to_bus: 1}"
        );
        grid.AssertLists(
            "the column novelty of bus",
            "do not vary with voltage",
            "switches are unlimited",
            "series branches are missing",
            "their 7 MW of load"
        );
        Assert.DoesNotContain("idle", grid.Notes, StringComparison.Ordinal);
        Assert.Equal(
            new Bus("2")
            {
                Label = "Island",
                Area = "2",
                BaseKv = 220,
            },
            grid.Study.Buses[2]
        );
        Assert.Empty(grid.Plan().Warnings);
    }

    [Theory]
    [InlineData(10, 50.8, true)]
    [InlineData(10, 60, false)]
    public void PositionsAreDegreesIfTheyAgreeWithTheLengths(double x, double y, bool inDegrees)
    {
        Study study = With(FormattableString.Invariant($"bus_geodata: {{x: 10, y: 50}}, {{x: {x}, y: {y}}}")).Study;
        Assert.Equal((inDegrees, y), (study.Coordinates == Coordinates.Degrees, study.Buses[1].Y));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PythonsOwnWordsAndStandardTypesAreRead(bool isWrappedInAString)
    {
        Pandapower(Buses, Grid, Load, "line: {from_bus: 0, to_bus: 1, length_km: 100, std_type: 'NaN cable'}");
        const string types =
            """{"std_types": {"line": {"NaN cable": {"r_ohm_per_km": 0, "x_ohm_per_km": 0.968, "max_i_ka": Infinity, """
            + """ "alpha": NaN, "other": -Infinity}}},""";
        string net = types + JsonOf("net.json")["_object"]!.ToJsonString()[1..];
        string content = isWrappedInAString ? JsonValue.Create(net).ToJsonString() : net;
        Line line = Import(Write("net.json", $$"""{"_class": "pandapowerNet", "_object": {{content}}}""")).Line("L0-1");
        Assert.Equal(new Line("L0-1", "0", "1", 0.002, null) { BaseKv = 220, LengthKm = 100 }, line);
    }

    private Imported With(params string[] tables) => Import(Pandapower([Buses, Grid, Load, Line, .. tables]));
}
