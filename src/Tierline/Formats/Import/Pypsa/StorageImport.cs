using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Storage units, which have a power and a duration, and stores, which have only an energy.</summary>
internal sealed class StorageImport(PypsaContext context, StudyDraft draft, Sizing sizing, LinkImport links)
{
    /// <summary>A store without a bound may grow to hold peak demand for this long.</summary>
    private const double UsefulHours = 30 * 24;

    private readonly UniqueNames busNames = Taken(draft.Buses);

    public void AddUnit(Asset unit)
    {
        Size size = Bounded(sizing.Of(unit), 2 * sizing.PeakDemandMw, unit);
        var range = DispatchRange.Of(unit, size, defaultLeast: -1, context);
        var shares = new DispatchRange(unit.Series("p_min_pu", -1), unit.Series("p_max_pu", 1));
        double share = Math.Max(shares.Most.Max, -shares.Least.Min);
        if (!(share > 0) || (size.Present.Is(0) && !size.IsExtendable))
        {
            context.LeaveOut(unit, "storage_units with no capacity");
            return;
        }

        bool isPlain = FitsOnePower(shares) && FitsOnePower(range);
        bool needsLink = !isPlain && !size.IsExtendable;
        context.Notes.ChangedIf(
            !isPlain && size.IsExtendable,
            "extendable storage_units with unequal, varying or fixed limits, which run freely up to the largest"
        );
        bool canCharge = shares.Least.Min < 0 && unit.Series("efficiency_store", 1).Max > 0;
        string gridBus = unit.Text("bus")!;
        string ownBus = needsLink ? AddBusBeside(unit) : gridBus;
        var store = new Store(unit.Name, ownBus, Tidy(size.Present.Max * share), Tidy(DurationH(unit, share)))
        {
            ChargeEfficiency = canCharge ? Efficiency(unit, "efficiency_store") : 1,
            DischargeEfficiency = Efficiency(unit, "efficiency_dispatch"),
            Price = Tidy(unit.Mean("marginal_cost", 0)),
            CanCharge = canCharge,
        };

        Series natural = unit.Series("inflow", 0);
        context.Notes.LeftOutIf(natural.Min < 0, "negative inflows, so that storage holds more than in PyPSA");
        Series inflow =
            natural.AtLeast(0) + InitialInflow(unit, "cyclic_state_of_charge", "state_of_charge_initial", 0);
        foreach (YearSpan span in draft.Spans(unit, size.IsExtendable, inflow, range.Least, range.Most))
        {
            string name = Add(store, inflow, span);
            var link = new Line(span.Name, ownBus, gridBus, 0, null) { Kind = LineKind.Dc };
            if (needsLink)
                links.Add(link, range.In(span), span);
            if (size.IsExtendable)
                sizing.Offer(unit, size, name, AssetKind.Storage, share, sizing.PeakDemandMw);
        }
    }

    /// <summary>A store's power is what fills it within the shortest period, so that only its energy binds.</summary>
    public void AddStore(Asset store)
    {
        Series top = store.Series("e_max_pu", 1);
        Series bottom = store.Series("e_min_pu", 0);
        context.Notes.ChangedIf(
            !top.IsConstant || !bottom.IsConstant,
            "varying e_min_pu and e_max_pu of stores, taken at their widest, which can lower the cost"
        );
        double duration = context.Snapshots.ShortestDuration;
        double mwPerMwh = (top.Max - bottom.Min) / duration;
        double allDemandMwh = sizing.PeakDemandMw * context.Snapshots.TotalDuration;
        Size size = Bounded(sizing.Of(store), 2 * allDemandMwh, store);
        if (!(mwPerMwh > 0) || (size.Present.Is(0) && !size.IsExtendable))
        {
            context.LeaveOut(store, "stores with no capacity");
            return;
        }
        var row = new Store(store.Name, store.Text("bus")!, Tidy(size.Present.Max * mwPerMwh), duration);
        Series inflow = InitialInflow(store, "e_cyclic", "e_initial", bottom.Min * size.Present.Max);
        if (inflow.Max > 0)
        {
            row = row with { Price = Tidy(store.Mean("marginal_cost", 0)) };
            context.Notes.ChangedIf(
                row.Price != 0,
                "marginal costs of stores, paid on all they give and not refunded on charging"
            );
        }
        double usefulMwh = Math.Min(allDemandMwh, UsefulHours * sizing.PeakDemandMw);
        foreach (YearSpan span in draft.Spans(store, size.IsExtendable, inflow))
        {
            string name = Add(row, inflow, span);
            if (size.IsExtendable)
                sizing.Offer(store, size, name, AssetKind.Storage, mwPerMwh, usefulMwh / duration);
        }
    }

    /// <summary>Whether limits are constant, and the same both ways or closed to charging.</summary>
    private static bool FitsOnePower(DispatchRange range) =>
        range.Most.IsConstant && (range.Least.Is(0) || range.Least.Equals(-range.Most));

    private static UniqueNames Taken(IEnumerable<Bus> buses)
    {
        var names = new UniqueNames();
        foreach (Bus bus in buses)
            names.Take(bus.Name);
        return names;
    }

    private Size Bounded(Size size, double plenty, Asset asset)
    {
        context.Notes.ChangedIf(
            !size.Present.IsConstant,
            $"sizes of {asset.Component} that differ by scenario, taken at their largest"
        );
        if (size.Present.Max < Sizing.Unlimited)
            return size;
        context.Notes.Changed($"unlimited {asset.Component}, limited to twice what all demand could use");
        return new Size(Math.Clamp(Math.Ceiling(plenty), 1, Sizing.Unlimited), 0);
    }

    private string Add(Store store, Series inflow, YearSpan span)
    {
        Series own = span.Of(inflow);
        string? profile = draft.Shape($"{span.Name} inflow", own);
        return draft.Add(store with { Name = span.Name, InflowMw = Tidy(own.Max), Profile = profile }, span);
    }

    /// <summary>At its largest power, which is a share of its nominal one.</summary>
    private double DurationH(Asset unit, double share)
    {
        double hours = unit.Limit("max_hours", 1);
        if (hours < 0)
            unit.Refuse("max_hours", $"expected at least 0, found {Wording.Number(hours)}.");
        if (hours < Sizing.Unlimited)
            return hours / share;
        context.Notes.Changed("unlimited max_hours, limited to the length of all snapshots");
        double leastEfficiency = unit.Series("efficiency_dispatch", 1).Min;
        return context.Snapshots.TotalDuration / (leastEfficiency is > 0 and < 1 ? leastEfficiency : 1);
    }

    private double Efficiency(Asset unit, string attribute)
    {
        double efficiency = unit.Mean(attribute, 1);
        context.Notes.ChangedIf(efficiency > 1, $"{attribute} above 1, lowered to 1, which raises the cost");
        return Tidy(Math.Min(1, efficiency));
    }

    /// <summary>
    /// A study's storage is always cyclic. What any other holds at the start, above its lowest level, flows in during
    /// the first snapshot, so that it can still do what it does in PyPSA.
    /// </summary>
    private Series InitialInflow(Asset asset, string cyclic, string initial, double lowestMwh)
    {
        if (asset.Flag(cyclic) || asset.Flag($"{cyclic}_per_period"))
            return 0;
        context.Notes.Changed(
            $"{asset.Component} that are not cyclic, which now may also carry energy from the last snapshot to the "
                + "first, so that the cost can be lower"
        );
        double mwh = Math.Clamp(asset.Limit(initial, 0) - lowestMwh, 0, Sizing.Unlimited);
        IEnumerable<int> stages = draft.Horizon.LifeOf(asset)!.Stages;
        return mwh > 0
            ? context.Snapshots.Pulse(asset.Flag($"{initial}_per_period") ? stages : stages.Take(1)) * mwh
            : 0;
    }

    private string AddBusBeside(Asset unit)
    {
        context.Notes.Changed(
            "storage_units with unequal, varying or fixed limits, put on a new bus behind a link that holds them"
        );
        Bus host = draft.Buses.First(bus => bus.Name == unit.Text("bus"));
        draft.Buses.Add(host with { Name = busNames.Take($"{unit.Name} store") });
        return draft.Buses[^1].Name;
    }
}
