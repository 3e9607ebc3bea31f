namespace Tierline.Studies.Columns;

/// <summary>The columns of storage.</summary>
internal static class StorageTable
{
    public const string NotOnFeeders = "Storage cannot be on a feeder: put it at the feeder's bus, in storage.csv.";

    public static StudyTable<Store> Storage { get; } =
        new(
            "storage",
            "Optional. Batteries, pumped storage and reservoirs, which the wholesale market dispatches "
                + "over each cycle. `scale` and `growth` do not apply."
        )
        {
            Since = 2,
            Get = study => study.Storage,
            Set = (study, rows) => study with { Storage = rows },
            Blank = new Store("", "", 0, 0),
            Typed =
            [
                new TextColumn<Store>(
                    "name",
                    null,
                    "A unique name.",
                    store => store.Name,
                    (store, value) => store with { Name = value }
                ),
                new TextColumn<Store>(
                    "bus",
                    null,
                    "A transmission bus. For storage on a feeder, the feeder's bus.",
                    store => store.Bus,
                    (store, value) => store with { Bus = value }
                ),
                new NumberColumn<Store>(
                    "power_mw",
                    null,
                    "The most that it charges and discharges together. 0: not built yet.",
                    store => store.PowerMw,
                    (store, value) => store with { PowerMw = value },
                    Bounds.Power
                ),
                new NumberColumn<Store>(
                    "duration_h",
                    null,
                    "The energy that it holds, in hours at that power.",
                    store => store.DurationH,
                    (store, value) => store with { DurationH = value },
                    Bounds.NotNegative
                ),
                new NumberColumn<Store>(
                    "charge_efficiency",
                    "1",
                    "The share of what it draws that is stored.",
                    store => store.ChargeEfficiency,
                    (store, value) => store with { ChargeEfficiency = value },
                    Bounds.PositiveShare
                )
                {
                    IsShare = true,
                },
                new NumberColumn<Store>(
                    "discharge_efficiency",
                    "1",
                    "The share of what leaves the store that reaches the grid.",
                    store => store.DischargeEfficiency,
                    (store, value) => store with { DischargeEfficiency = value },
                    Bounds.PositiveShare
                )
                {
                    IsShare = true,
                },
                new NumberColumn<Store>(
                    "price",
                    "0",
                    "Its cost per MWh discharged.",
                    store => store.Price,
                    (store, value) => store with { Price = value },
                    Bounds.Price
                ),
                new NumberColumn<Store>(
                    "inflow_mw",
                    "0",
                    "What flows into it by nature. What it does not take is spilled.",
                    store => store.InflowMw,
                    (store, value) => store with { InflowMw = value },
                    Bounds.Power
                ),
                new TextColumn<Store>(
                    "profile",
                    "none",
                    "The column of `periods.csv` that multiplies its inflow.",
                    store => store.Profile,
                    (store, value) => store with { Profile = value }
                )
                {
                    Role = TextRole.Profile,
                },
                new YesNoColumn<Store>(
                    "can_charge",
                    "`yes`",
                    "Whether it can draw from the grid.",
                    store => store.CanCharge,
                    (store, value) => store with { CanCharge = value }
                ),
                LifetimeColumns.FirstYear<Store>(
                    store => store.FirstYear,
                    (store, value) => store with { FirstYear = value }
                ),
                LifetimeColumns.LastYear<Store>(
                    store => store.LastYear,
                    (store, value) => store with { LastYear = value }
                ),
            ],
        };
}
