using Tierline.Accounts;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Results;

/// <summary>
/// The tables of a result folder. The writers, <c>verify</c> and the manual all take their columns from here.
/// </summary>
/// <remarks>
/// A column that is not required may be absent: results of format 1 lack it, or it is <see cref="CalendarYear"/> or
/// <see cref="Scenario"/>, which only a study with a base year or with scenarios has.
/// </remarks>
internal static class ResultTables
{
    public const string CalendarYear = "calendar_year";
    public const string Scenario = "scenario";

    public static TableSchema Plan { get; } =
        Table(
                "plan",
                "One row per expansion. `cost` is its capital cost, before spreading or discounting, and "
                    + "`discounted_cost` the present value of what is paid inside the horizon, upkeep included. "
                    + "`line` is empty for other kinds, and `scenario` for what is built in all.",
                "line year added_mw cost"
            )
            .Plus("asset kind yearly_cost discounted_cost")
            .InEachFuture();

    public static TableSchema Accounts { get; } =
        Table(
                "accounts",
                "Each year's money, undiscounted, and the mean of its bus prices.",
                $"year {Keys(AccountSheet.FirstFigures)} mean_price"
            )
            .Plus(Keys(AccountSheet.LaterFigures))
            .Plus(CalendarYear);

    public static TableSchema ScenarioAccounts { get; } =
        Accounts.Plus(Scenario) with
        {
            Name = "scenario_accounts",
            Purpose = "The same for each scenario.",
        };

    public static TableSchema ScenarioResults { get; } =
        Table(
            "scenario_results",
            "Each scenario's discounted totals, benefit and regret.",
            $"scenario probability {Keys(AccountSheet.Figures)} benefit regret"
        );

    public static TableSchema Alternatives { get; } =
        Table(
                "alternatives",
                "With `--alternatives`, the plan (rank 1) and the next best that each build another set of assets. "
                    + "`loss` is the objective below the plan's. Building nothing has one row without an asset.",
                "rank loss gap"
            )
            .Plus(Plan.Fields);

    public static TableSchema Prices { get; } =
        Table("prices", "Wholesale nodal prices per MWh, and bus angles.", "year period bus price angle_rad")
            .InEachFuture();

    public static TableSchema Flows { get; } =
        Table(
                "flows",
                "`flow_mw` is at `from_bus`, and `capacity_mw` is empty if unlimited. `shadow_price` is the "
                    + "welfare per hour of a MW of rating before any outage; `congestion_price` is the same, but "
                    + "negative where the rating holds back flow from `to_bus` to `from_bus`.",
                "year period line flow_mw capacity_mw shadow_price congestion_price"
            )
            .InEachFuture();

    public static TableSchema Dispatch { get; } =
        Table(
                "dispatch",
                "Every bid of the wholesale market, local ones included. `feeder` is empty upstream. Where "
                    + "local markets clear first, local bids are as those cleared them.",
                "year period feeder name cleared_mw"
            )
            .InEachFuture();

    public static TableSchema StorageDispatch { get; } =
        Table(
                "storage_dispatch",
                "Only with storage. `inflow_mw` is what is taken, `level_mwh` is at the end of the period, `power_mw` "
                    + "includes what is added, and `energy_value` is what a further MWh in the store is worth.",
                "year period name charge_mw discharge_mw inflow_mw level_mwh power_mw energy_value"
            )
            .InEachFuture();

    public static TableSchema Outages { get; } =
        Table(
                "outages",
                "Only with `security`. Each `binding` limit after an outage, with its prices as in `flows.csv`; "
                    + "and once a year each outage that is `skipped` because it splits the grid, with the most MW "
                    + "that it would strand.",
                "year period lost_line limiting_line status flow_mw limit_mw shadow_price congestion_price stranded_mw"
            )
            .InEachFuture();

    public static TableSchema Exchange { get; } =
        Table(
                "exchange",
                "Each feeder's nomination, import and band; imports are positive. `physics` is `exact`, "
                    + "`recovered`, `unproven` or `inexact`. `mismatch_pu` and `violation_pu` come from an AC power "
                    + "flow, and are empty if it has no solution.",
                "year period feeder nominated_mw actual_mw losses_mw reactive_mvar band_low_mw band_high_mw physics "
                    + "mismatch_pu violation_pu"
            )
            .InEachFuture();

    public static TableSchema LocalPrices { get; } =
        Table(
                "local_prices",
                "Local prices per MWh and MVArh, and voltages.",
                "year period feeder node price reactive_price voltage_pu"
            )
            .InEachFuture();

    public static TableSchema LocalDispatch { get; } =
        Table(
                "local_dispatch",
                "Every bid of the local markets. Both figures are output for a generator and intake for demand.",
                "year period feeder name cleared_mw cleared_mvar"
            )
            .InEachFuture();

    public static TableSchema NothingPrices { get; } = WithNothingBuilt(Prices);

    public static TableSchema NothingFlows { get; } = WithNothingBuilt(Flows);

    public static TableSchema NothingDispatch { get; } = WithNothingBuilt(Dispatch);

    public static TableSchema NothingStorageDispatch { get; } = WithNothingBuilt(StorageDispatch);

    public static TableSchema NothingOutages { get; } = WithNothingBuilt(Outages);

    public static TableSchema NothingExchange { get; } =
        Table(
                "nothing_exchange",
                "Each feeder's nomination with nothing built. `reactive_mvar` is 0 unless local markets clear first.",
                "year period feeder nominated_mw reactive_mvar"
            )
            .InEachFuture();

    public static TableSchema Volumes { get; } =
        Table(
                "volumes",
                "What each group cleared in the `wholesale` and `local` markets: the mean over the year's "
                    + "hours, and the energy.",
                "year market group cleared_mw cleared_mwh"
            )
            .Plus(CalendarYear);

    public static TableSchema Gains { get; } =
        Table(
            "gains",
            "Who gains and who loses against building nothing, discounted: `consumers`, `generators`, `storage`, "
                + "`feeders` and the `company`.",
            "party bus group gain_before_fee fee gain_after_fee"
        );

    public static TableSchema Indicators { get; } =
        Table(
                "indicators",
                "The [indicators](#indicators) of each year. `note` says why a figure is empty or incomplete.",
                "year indicator subject unit with_plan with_nothing change note"
            )
            .Plus(CalendarYear);

    public static TableSchema Appraisal { get; } =
        Table(
                "appraisal",
                "Each candidate on its own, discounted: taken out of the plan (TOOT) and put into the existing "
                    + "grid (PINT).",
                "line built year added_mw cost toot_benefit toot_ratio pint_benefit pint_ratio"
            )
            .Plus("asset kind co2_change_t curtailment_change_mwh")
            .Plus(CalendarYear);

    public static TableSchema OutageScreen { get; } =
        Table(
                "outage_screen",
                "Only without `security`: the [lines that one outage would overload](#the-outage-screen).",
                "year period lost_line limiting_line flow_mw limit_mw loading hours"
            )
            .InEachFuture();

    public static TableSchema Search { get; } =
        Table("search", "The best plan's benefit and the bound, as the search ran.", "step best_benefit bound");

    /// <summary>The copies of the wholesale market's tables that hold its clearing with nothing built.</summary>
    public static IReadOnlyList<TableSchema> Copies { get; } =
    [NothingPrices, NothingFlows, NothingDispatch, NothingStorageDispatch, NothingOutages];

    public static IReadOnlyList<TableSchema> All { get; } =
    [
        Plan,
        Alternatives,
        Accounts,
        ScenarioAccounts,
        ScenarioResults,
        Indicators,
        Volumes,
        Gains,
        Appraisal,
        OutageScreen,
        Search,
        Prices,
        Flows,
        Dispatch,
        StorageDispatch,
        Outages,
        Exchange,
        LocalPrices,
        LocalDispatch,
        .. Copies,
        NothingExchange,
    ];

    /// <summary>What a column of a table with rows for every block holds.</summary>
    public static ColumnKind KindOf(string column) =>
        column switch
        {
            "year" or CalendarYear => ColumnKind.Whole,
            "period" or "bus" or "line" or "feeder" or "name" or "node" or "physics" => ColumnKind.Text,
            "lost_line" or "limiting_line" or "status" or Scenario => ColumnKind.Text,
            _ => ColumnKind.Number,
        };

    private static TableSchema Table(string name, string purpose, string columns) =>
        new(name, purpose, [.. columns.Split(' ').Select(column => new Field(column, null, ""))]);

    private static TableSchema Plus(this TableSchema table, string optionalColumns) =>
        table.Plus([.. optionalColumns.Split(' ').Select(column => new Field(column, "", ""))]);

    private static TableSchema Plus(this TableSchema table, Field[] columns) =>
        table with
        {
            Fields = [.. table.Fields, .. columns],
        };

    private static TableSchema InEachFuture(this TableSchema table) => table.Plus($"{CalendarYear} {Scenario}");

    private static TableSchema WithNothingBuilt(TableSchema table) => table with { Name = $"nothing_{table.Name}" };

    private static string Keys(IEnumerable<(string Key, Func<AccountSheet, double?> Value)> figures) =>
        string.Join(' ', figures.Select(figure => figure.Key));
}
