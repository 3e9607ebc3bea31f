using System.Text.RegularExpressions;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>An attribute that changes PyPSA's optimum, and that a study has no place for.</summary>
/// <param name="Components">Those that have it, with spaces between.</param>
/// <param name="Attributes">Its names, with spaces between.</param>
/// <param name="Default">The value at which it changes nothing. NaN is none, and a truth value 0 or 1.</param>
/// <param name="What">What it is, as a plural.</param>
/// <param name="Effect">What its absence does to the answer.</param>
internal sealed record LostAttribute(string Components, string Attributes, double Default, string What, string Effect);

/// <summary>PyPSA's tables, and what becomes of each attribute that the import has not read. As of PyPSA 1.3.</summary>
internal static partial class AttributeCatalogue
{
    private const string Branches = "lines transformers";
    private const string Storage = "storage_units stores";
    private const string Dispatched = "generators links";
    private const string Sized = $"{Branches} {Dispatched} {Storage}";
    private const string Cheaper = "so the cost can be lower";
    private const double None = double.NaN;
    private const double Infinity = double.PositiveInfinity;

    /// <summary>The components that stand at buses and are carried over.</summary>
    public static readonly string[] Assets = Words($"{Branches} links generators loads {Storage}");

    public static readonly string[] Tables =
    [
        .. Assets,
        .. Words("buses carriers line_types transformer_types global_constraints processes shunt_impedances shapes"),
        .. Words("sub_networks snapshots investment_periods network"),
    ];

    private static readonly LostAttribute FurtherPorts = new(
        "links",
        "",
        None,
        "further ports",
        "so those buses neither give nor take their share"
    );

    private static readonly LostAttribute CarrierLimits = new(
        "buses",
        "",
        None,
        "limits on a carrier's capacity",
        "so more or less can be built"
    );

    private static readonly LostAttribute[] Lost =
    [
        new(Dispatched, "ramp_limit_up ramp_limit_down", None, "ramp limits", Cheaper),
        new(Dispatched, "maintainable", 0, "maintenance", "so they are always available"),
        new("generators", "e_sum_max", Infinity, "upper energy limits", Cheaper),
        new("generators", "e_sum_min", -Infinity, "lower energy limits", Cheaper),
        new("links", "delay", 0, "delays", "so their power arrives at once"),
        new("links stores", "marginal_cost", 0, "marginal costs", "so their use is free"),
        new($"links {Storage}", "marginal_cost_quadratic", 0, "quadratic costs", Cheaper),
        new(Storage, "marginal_cost_storage", 0, "costs of holding energy", Cheaper),
        new(Storage, "standing_loss", 0, "standing losses", "so they keep all that they hold"),
        new(Storage, "state_of_charge_set e_set", None, "set levels", Cheaper),
        new(Storage, "p_set p_dispatch_set p_store_set", None, "set points", "so they run freely"),
        new(Storage, "sign", 1, "signs", "so their figures count as MW given to the bus"),
        new("storage_units", "spill_cost", 0, "costs of spilling", Cheaper),
        new(Sized, "build_year", 0, "build years", "which PyPSA too ignores without investment periods"),
        new(Sized, "lifetime", Infinity, "lifetimes", "which retire nothing without investment periods"),
        new("carriers", "max_growth", Infinity, "limits on growth", "so more can be built"),
        new("carriers", "max_relative_growth", 0, "limits on relative growth", "so more can be built"),
    ];

    /// <summary>
    /// Labels, results, data for the AC power flow, and what matters only together with something that is read or
    /// listed: a start-up cost with <c>committable</c>, a capital cost with an extendable asset, <c>x</c> without a
    /// type.
    /// </summary>
    private static readonly HashSet<AttributeKey> Inert =
    [
        .. Keys($"buses loads {Sized}", "type carrier"),
        .. Keys($"buses loads generators {Storage}", "p q q_set"),
        .. Keys("buses", "x y unit location control generator sub_network marginal_price"),
        .. Keys("buses", "v_mag_pu v_ang v_mag_pu_set v_mag_pu_min v_mag_pu_max"),
        .. Keys("carriers", "color nice_name co2_emissions"),
        .. Keys(Sized, "capital_cost overnight_cost discount_rate fom_cost"),
        .. Keys(Branches, "x r g b num_parallel sub_network v_nom loss"),
        .. Keys("lines links", "terrain_factor"),
        .. Keys("transformers", "model tap_ratio tap_side tap_position phase_shift phase_shift_opt"),
        .. Keys("generators", "control weight efficiency"),
        .. Keys("links", "p cyclic_delay"),
        .. Keys(Dispatched, "p_init start_up_cost shut_down_cost stand_by_cost status start_up shut_down"),
        .. Keys(Dispatched, "min_up_time min_down_time up_time_before down_time_before"),
        .. Keys(Dispatched, "ramp_limit_start_up ramp_limit_shut_down"),
        .. Keys(Dispatched, "maintenance maintenance_start maintenance_duration maintenance_pu maintenance_events"),
        .. Keys("storage_units", "control efficiency_store p_dispatch p_store state_of_charge spill"),
        .. Keys("storage_units", "state_of_charge_initial state_of_charge_initial_per_period"),
        .. Keys("storage_units", "cyclic_state_of_charge_per_period"),
        .. Keys("stores", "e e_initial e_initial_per_period e_cyclic_per_period"),
    ];

    public static bool IsTable(string name) => Tables.Contains(name);

    /// <summary>
    /// Whether a header is what older versions call a table's names, as in <c>Bus</c> or <c>StorageUnit</c>.
    /// </summary>
    public static bool IsIndexHeader(string component, string header) =>
        header is [>= 'A' and <= 'Z', _, _, ..]
        && component
            .Replace("_", "", StringComparison.Ordinal)
            .StartsWith(header[..^1], StringComparison.OrdinalIgnoreCase);

    public static bool IsInert(AttributeKey key) => Inert.Contains(key) || InertFamilies().IsMatch(key.Attribute);

    public static LostAttribute? FindLost(AttributeKey key) =>
        key switch
        {
            { Component: "links" } when FurtherPort().IsMatch(key.Attribute) => FurtherPorts,
            { Component: "buses" } when CarrierLimit().IsMatch(key.Attribute) => CarrierLimits,
            _ => Array.Find(Lost, lost => Keys(lost.Components, lost.Attributes).Contains(key)),
        };

    private static string[] Words(string text) => text.Split(' ');

    private static IEnumerable<AttributeKey> Keys(string components, string attributes) =>
        Words(components)
            .SelectMany(_ => Words(attributes), (component, attribute) => new AttributeKey(component, attribute));

    [GeneratedRegex(@"^bus([2-9]|[1-9][0-9]+)\z")]
    private static partial Regex FurtherPort();

    [GeneratedRegex("^nom_(min|max)_")]
    private static partial Regex CarrierLimit();

    /// <summary>Sizes that were not needed, duals, flows, per-unit values and the data of further ports.</summary>
    [GeneratedRegex(
        @"^([pse]_nom_(min|max|mod|set|opt)|mu_\w+|[pq][0-9]+|[xrgb]_pu(_eff)?"
            + @"|(efficiency|delay|cyclic_delay)[0-9]+|\w+_piecewise(_opt)?)\z"
    )]
    private static partial Regex InertFamilies();
}
