namespace Tierline.Formats.Import.Pandapower;

/// <summary>
/// What is known of pandapower's tables and columns, as of its version 3.3, so that everything else can be listed.
/// </summary>
internal static class PandapowerColumns
{
    private const string Descriptive = "name type std_type in_service geo coords description origin_id origin_class";
    private const string Dispatch =
        "bus p_mw q_mvar sn_mva scaling controllable min_p_mw max_p_mw min_q_mvar max_q_mvar";
    private const string CapabilityCurve = "id_q_capability_characteristic curve_style";
    private const string Ward = "bus ps_mw qs_mvar pz_mw qz_mvar";

    private const string Loading = "max_loading_percent max_loading_percent_nminus1";
    private const string Transformer =
        $"hv_bus lv_bus vn_hv_kv vn_lv_kv pfe_kw i0_percent {Loading} vector_group tap_side tap_neutral "
        + "tap_min tap_max tap_pos tap_step_percent tap_step_degree tap_changer_type tap_phase_shifter "
        + "tap_dependency_table id_characteristic_table";

    /// <summary>
    /// By table, the columns that are honoured, and those that no balanced power flow uses, such as short-circuit data.
    /// </summary>
    private static readonly Dictionary<string, string> Known = new()
    {
        ["bus"] = "vn_kv zone min_vm_pu max_vm_pu",
        ["load"] = Dispatch,
        ["sgen"] = $"{Dispatch} {CapabilityCurve} current_source generator_type k rx lrc_pu max_ik_ka kappa",
        ["gen"] =
            $"{Dispatch} {CapabilityCurve} vm_pu min_vm_pu max_vm_pu slack slack_weight vn_kv xdss_pu rdss_ohm cos_phi "
            + "pg_percent power_station_trafo",
        ["ext_grid"] =
            $"{Dispatch} vm_pu va_degree slack_weight s_sc_max_mva s_sc_min_mva rx_max rx_min r0x0_max x0x_max "
            + "r0x0_min x0x_min",
        ["storage"] = $"{Dispatch} min_e_mwh max_e_mwh soc_percent",
        ["motor"] =
            "bus pn_mech_mw loading_percent cos_phi efficiency_percent scaling cos_phi_n efficiency_n_percent lrc_pu "
            + "vn_kv rx",
        ["shunt"] = "bus p_mw q_mvar vn_kv step max_step step_dependency_table id_characteristic_table",
        ["ward"] = Ward,
        ["xward"] = $"{Ward} r_ohm x_ohm vm_pu slack_weight",
        ["switch"] = "bus element et closed z_ohm",
        ["line"] =
            "from_bus to_bus length_km r_ohm_per_km x_ohm_per_km c_nf_per_km g_us_per_km max_i_ka df parallel "
            + $"{Loading} r0_ohm_per_km x0_ohm_per_km c0_nf_per_km g0_us_per_km endtemp_degree alpha",
        ["trafo"] =
            $"{Transformer} sn_mva vk_percent vkr_percent shift_degree parallel df tap2_side tap2_neutral tap2_min "
            + "tap2_max tap2_pos tap2_step_percent tap2_step_degree tap2_changer_type tap2_phase_shifter "
            + "leakage_resistance_ratio_hv leakage_reactance_ratio_hv vk0_percent vkr0_percent mag0_percent mag0_rx "
            + "si0_hv_partial xn_ohm pt_percent oltc power_station_unit",
        ["trafo3w"] =
            $"{Transformer} mv_bus vn_mv_kv sn_hv_mva sn_mv_mva sn_lv_mva vk_hv_percent vk_mv_percent vk_lv_percent "
            + "vkr_hv_percent vkr_mv_percent vkr_lv_percent shift_mv_degree shift_lv_degree tap_at_star_point "
            + "loss_side vk0_hv_percent vk0_mv_percent vk0_lv_percent vkr0_hv_percent vkr0_mv_percent vkr0_lv_percent",
        ["impedance"] =
            "from_bus to_bus rft_pu xft_pu rtf_pu xtf_pu gf_pu bf_pu gt_pu bt_pu sn_mva rft0_pu xft0_pu rtf0_pu "
            + "xtf0_pu gf0_pu bf0_pu gt0_pu bt0_pu",
        ["dcline"] =
            "from_bus to_bus p_mw loss_percent loss_mw max_p_mw vm_from_pu vm_to_pu min_q_from_mvar max_q_from_mvar "
            + "min_q_to_mvar max_q_to_mvar",
        ["poly_cost"] = "element et cp0_eur cp1_eur_per_mw cp2_eur_per_mw2 cq0_eur cq1_eur_per_mvar cq2_eur_per_mvar2",
        ["pwl_cost"] = "element et power_type points",
    };

    public static void NoteUnread(string table, List<FrameRow> rows, ImportNotes notes)
    {
        if (rows.Count == 0 || !Known.TryGetValue(table, out string? known))
            return;
        foreach (string column in rows[0].Columns.Except($"{Descriptive} {known}".Split(' ')))
            notes.LeftOut(
                $"the column {column} of {table}",
                rows.Count(row => row.IsSet(column)),
                EffectOfColumn(column)
            );
    }

    public static string EffectOfTable(string table) =>
        table switch
        {
            "asymmetric_load" or "asymmetric_sgen" => "their power is missing, as in pandapower's optimal power flow",
            "tcsc" => "these series branches are missing, as in pandapower's optimal power flow",
            "svc" or "ssc" => "they control no voltage, which matters only on a feeder",
            "bus_dc" or "line_dc" or "load_dc" or "source_dc" or "vsc" or "b2b_vsc" or "bi_vsc" =>
                "the DC grid carries nothing; add it to lines.csv as links of kind dc",
            "controller" => "taps and set points stay as they were saved",
            "characteristic" => "impedances are those at the neutral tap",
            "q_capability_curve_table" or "q_capability_characteristic" => "reactive limits do not vary with output",
            _ => "pandapower's optimal power flow does not use it",
        };

    private static string EffectOfColumn(string column) =>
        column switch
        {
            _ when column.StartsWith("const_", StringComparison.Ordinal) =>
                "loads do not vary with voltage, as in pandapower's optimal power flow",
            "in_ka" => "switches are unlimited, as in pandapower's optimal power flow",
            "temperature_degree_celsius" or "tdpf" =>
                "resistances are those at 20 degrees, as by default in pandapower",
            "tap_dependent_impedance" => "impedances are those at the neutral tap",
            "reactive_capability_curve" => "reactive limits do not vary with output",
            _ => "it is unknown here, so the answer is as if it were absent",
        };
}
