using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks the stores: their limits, their levels around each cycle, and that at the prices and energy values no other
/// dispatch would earn one of them more.
/// </summary>
internal sealed class StorageChecks(ClearingTables tables, Audit audit)
{
    private readonly BlockRows rows = tables.Open("storage_dispatch", "name");

    /// <summary>This year's cycles so far, by store and cycle.</summary>
    private readonly Dictionary<(string Store, string Cycle), OpenCycle> cycles = [];

    public void Check(PricedBlock block, YearSums sums)
    {
        foreach (Store store in block.Moment.Study.Storage)
        {
            var step = new Step(store, block.Moment, rows.Take(store.Name), block.PriceTolerance, audit.Context);
            BusState bus = block.Buses[store.Bus];
            CheckLimits(step);
            CheckPower(step, bus.Price);
            Link(step);

            var dischargeMw = Figure.Written(step.DischargeMw);
            Figure withdrawnMw = Figure.Written(step.ChargeMw) - dischargeMw;
            bus.Withdraw(withdrawnMw);
            sums.AddStore(block.Moment, store, withdrawnMw, dischargeMw, bus.Price);
        }
    }

    /// <summary>Each cycle's first period follows its last.</summary>
    public void EndYear()
    {
        string context = audit.Context;
        foreach (OpenCycle cycle in cycles.Values)
        {
            audit.Context = cycle.First.Context;
            CheckLevel(cycle.Last, cycle.First);
        }
        cycles.Clear();
        audit.Context = context;
    }

    private void Link(Step step)
    {
        if (step.Moment.Period.Cycle is not { } label)
        {
            CheckLevel(step, step);
            return;
        }
        OpenCycle? cycle = cycles.GetValueOrDefault((step.Store.Name, label));
        if (cycle is not null)
            CheckLevel(cycle.Last, step);
        cycles[(step.Store.Name, label)] = new OpenCycle(cycle?.First ?? step, step);
    }

    private void CheckLimits(Step step)
    {
        string name = step.Store.Name;
        void Limit(string what, double found, double most) =>
            audit.Within(Claim.Storage, what, name, found, 0, most, Audit.Physical);

        audit.Equal(Claim.Storage, "the power of", name, step.Row["power_mw"], step.PowerMw, Audit.Physical);
        Limit("the charge of", step.ChargeMw, step.Store.CanCharge ? step.PowerMw : 0);
        Limit("the discharge of", step.DischargeMw, step.PowerMw);
        Limit("the charge plus discharge of", step.ChargeMw + step.DischargeMw, step.PowerMw);
        Limit("the inflow taken by", step.InflowMw, step.OfferedInflowMw);
        Limit("the level of", step.LevelMwh, step.CapacityMwh);

        var ofInflow = PriceRange.OfLimits(step.InflowMw, 0, step.OfferedInflowMw);
        const string what = "given the inflow that it takes, the energy value of";
        audit.Within(Claim.WholesalePrices, what, name, step.EnergyValue, ofInflow, step.PriceTolerance);
    }

    /// <summary>Each MW of its power must go to what earns most: charging, discharging or standing idle.</summary>
    private void CheckPower(Step step, double price)
    {
        Store store = step.Store;
        double charging = (step.EnergyValue * store.ChargeEfficiency) - price;
        double discharging = price - store.Price - (step.EnergyValue / store.DischargeEfficiency);
        double best = Math.Max(Math.Max(0, discharging), store.CanCharge ? charging : 0);
        double tolerance = 2 * step.PriceTolerance / store.DischargeEfficiency;
        void Use(string what, double mw, double earns)
        {
            if (mw > Audit.Physical)
                audit.Equal(Claim.WholesalePrices, what, store.Name, best - earns, 0, tolerance);
        }

        Use("what is forgone per MWh by charging", step.ChargeMw, charging);
        Use("what is forgone per MWh by discharging", step.DischargeMw, discharging);
        Use("what is forgone per MWh by idling", step.PowerMw - step.ChargeMw - step.DischargeMw, 0);
    }

    /// <summary>A stored MWh may gain value only while the store is full, and lose it only while it is empty.</summary>
    private void CheckLevel(Step before, Step step)
    {
        Store store = step.Store;
        double hours = step.Moment.Period.DurationH;
        Figure storedMw =
            (Figure.Written(step.ChargeMw) * store.ChargeEfficiency)
            - (Figure.Written(step.DischargeMw) / store.DischargeEfficiency)
            + Figure.Written(step.InflowMw);
        Figure level = Figure.Written(before.LevelMwh) + (hours * storedMw);
        audit.Equal(
            Claim.Storage,
            "the level of",
            store.Name,
            step.LevelMwh,
            level.Value,
            Audit.Physical + level.Noise
        );

        // The periods of a cycle occur equally often only to within the rounding of their hours.
        double rise = (step.EnergyValue * step.TimesAYear / before.TimesAYear) - before.EnergyValue;
        audit.Within(
            Claim.WholesalePrices,
            "the rise since the period before in the energy value of",
            store.Name,
            rise,
            PriceRange.OfLimits(before.LevelMwh, 0, before.CapacityMwh),
            Math.Max(step.PriceTolerance, before.PriceTolerance)
        );
    }

    private sealed record OpenCycle(Step First, Step Last);

    /// <summary>One store in one block.</summary>
    private sealed record Step(Store Store, Moment Moment, StoredRow Row, double PriceTolerance, string Context)
    {
        public double ChargeMw { get; } = Row["charge_mw"];

        public double DischargeMw { get; } = Row["discharge_mw"];

        public double InflowMw { get; } = Row["inflow_mw"];

        public double LevelMwh { get; } = Row["level_mwh"];

        public double EnergyValue { get; } = Row["energy_value"];

        public double PowerMw =>
            IsPresent ? Store.PowerMw + Moment.Future.AddedMw(AssetKind.Storage, Store.Name, Moment.Year) : 0;

        public double CapacityMwh => PowerMw * Store.DurationH;

        public double OfferedInflowMw => IsPresent ? Store.InflowMw * Moment.Profile(Store.Profile) : 0;

        public double TimesAYear => Moment.Hours / Moment.Period.DurationH;

        private bool IsPresent => Moment.Study.IsPresent(Store.FirstYear, Store.LastYear, Moment.Year);
    }
}
