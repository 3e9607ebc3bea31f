using System.Text.Json.Nodes;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pandapower;

/// <summary>
/// Reads a network saved by pandapower's <c>to_json</c>, as its own optimal power flow sees it. Buses go by their
/// indices.
/// </summary>
internal static class PandapowerReader
{
    /// <summary>What pandapower writes for the voltage limits of a bus that was given none, when others were.</summary>
    private const double UnsetMinVoltage = 0;
    private const double UnsetMaxVoltage = 2;

    /// <exception cref="InvalidInputException">It is not such a network.</exception>
    public static PowerNetwork Read(string path, ImportNotes notes)
    {
        string text = PandapowerFrames.WithoutPythonWords(InputFile.Read(path).Text(new InputLog()));
        return Json.Parse(path, text, file =>
            NetIn(file) is { } net
                ? Read(path, net, notes)
                : throw new InvalidInputException(
                    path,
                    "expected a network saved by to_json of pandapower 2 or later. "
                        + "Load an older file in pandapower and save it again."
                )
        );
    }

    /// <summary>The first files of version 2 hold the tables bare. Those of version 1 are in kW.</summary>
    private static JsonObject? NetIn(JsonObject file)
    {
        bool isWrapped = file["_class"]?.ToString() == "pandapowerNet";
        var net = (isWrapped ? PandapowerFrames.Unwrapped(file.Member("_object")) : file) as JsonObject;
        bool isNet = net?["bus"] is JsonObject buses && buses.ContainsKey("_object");
        bool isInKw = net?.ContainsKey("sn_kva") == true || net?["version"]?.ToString() is ['1', '.', ..];
        return isNet && !isInKw ? net : null;
    }

    private static PowerNetwork Read(string path, JsonObject net, ImportNotes notes)
    {
        var frames = new PandapowerFrames(net, notes);
        var network = new PowerNetwork(path, frames.BaseMva) { NamesBusesByIndex = true };
        var injections = new PandapowerInjections(frames, network, notes);
        injections.AddAll();
        AddBuses(frames, injections, network, notes);
        new PandapowerBranches(frames, network, notes).AddAll();
        LeaveOutUnsupplied(network, notes);
        Places.RecogniseDegrees(network, notes);

        foreach ((string table, List<FrameRow> rows) in frames.Untaken)
            notes.LeftOut($"the table {table}", rows.Count, PandapowerColumns.EffectOfTable(table));
        notes.LeftOut(
            "user_pf_options",
            (net["user_pf_options"] as JsonObject)?.Count ?? 0,
            "the defaults hold, as in pandapower's optimal power flow"
        );
        return network;
    }

    private static void AddBuses(
        PandapowerFrames frames,
        PandapowerInjections injections,
        PowerNetwork network,
        ImportNotes notes
    )
    {
        var geodata = frames.Take("bus_geodata").ToDictionary(row => row.Index);
        ILookup<string, FrameRow> generatorsAt = injections.GenRows.ToLookup(row => row.Reference("bus"));
        notes.LeftOut("out-of-service rows of bus", frames.Buses.Count(bus => !bus.InService));
        foreach (FrameRow bus in frames.Buses.Where(bus => bus.InService))
        {
            FrameRow[] limiting = [bus, .. generatorsAt[bus.Index]];
            network.Buses.Add(
                new NetworkBus(bus.Index, bus["vn_kv"])
                {
                    MinVoltage = limiting
                        .Select(row => row.Optional("min_vm_pu"))
                        .Where(pu => pu > UnsetMinVoltage)
                        .Max(),
                    MaxVoltage = limiting
                        .Select(row => row.Optional("max_vm_pu"))
                        .Where(pu => pu < UnsetMaxVoltage)
                        .Min(),
                    SlackVoltage = injections.SlackVoltageAt(bus.Index),
                    Position = Position(geodata.GetValueOrDefault(bus.Index), bus),
                    Label = bus.Label("name"),
                    Area = bus.Label("zone"),
                }
            );
        }
    }

    private static (double X, double Y)? Position(FrameRow? geodata, FrameRow bus)
    {
        if (geodata?.Optional("x") is { } x && geodata.Optional("y") is { } y)
            return (x, y);
        JsonNode? point = bus.Text("geo") is ['{', ..] ? PandapowerFrames.Unwrapped(bus.Cell("geo")!) : null;
        return point?["coordinates"] is JsonArray and [JsonValue east, JsonValue north, ..]
            ? ((double)east, (double)north)
            : null;
    }

    /// <summary>
    /// pandapower switches off whatever no slack bus reaches. Buses with nothing on them do no harm, and stay.
    /// </summary>
    private static void LeaveOutUnsupplied(PowerNetwork network, ImportNotes notes)
    {
        var indexOf = network.Buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
        var islands = new Islands(indexOf.Count);
        foreach (NetworkBranch branch in network.Branches)
            islands.Join(indexOf[branch.From], indexOf[branch.To]);
        foreach (NetworkDcLine line in network.DcLines)
            islands.Join(indexOf[line.From], indexOf[line.To]);
        HashSet<int> supplied =
        [
            .. network.Buses.Where(bus => bus.SlackVoltage is not null).Select(bus => islands.Of(indexOf[bus.Name])),
        ];
        bool IsDead(string bus) => supplied.Count > 0 && !supplied.Contains(islands.Of(indexOf[bus]));

        double deadMw = network.Loads.Where(load => IsDead(load.Bus)).Sum(load => load.Mw);
        int removed =
            network.Loads.RemoveAll(load => IsDead(load.Bus))
            + network.Generators.RemoveAll(unit => IsDead(unit.Bus))
            + network.Shunts.RemoveAll(shunt => IsDead(shunt.Bus))
            + network.Stores.RemoveAll(store => IsDead(store.Bus));
        notes.LeftOut(
            "loads, generators and shunts that no slack bus reaches",
            removed,
            $"as in pandapower, their {Number(deadMw)} MW of load is neither served nor counted as shed"
        );
    }
}
