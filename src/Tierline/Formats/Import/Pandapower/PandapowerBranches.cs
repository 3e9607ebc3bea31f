using System.Numerics;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>Reads everything that joins two buses.</summary>
internal sealed class PandapowerBranches(PandapowerFrames frames, PowerNetwork network, ImportNotes notes)
{
    /// <summary>
    /// pandapower has no word for unlimited, and its converters write a current limit of 99999 kA or so instead.
    /// </summary>
    private const double UnlimitedMw = 1e6;

    /// <summary>How pandapower's power flow divides a switch's impedance: resistance over reactance.</summary>
    private const double SwitchRxRatio = 2;

    /// <summary>The buses at which an open switch cuts each branch off, by its kind and index.</summary>
    private readonly HashSet<(string? Kind, string Index, string Bus)> openEnds = [];

    public void AddAll()
    {
        List<FrameRow> switches = frames.Take("switch");
        foreach (FrameRow row in switches.Where(row => row.Flag("closed") == false))
            openEnds.Add((row.Text("et"), row.Reference("element"), row.Reference("bus")));

        AddLines();
        var transformers = new PandapowerTransformers(frames, notes);
        foreach (FrameRow row in frames.TakeInService("trafo", "hv_bus", "lv_bus"))
            AddUnlessOpen(row, "t", Rated(transformers.TwoWinding(row), row));
        foreach (FrameRow row in frames.TakeInService("trafo3w"))
            AddThreeWinding(row, transformers);
        network.Branches.AddRange(frames.TakeInService("impedance", "from_bus", "to_bus").Select(Impedance));
        AddBusSwitches(switches.FindAll(row => row.Text("et") == "b"));
        notes.LeftOut(
            "impedances of switches on branches",
            switches.Count(row => row.Text("et") != "b" && row.IsSet("z_ohm")),
            "as in pandapower, only a switch between two buses has one"
        );
        foreach (FrameRow row in frames.TakeInService("dcline", "from_bus", "to_bus"))
            AddDcLine(row);
    }

    private static double Parallel(FrameRow row) => row.Optional("parallel") is null ? 1 : row.Positive("parallel");

    private void AddLines()
    {
        List<FrameRow> lines = frames.TakeInService("line", "from_bus", "to_bus");
        // The converters from other formats, which have no lengths, make every line 1 km long.
        bool hasLengths = lines.Exists(row => row["length_km"] != 1);
        foreach (FrameRow row in lines)
            AddUnlessOpen(row, "l", Rated(Line(row), row) with { LengthKm = hasLengths ? row["length_km"] : null });
    }

    private NetworkBranch Line(FrameRow row)
    {
        double kv = frames.BaseKv(row, "from_bus");
        double baseOhm = kv * kv / network.BaseMva;
        double length = row["length_km"];
        Complex impedance = new Complex(row["r_ohm_per_km"], row["x_ohm_per_km"]) * length / Parallel(row) / baseOhm;
        var siemensPerKm = new Complex(
            (row.Typed("g_us_per_km") ?? 0) * 1e-6,
            (row.Typed("c_nf_per_km") ?? 0) * 1e-9 * Math.Tau * frames.FrequencyHz
        );
        Complex halfShunt = siemensPerKm * length * Parallel(row) * baseOhm / 2;
        double? mva = Math.Sqrt(3) * kv * row.Typed("max_i_ka");
        return new NetworkBranch(
            row.Reference("from_bus"),
            row.Reference("to_bus"),
            impedance.Real,
            impedance.Imaginary,
            mva
        ).WithShunts(halfShunt, halfShunt);
    }

    /// <summary>Applies a row's factors to the rating of one circuit.</summary>
    private NetworkBranch Rated(NetworkBranch branch, FrameRow row)
    {
        double? loading = row.Optional("max_loading_percent");
        double? fullMw = branch.RatingMw * (row.Optional("df") ?? 1) * Parallel(row);
        double? mw = fullMw * (loading ?? 100) / 100;
        double? emergencyMw = fullMw * row.Optional("max_loading_percent_nminus1") / 100;
        bool isLimited = mw is > 0 and < UnlimitedMw;
        notes.ChangedIf(
            isLimited && loading is null,
            "branches without max_loading_percent, held to 100% of their rating",
            "pandapower's optimal power flow leaves them unlimited, so its cost may be lower"
        );
        return branch with { RatingMw = isLimited ? mw : null, OtherRatingsMw = [emergencyMw ?? 0] };
    }

    /// <summary>A branch that is open at one end still draws its charging current at the other.</summary>
    private void AddUnlessOpen(FrameRow row, string kind, NetworkBranch branch)
    {
        bool isFromOpen = openEnds.Contains((kind, row.Index, branch.From));
        bool isToOpen = openEnds.Contains((kind, row.Index, branch.To));
        if (!isFromOpen && !isToOpen)
        {
            network.Branches.Add(branch);
            return;
        }
        notes.LeftOut($"rows of {row.Table} behind an open switch");
        if (!branch.HasShunt || (isFromOpen && isToOpen))
            return;
        NetworkBranch fed = isToOpen ? branch : branch.Reversed();
        Complex beyond = fed.ToShunt / (1 + (fed.Impedance * fed.ToShunt)) / (fed.Tap * fed.Tap);
        network.Shunts.Add(
            NetworkShunt.Of(fed.From, fed.FromShunt + beyond, network.BaseMva) with
            {
                IsOpenBranch = true,
            }
        );
    }

    private void AddThreeWinding(FrameRow row, PandapowerTransformers transformers)
    {
        FrameRow high = frames.Bus(row, "hv_bus");
        var star = new NetworkBus($"star{row.Index}", high["vn_kv"])
        {
            Area = high.Label("zone"),
            Position = network.Buses.Find(bus => bus.Name == high.Index)?.Position,
        };
        network.Buses.Add(star);
        notes.Changed(
            "three-winding transformers, made three branches to a new star bus",
            effect: "under N-1, each winding fails alone"
        );
        foreach ((string side, NetworkBranch winding) in transformers.Windings(row, star.Name))
        {
            if (frames.Bus(row, $"{side}_bus").InService)
                AddUnlessOpen(row, "t3", Rated(winding, row));
            else
                notes.LeftOut("windings at buses that are out of service");
        }
    }

    /// <summary>Its own base power is also its rating in pandapower's optimal power flow.</summary>
    private NetworkBranch Impedance(FrameRow row)
    {
        double mva = row.Positive("sn_mva");
        double perUnit = network.BaseMva / mva;
        Complex Shunt(string end) =>
            new Complex(row.Optional($"g{end}_pu") ?? 0, row.Optional($"b{end}_pu") ?? 0) / perUnit;
        notes.LeftOutIf(
            (row.Optional("rtf_pu") ?? row["rft_pu"]) != row["rft_pu"]
                || (row.Optional("xtf_pu") ?? row["xft_pu"]) != row["xft_pu"],
            "reverse values of unsymmetrical impedances",
            "the forward values hold both ways, as in pandapower's DC power flow"
        );
        notes.ChangedIf(
            mva < UnlimitedMw,
            "rows of impedance, rated at their sn_mva",
            "pandapower's optimal power flow does the same"
        );
        return new NetworkBranch(
            row.Reference("from_bus"),
            row.Reference("to_bus"),
            row["rft_pu"] * perUnit,
            row["xft_pu"] * perUnit,
            mva < UnlimitedMw ? mva : null
        ).WithShunts(Shunt("f"), Shunt("t"));
    }

    private void AddBusSwitches(List<FrameRow> switches)
    {
        foreach (FrameRow row in switches)
        {
            if (
                row.Flag("closed") == false
                || !frames.Bus(row, "bus").InService
                || !frames.Bus(row, "element").InService
            )
            {
                notes.LeftOut("open bus switches");
                continue;
            }
            double kv = frames.BaseKv(row, "bus");
            double impedance = Math.Max(0, row.Optional("z_ohm") ?? 0) * network.BaseMva / (kv * kv);
            double reactance = impedance / double.Hypot(1, SwitchRxRatio);
            notes.ChangedIf(
                impedance > 0,
                "impedances of switches, split as in pandapower's power flow",
                "its DC optimal power flow gives them twice the reactance by default, so they carry less there"
            );
            network.Branches.Add(
                new NetworkBranch(
                    row.Reference("bus"),
                    row.Reference("element"),
                    SwitchRxRatio * reactance,
                    reactance,
                    null
                )
                {
                    IsSwitch = true,
                }
            );
        }
    }

    /// <summary>
    /// It runs one way, that of its set point. In pandapower's optimal power flow, the constant loss is taken where
    /// power enters, and the percentage is one of what arrives.
    /// </summary>
    private void AddDcLine(FrameRow row)
    {
        bool isReversed = row.Optional("p_mw") < 0;
        string from = row.Reference(isReversed ? "to_bus" : "from_bus");
        string to = row.Reference(isReversed ? "from_bus" : "to_bus");
        double constantLoss = row.Optional("loss_mw") ?? 0;
        double most = (row.Optional("max_p_mw") ?? double.PositiveInfinity) - constantLoss;
        var line = new NetworkDcLine(
            from,
            to,
            0,
            Offers.IsUnlimited(most) ? double.PositiveInfinity : Math.Max(0, most)
        )
        {
            Efficiency = 1 / (1 + ((row.Optional("loss_percent") ?? 0) / 100)),
        };
        network.AddDcLine(line, new NetworkShunt(from, constantLoss, 0), notes);
    }
}
