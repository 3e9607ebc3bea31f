using Tierline.Accounts;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Results;

/// <summary>
/// The tables of a result folder. The writers, <c>verify</c> and the manual all take their columns from here.
/// </summary>
internal static class ResultTables
{
    public static TableSchema Plan { get; } =
        Table(
            "plan",
            "One row per expansion. `cost` is the whole cost, before spreading or discounting.",
            "line",
            "year",
            "added_mw",
            "cost"
        );

    public static TableSchema Accounts { get; } =
        Table(
            "accounts",
            "Each year's money, undiscounted, and the mean of its bus prices.",
            ["year", .. AccountSheet.Figures.Select(figure => figure.Key), "mean_price"]
        );

    public static TableSchema Prices { get; } =
        Table(
            "prices",
            "Wholesale nodal prices per MWh, and bus angles.",
            "year",
            "period",
            "bus",
            "price",
            "angle_rad"
        );

    public static TableSchema Flows { get; } =
        Table(
            "flows",
            "`capacity_mw` is empty if unlimited. `shadow_price` is the welfare per hour of a MW of rating; `congestion_price` is the same, but negative where the rating holds back flow from `to_bus` to `from_bus`.",
            "year",
            "period",
            "line",
            "flow_mw",
            "capacity_mw",
            "shadow_price",
            "congestion_price"
        );

    public static TableSchema Dispatch { get; } =
        Table(
            "dispatch",
            "Every bid of the wholesale market, local ones included. `feeder` is empty upstream.",
            "year",
            "period",
            "feeder",
            "name",
            "cleared_mw"
        );

    public static TableSchema Exchange { get; } =
        Table(
            "exchange",
            "Each feeder's nomination, import and band; imports are positive. `physics` is `exact`, `recovered`, `unproven` or `inexact`. The last two columns come from an AC power flow, and are empty if it has no solution.",
            "year",
            "period",
            "feeder",
            "nominated_mw",
            "actual_mw",
            "losses_mw",
            "reactive_mvar",
            "band_low_mw",
            "band_high_mw",
            "physics",
            "mismatch_pu",
            "violation_pu"
        );

    public static TableSchema LocalPrices { get; } =
        Table(
            "local_prices",
            "Local prices per MWh and MVArh, and voltages.",
            "year",
            "period",
            "feeder",
            "node",
            "price",
            "reactive_price",
            "voltage_pu"
        );

    public static TableSchema LocalDispatch { get; } =
        Table(
            "local_dispatch",
            "Every bid of the local markets. Both figures are output for a generator and intake for demand.",
            "year",
            "period",
            "feeder",
            "name",
            "cleared_mw",
            "cleared_mvar"
        );

    public static TableSchema Volumes { get; } =
        Table(
            "volumes",
            "What each group cleared in the `wholesale` and `local` markets: the mean over the year's hours, and the energy.",
            "year",
            "market",
            "group",
            "cleared_mw",
            "cleared_mwh"
        );

    public static TableSchema Gains { get; } =
        Table(
            "gains",
            "Who gains and who loses against building nothing, discounted. Written with the appraisal.",
            "party",
            "bus",
            "group",
            "gain_before_fee",
            "fee",
            "gain_after_fee"
        );

    public static TableSchema Appraisal { get; } =
        Table(
            "appraisal",
            "Each candidate on its own, discounted: taken out of the plan (TOOT) and put into the existing grid (PINT).",
            "line",
            "built",
            "year",
            "added_mw",
            "cost",
            "toot_benefit",
            "toot_ratio",
            "pint_benefit",
            "pint_ratio"
        );

    public static TableSchema Search { get; } =
        Table("search", "The best plan's benefit and the bound, as the search ran.", "step", "best_benefit", "bound");

    /// <summary>Those with rows for every block, which may be Parquet.</summary>
    public static IReadOnlyList<TableSchema> Large { get; } =
    [Prices, Flows, Dispatch, Exchange, LocalPrices, LocalDispatch];

    public static IReadOnlyList<TableSchema> All { get; } =
    [Plan, Accounts, .. Large, Volumes, Gains, Appraisal, Search];

    /// <summary>Whether a column of a large table holds text. Of the others, only the year is whole.</summary>
    public static bool IsText(string column) =>
        column is "period" or "bus" or "line" or "feeder" or "name" or "node" or "physics";

    private static TableSchema Table(string name, string purpose, params string[] columns) =>
        new(name, purpose, Array.ConvertAll(columns, column => new Field(column, null, "")));
}
