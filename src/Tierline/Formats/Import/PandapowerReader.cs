using System.Text.Json.Nodes;
using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>Reads a network saved by pandapower's <c>to_json</c>. Buses go by their indices.</summary>
internal sealed class PandapowerReader
{
    /// <summary>
    /// pandapower has no word for unlimited, and its converters write a current limit of 99999 kA or so instead.
    /// </summary>
    private const double UnlimitedMw = 1e6;

    private static readonly string[] VoltageDependence =
    [
        "const_z_percent",
        "const_i_percent",
        "const_z_p_percent",
        "const_i_p_percent",
        "const_z_q_percent",
        "const_i_q_percent",
    ];

    private readonly Dictionary<string, List<FrameRow>> tables;
    private readonly ImportNotes notes;
    private readonly PowerNetwork network;
    private readonly Dictionary<string, FrameRow> buses;
    private readonly Dictionary<(string? Table, string Index), CostCurve> costs = [];
    private readonly Dictionary<string, double> slackVoltages = [];

    private PandapowerReader(string source, JsonObject net, ImportNotes notes)
    {
        (tables, this.notes) = (PandapowerFrames.Read(net), notes);
        network = new PowerNetwork(source, (double?)net["sn_mva"] ?? 1);
        buses = Take("bus").ToDictionary(bus => bus.Index);
    }

    /// <exception cref="InvalidInputException">
    /// It is not such a network, or holds a branch that cannot be carried over.
    /// </exception>
    public static PowerNetwork Read(string path, ImportNotes notes) =>
        Json.Read(path, file =>
            file["_class"]?.ToString() == "pandapowerNet" && file["_object"] is JsonObject net
                ? new PandapowerReader(path, net, notes).Read()
                : throw new InvalidInputException(
                    path,
                    "expected a network saved by to_json of pandapower 2 or later. Load an older file in pandapower and save it again."
                )
        );

    private static double? Rating(double mva, FrameRow row) =>
        mva
            * (row.Optional("df") ?? 1)
            * (row.Optional("parallel") ?? 1)
            * (row.Optional("max_loading_percent") ?? 100)
            / 100
            is > 0
                and < UnlimitedMw
                and double mw
            ? mw
            : null;

    private static (double X, double Y)? Position(FrameRow? geodata, FrameRow bus) =>
        geodata?.Optional("x") is { } x && geodata.Optional("y") is { } y ? (x, y)
        : bus.Text("geo") is ['{', ..] geo
        && JsonNode.Parse(geo)?["coordinates"] is JsonArray and [{ } east, { } north, ..]
            ? ((double)east, (double)north)
        : null;

    private PowerNetwork Read()
    {
        if (Take("trafo3w").Count(row => row.InService) is > 0 and int count)
            throw new InvalidInputException(
                network.Source,
                $"it has {Wording.Count(count, "three-winding transformer")}, and leaving a branch out would change the flows. Replace each by three two-winding ones."
            );
        ReadCosts();
        AddInjections();
        AddBuses();
        AddBranches();
        foreach ((string table, List<FrameRow> rows) in tables)
            notes.LeftOut($"the table {table}", rows.Count);
        return network;
    }

    private List<FrameRow> Take(string table) => tables.Remove(table, out List<FrameRow>? rows) ? rows : [];

    private List<FrameRow> InService(string table, params string[] busColumns)
    {
        List<FrameRow> rows = Take(table);
        List<FrameRow> kept = rows.FindAll(row =>
            busColumns.All(column => Bus(row, column).InService) && row.InService
        );
        notes.LeftOut($"out-of-service rows of {table}", rows.Count - kept.Count);
        return kept;
    }

    private FrameRow Bus(FrameRow row, string column) =>
        buses.GetValueOrDefault(row.Reference(column)) ?? throw row.Fault(column, "the index of a bus");

    private void ReadCosts()
    {
        foreach (FrameRow row in Take("poly_cost"))
        {
            costs[(row.Text("et"), row.Reference("element"))] = CostCurve.Polynomial(
                row.Optional("cp2_eur_per_mw2") ?? 0,
                row.Optional("cp1_eur_per_mw") ?? 0,
                row.Optional("cp0_eur") ?? 0
            );
            notes.LeftOutIf(
                row.Optional("cq1_eur_per_mvar") is not (null or 0)
                    || row.Optional("cq2_eur_per_mvar2") is not (null or 0),
                "reactive power costs"
            );
        }
        foreach (FrameRow row in Take("pwl_cost"))
        {
            notes.LeftOutIf(row.Text("power_type") == "q", "reactive power costs");
            // Each stretch is [from MW, to MW, price].
            List<(double Mw, double Cost)> points = [];
            foreach (
                JsonNode? stretch in row.Text("power_type") == "q"
                    ? []
                    : row.Cell("points") as JsonArray ?? throw row.Fault("points", "a list")
            )
            {
                if (
                    stretch is not (JsonArray and [{ } from, { } to, { } price])
                    || (double)to <= Math.Max((double)from, points.Count > 0 ? points[^1].Mw : double.MinValue)
                )
                    throw row.Fault("points", "stretches [from, to, price] of rising output");
                if (points.Count == 0)
                    points.Add(((double)from, (double)from * (double)price));
                points.Add(((double)to, points[^1].Cost + (((double)to - points[^1].Mw) * (double)price)));
            }
            if (points.Count > 0)
                costs[(row.Text("et"), row.Reference("element"))] = CostCurve.Through([.. points]);
        }
    }

    private void AddBuses()
    {
        var geodata = Take("bus_geodata").ToDictionary(row => row.Index);
        ILookup<string, FrameRow> shunts = InService("shunt", "bus").ToLookup(row => row.Reference("bus"));
        notes.LeftOut("out-of-service rows of bus", buses.Values.Count(bus => !bus.InService));
        network.Buses.AddRange(
            buses
                .Values.Where(bus => bus.InService)
                .Select(bus => new NetworkBus(
                    bus.Index,
                    bus["vn_kv"],
                    bus.Optional("min_vm_pu"),
                    bus.Optional("max_vm_pu")
                )
                {
                    SlackVoltage = slackVoltages.TryGetValue(bus.Index, out double voltage) ? voltage : null,
                    Position = Position(geodata.GetValueOrDefault(bus.Index), bus),
                    ShuntMw = shunts[bus.Index].Sum(shunt => shunt["p_mw"] * (shunt.Optional("step") ?? 1)),
                    HasReactiveShunt = shunts[bus.Index].Any(shunt => shunt["q_mvar"] != 0),
                })
        );
    }

    private void AddInjections()
    {
        foreach (FrameRow load in InService("load", "bus"))
        {
            notes.Changed("controllable loads, taken as fixed", load.Flag("controllable") == true ? 1 : 0);
            notes.LeftOutIf(
                VoltageDependence.Any(column => load.Optional(column) is not (null or 0)),
                "voltage dependence of loads"
            );
            double scaling = load.Optional("scaling") ?? 1;
            network.Loads.Add(
                new NetworkLoad(load.Reference("bus"), load["p_mw"] * scaling, (load.Optional("q_mvar") ?? 0) * scaling)
            );
        }
        foreach (string table in new[] { "ext_grid", "gen", "sgen" })
            network.Generators.AddRange(InService(table, "bus").Select(row => Generator(table, row)));
        notes.LeftOut("costs of other elements", costs.Count);
    }

    /// <summary>
    /// As in pandapower's own optimal power flow, a static generator holds its set point unless it says otherwise, and
    /// the others do not.
    /// </summary>
    private NetworkGenerator Generator(string table, FrameRow row)
    {
        bool isSlack = table == "ext_grid" || row.Flag("slack") == true;
        if (isSlack)
            slackVoltages[row.Reference("bus")] = row.Optional("vm_pu") ?? 1;
        double scaling = row.Optional("scaling") ?? 1,
            mw = (row.Optional("p_mw") ?? 0) * scaling,
            mvar = (row.Optional("q_mvar") ?? 0) * scaling;
        bool isFree = isSlack || (row.Flag("controllable") ?? table == "gen"),
            hasReactiveRange = isFree || table == "gen";
        (double least, double most) = isFree
            ? (
                row.Optional("min_p_mw") ?? (isSlack ? double.NegativeInfinity : Math.Min(0, mw)),
                row.Optional("max_p_mw") ?? (isSlack ? double.PositiveInfinity : Math.Max(0, mw))
            )
            : (mw, mw);
        costs.Remove((table, row.Index), out CostCurve? cost);
        return least > most
            ? throw row.Fault("min_p_mw", "at most max_p_mw")
            : new NetworkGenerator(
                $"{table}{row.Index}",
                row.Reference("bus"),
                least,
                most,
                hasReactiveRange ? row.Optional("min_q_mvar") ?? mvar : mvar,
                hasReactiveRange ? row.Optional("max_q_mvar") ?? mvar : mvar,
                cost
            )
            {
                IsSlack = isSlack,
            };
    }

    private void AddBranches()
    {
        List<FrameRow> switches = Take("switch");
        HashSet<(string?, string)> opened =
        [
            .. switches
                .Where(row => row.Flag("closed") == false)
                .Select(row => (row.Text("et"), row.Reference("element"))),
        ];
        IEnumerable<FrameRow> Closed(string table, string type, params string[] ends)
        {
            List<FrameRow> rows = InService(table, ends);
            notes.LeftOut(
                $"rows of {table} behind an open switch",
                rows.RemoveAll(row => opened.Contains((type, row.Index)))
            );
            return rows;
        }
        network.Branches.AddRange(Closed("line", "l", "from_bus", "to_bus").Select(Line));
        network.Branches.AddRange(Closed("trafo", "t", "hv_bus", "lv_bus").Select(Transformer));
        network.Branches.AddRange(
            InService("impedance", "from_bus", "to_bus")
                .Select(row => new NetworkBranch(
                    row.Reference("from_bus"),
                    row.Reference("to_bus"),
                    row["rft_pu"] * network.BaseMva / row["sn_mva"],
                    row["xft_pu"] * network.BaseMva / row["sn_mva"],
                    null
                ))
        );
        network.Branches.AddRange(
            switches
                .Where(row =>
                    row.Text("et") == "b"
                    && row.Flag("closed") != false
                    && Bus(row, "bus").InService
                    && Bus(row, "element").InService
                )
                .Select(row => new NetworkBranch(row.Reference("bus"), row.Reference("element"), 0, 0, null))
        );
        notes.LeftOut("open bus switches", switches.Count(row => row.Text("et") == "b" && row.Flag("closed") == false));
        foreach (FrameRow link in InService("dcline", "from_bus", "to_bus"))
        {
            notes.LeftOutIf(
                link.Optional("loss_percent") is not (null or 0) || link.Optional("loss_mw") is not (null or 0),
                "losses of DC lines"
            );
            network.Links.Add(
                new NetworkLink(
                    link.Reference("from_bus"),
                    link.Reference("to_bus"),
                    0,
                    link.Optional("max_p_mw") ?? Math.Abs(link["p_mw"])
                )
            );
        }
    }

    private NetworkBranch Line(FrameRow row)
    {
        double kv = Bus(row, "from_bus")["vn_kv"],
            perUnit = row["length_km"] / (row.Optional("parallel") ?? 1) * network.BaseMva / (kv * kv);
        return new NetworkBranch(
            row.Reference("from_bus"),
            row.Reference("to_bus"),
            row["r_ohm_per_km"] * perUnit,
            row["x_ohm_per_km"] * perUnit,
            Rating(Math.Sqrt(3) * kv * (row.Optional("max_i_ka") ?? 0), row)
        )
        {
            HasShunt = row.Optional("c_nf_per_km") is not (null or 0) || row.Optional("g_us_per_km") is not (null or 0),
        };
    }

    private NetworkBranch Transformer(FrameRow row)
    {
        double steps = (row.Optional("tap_pos") - row.Optional("tap_neutral")) ?? 0,
            tap = 1 + (steps * (row.Optional("tap_step_percent") ?? 0) / 100);
        notes.LeftOutIf(
            steps != 0 && row.Optional("tap_step_degree") is not (null or 0),
            "phase shifts of tap changers"
        );
        double high = row["vn_hv_kv"] / Bus(row, "hv_bus")["vn_kv"] * (row.Text("tap_side") == "hv" ? tap : 1);
        double low = row["vn_lv_kv"] / Bus(row, "lv_bus")["vn_kv"] * (row.Text("tap_side") == "lv" ? tap : 1);
        double perUnit = low * low * network.BaseMva / row["sn_mva"] / (row.Optional("parallel") ?? 1) / 100,
            z = row["vk_percent"],
            r = row["vkr_percent"];
        return new NetworkBranch(
            row.Reference("hv_bus"),
            row.Reference("lv_bus"),
            r * perUnit,
            Math.Sign(z) * Math.Sqrt(Math.Max(0, (z * z) - (r * r))) * perUnit,
            Rating(row["sn_mva"], row)
        )
        {
            Tap = high / low,
            ShiftDeg = row.Optional("shift_degree") ?? 0,
            HasShunt = row.Optional("pfe_kw") is not (null or 0) || row.Optional("i0_percent") is not (null or 0),
        };
    }
}
