using Tierline.Studies;
using static Tierline.Formats.Import.CostCurve;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>Reads everything that gives or takes power at one bus.</summary>
internal sealed class PandapowerInjections(PandapowerFrames frames, PowerNetwork network, ImportNotes notes)
{
    private readonly PandapowerCosts costs = new(frames, notes);
    private readonly Dictionary<string, double> slackVoltages = [];

    /// <summary>The rows of the table gen, which may narrow their bus's voltage limits.</summary>
    public List<FrameRow> GenRows { get; } = frames.TakeInService("gen", "bus");

    public double? SlackVoltageAt(string bus) => slackVoltages.TryGetValue(bus, out double voltage) ? voltage : null;

    public void AddAll()
    {
        List<FrameRow> grids = frames.TakeInService("ext_grid", "bus");
        foreach (FrameRow row in grids.Concat(GenRows).Concat(frames.TakeInService("sgen", "bus")))
            network.Generators.Add(Generator(row));
        foreach (FrameRow row in frames.TakeInService("load", "bus"))
            AddLoad(row);
        foreach (FrameRow row in frames.TakeInService("storage", "bus"))
            AddStorage(row);
        foreach (FrameRow row in frames.TakeInService("motor", "bus"))
            AddMotor(row);
        foreach (FrameRow row in frames.TakeInService("ward", "bus").Concat(frames.TakeInService("xward", "bus")))
            AddWard(row);
        List<FrameRow> characteristics = frames.Take("shunt_characteristic_table");
        foreach (FrameRow row in frames.TakeInService("shunt", "bus"))
            AddShunt(row, characteristics);

        StopEndlessExports(grids);
        costs.NoteUntaken();
        notes.LeftOut(
            "the fixed angles of several slack buses",
            slackVoltages.Count > 1 ? slackVoltages.Count : 0,
            "those in one grid share the load by price, where pandapower shares it by impedance"
        );
    }

    private static double Scaled(FrameRow row, string column) =>
        (row.Optional(column) ?? 0) * (row.Optional("scaling") ?? 1);

    /// <summary>
    /// As in pandapower, only an external grid and a row of gen can be dispatched unless they say otherwise.
    /// </summary>
    private NetworkGenerator Generator(FrameRow row)
    {
        bool isSlack = row.Table == "ext_grid" || row.Flag("slack") == true;
        bool isFree = isSlack || (row.Flag("controllable") ?? row.Table == "gen");
        if (isSlack)
            slackVoltages[row.Reference("bus")] = row.Optional("vm_pu") ?? 1;
        if (row.Table == "gen" && row.Flag("controllable") == false)
            NoteHeldGenerator(row, isSlack);

        NetworkGenerator unit = WithOwnLimits(row, mayBeNegative: isSlack, isFree);
        if (!isFree && row.Table == "sgen")
            unit = unit with { MinMvar = Scaled(row, "q_mvar"), MaxMvar = Scaled(row, "q_mvar") };
        // The column type holds a fuel in some networks, and in others the kind of winding or machine.
        string? fuel = row.Text("type") is "wye" or "delta" or "sync" or "async" ? null : row.Text("type");
        return unit with { IsSlack = isSlack, Fuel = fuel };
    }

    private void NoteHeldGenerator(FrameRow row, bool isSlack)
    {
        notes.ChangedIf(
            isSlack,
            "slack generators that are not controllable, made free",
            "they balance the grid, where pandapower's optimal power flow holds them at p_mw"
        );
        notes.ChangedIf(
            !isSlack && row.Optional("scaling") is not (null or 1),
            "generators that are not controllable, held at p_mw times scaling",
            "this follows pandapower's power flow; its optimal power flow ignores their scaling"
        );
        notes.LeftOutIf(
            !isSlack,
            "voltage set points of generators",
            "on a feeder, their reactive power is dispatched within its limits"
        );
    }

    /// <summary>A unit with its limits in the sign of its table. A missing limit is none, as in pandapower.</summary>
    private NetworkGenerator WithOwnLimits(FrameRow row, bool mayBeNegative, bool isFree)
    {
        double setPoint = Scaled(row, "p_mw");
        double least = row.Optional("min_p_mw") ?? (mayBeNegative ? double.NegativeInfinity : Math.Min(0, setPoint));
        double most = row.Optional("max_p_mw") ?? double.PositiveInfinity;
        if (isFree && least > most)
            throw row.Fault("min_p_mw", "at most max_p_mw");
        notes.ChangedIf(
            isFree && !mayBeNegative && row.Optional("min_p_mw") is null,
            "missing min_p_mw, taken as 0",
            "these units do not run backwards, which pandapower would allow without limit"
        );
        return new NetworkGenerator(
            $"{row.Table}{row.Index}",
            row.Reference("bus"),
            isFree ? least : setPoint,
            isFree ? most : setPoint
        )
        {
            MinMvar = row.Optional("min_q_mvar") ?? double.NegativeInfinity,
            MaxMvar = row.Optional("max_q_mvar") ?? double.PositiveInfinity,
            Cost = costs.Take(row),
            Label = row.Label("name"),
        };
    }

    private void AddLoad(FrameRow row)
    {
        if (row.Flag("controllable") != true)
        {
            double scaling = row.Optional("scaling") ?? 1;
            network.Loads.Add(new NetworkLoad(row.Reference("bus"), row["p_mw"] * scaling, Scaled(row, "q_mvar")));
            return;
        }
        NetworkGenerator load = WithOwnLimits(row, mayBeNegative: row.Table == "storage", isFree: true);
        network.Generators.Add(
            load with
            {
                MinMw = -load.MaxMw,
                MaxMw = -load.MinMw,
                MinMvar = -load.MaxMvar,
                MaxMvar = -load.MinMvar,
            }
        );
        notes.Changed(
            $"controllable rows of {row.Table}, made bids",
            effect: "as in pandapower, each takes more than its minimum only where the price is below minus its cost"
        );
    }

    /// <summary>
    /// One that can be dispatched both ways and has a capacity is a store. Any other is treated as a load.
    /// </summary>
    private void AddStorage(FrameRow row)
    {
        double energy = (row.Optional("max_e_mwh") ?? 0) - (row.Optional("min_e_mwh") ?? 0);
        double charging = row.Optional("max_p_mw") ?? 0;
        double discharging = -(row.Optional("min_p_mw") ?? 0);
        double power = Math.Min(charging, discharging);
        bool isControllable = row.Flag("controllable") == true;
        if (!isControllable || !(power > 0 && energy > 0) || Offers.IsUnlimited(power) || Offers.IsUnlimited(energy))
        {
            notes.ChangedIf(
                !isControllable,
                "storage that is not controllable, held at its set point",
                "it never fills or empties"
            );
            AddLoad(row);
            return;
        }
        network.Stores.Add(new Store($"storage{row.Index}", row.Reference("bus"), Tidy(power), Tidy(energy / power)));
        notes.Changed(
            "controllable storage, made stores",
            effect: "each ends a cycle as full as it began, so it is idle in a single period, "
                + "where pandapower lets it run on"
        );
        notes.ChangedIf(
            charging != discharging,
            "stores with unequal charging and discharging limits, given the lower",
            "they move less energy, so the cost can be higher"
        );
        notes.LeftOutIf(costs.Take(row) is not null, "costs of storage", "stores cycle at no cost");
    }

    private void AddMotor(FrameRow row)
    {
        double loading = (row.Optional("loading_percent") ?? 100) * (row.Optional("scaling") ?? 1);
        double mw = row["pn_mech_mw"] * loading / row.Positive("efficiency_percent");
        double cosine = row.Positive("cos_phi");
        if (cosine > 1)
            throw row.Fault("cos_phi", "at most 1");
        network.Loads.Add(new NetworkLoad(row.Reference("bus"), mw, mw * Math.Tan(Math.Acos(cosine))));
    }

    private void AddWard(FrameRow row)
    {
        network.Loads.Add(new NetworkLoad(row.Reference("bus"), row["ps_mw"], row["qs_mvar"]));
        network.Shunts.Add(new NetworkShunt(row.Reference("bus"), row["pz_mw"], -row["qz_mvar"]));
        notes.LeftOutIf(
            row.Table == "xward",
            "voltage sources of extended wards",
            "on a feeder, their reactive power is missing"
        );
    }

    private void AddShunt(FrameRow row, List<FrameRow> characteristics)
    {
        bool isTabulated = row.Flag("step_dependency_table") == true;
        FrameRow values = isTabulated ? PandapowerFrames.Characteristic(characteristics, row, "step") : row;
        double steps = isTabulated ? 1 : row.Optional("step") ?? 1;
        double voltage = row.Optional("vn_kv") is null ? 1 : frames.BaseKv(row, "bus") / row.Positive("vn_kv");
        double factor = steps * voltage * voltage;
        network.Shunts.Add(
            new NetworkShunt(row.Reference("bus"), (values.Optional("p_mw") ?? 0) * factor, -values["q_mvar"] * factor)
        );
    }

    /// <summary>
    /// With no limit on either side, a cheap generator would sell to an external grid until the lines are full, and the
    /// cost would say nothing about serving the load.
    /// </summary>
    private void StopEndlessExports(List<FrameRow> grids)
    {
        if (!network.Generators.Exists(unit => !unit.IsSlack && double.IsPositiveInfinity(unit.MaxMw)))
            return;
        HashSet<string> unbounded =
        [
            .. grids.Where(row => row.Optional("min_p_mw") is null).Select(row => $"{row.Table}{row.Index}"),
        ];
        foreach ((int index, NetworkGenerator unit) in network.Generators.Index().ToList())
        {
            if (unit.Cost is null || !unbounded.Contains(unit.Name))
                continue;
            network.Generators[index] = unit with { Cost = unit.Cost.FlatBelowZero() };
            notes.Changed(
                "external grids without min_p_mw, made to pay nothing for exports",
                effect: "a generator without max_p_mw would otherwise sell to them until the lines are full"
            );
        }
    }
}
