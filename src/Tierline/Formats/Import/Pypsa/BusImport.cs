using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// Chooses the buses of the study: the electric ones, and those that supply them through links, such as a battery's or
/// a fuel's. Assets anywhere else are left out.
/// </summary>
internal sealed class BusImport(PypsaContext context)
{
    private readonly Dictionary<string, Asset> buses = context.All("buses").ToDictionary(bus => bus.Name);
    private readonly HashSet<string> kept = [];

    public Asset this[string name] => buses[name];

    public static string[] BusColumns(string component) =>
        component is "lines" or "transformers" or "links" ? ["bus0", "bus1"] : ["bus"];

    /// <summary>Leaves out the assets that are inactive or of other sectors.</summary>
    /// <exception cref="InvalidInputException">An asset is at no known bus.</exception>
    public void Choose()
    {
        foreach (Asset asset in AttributeCatalogue.Assets.SelectMany(context.All))
        {
            if (asset.Flag("active", fallback: true))
                RequireBuses(asset);
            else
                context.LeaveOut(asset, $"inactive {asset.Component}");
        }
        context.Log.ThrowIfErrors();

        kept.UnionWith(buses.Values.Where(IsElectric).Select(bus => bus.Name));
        kept.UnionWith(context.Kept("lines").Concat(context.Kept("transformers")).SelectMany(Ends));
        KeepSuppliers();

        foreach (Asset bus in buses.Values.Where(bus => !kept.Contains(bus.Name)))
            context.LeaveOut(bus, "buses of other sectors");
        context.Notes.LeftOut(
            "the power that links draw for other sectors, so that demand is lower than in PyPSA",
            context.Kept("links").Count(link => Ends(link).Count(kept.Contains) == 1)
        );
        foreach (
            Asset asset in AttributeCatalogue
                .Assets.SelectMany(context.Kept)
                .Where(asset => !Ends(asset).All(kept.Contains))
        )
            context.LeaveOut(
                asset,
                asset.Component == "links" ? "sector links" : $"{asset.Component} of other sectors"
            );
    }

    public IEnumerable<Bus> ToBuses()
    {
        List<Asset> chosen = context.Kept("buses");
        // Where no bus was given a place, all are at 0, 0.
        bool hasPlaces = chosen.Exists(bus => bus.Number("x", 0) != 0 || bus.Number("y", 0) != 0);
        double? Place(Asset bus, string axis) =>
            hasPlaces && (bus.Text("x") ?? bus.Text("y")) is not null ? bus.Number(axis, 0) : null;
        return chosen.Select(bus => new Bus(bus.Name)
        {
            X = Place(bus, "x"),
            Y = Place(bus, "y"),
            BaseKv = Voltage(bus),
            Area = bus.Text("area") ?? bus.Text("country"),
            Label = bus.Text("label") ?? bus.Text("osm_name"),
        });
    }

    /// <summary>Null where it is 1, the default, which only says that impedances are per unit.</summary>
    public static double? Voltage(Asset bus)
    {
        double kv = bus.Number("v_nom", 1);
        return kv > 0 && kv != 1 ? kv : null;
    }

    private static string[] Ends(Asset asset) =>
        Array.ConvertAll(BusColumns(asset.Component), column => asset.Text(column) ?? "");

    private static bool IsElectric(Asset bus) =>
        Tables.Field.Normalise(bus.Text("carrier") ?? "")
            is ""
                or "ac"
                or "dc"
                or "hvdc"
                or "el"
                or "elec"
                or "electric"
                or "electricity"
                or "power"
                or "low_voltage";

    private void RequireBuses(Asset asset)
    {
        foreach (string column in BusColumns(asset.Component))
        {
            if (asset.Text(column) is not { } bus)
                asset.Refuse(column, "expected a bus, found nothing.");
            else if (!buses.ContainsKey(bus))
                asset.Refuse(column, $"{Quote(bus)} is not a bus of the network.");
        }
    }

    private void KeepSuppliers()
    {
        List<(string From, string To)> paths = [];
        foreach (Asset link in context.Kept("links"))
        {
            string[] ends = Ends(link);
            paths.Add((ends[0], ends[1]));
            if (link.Limits("p_min_pu", 0).Min < 0)
                paths.Add((ends[1], ends[0]));
        }
        ILookup<string, string> suppliers = paths.ToLookup(path => path.To, path => path.From);
        var waiting = new Queue<string>(kept);
        while (waiting.TryDequeue(out string? bus))
        {
            foreach (string supplier in suppliers[bus].Where(kept.Add))
                waiting.Enqueue(supplier);
        }
    }
}
