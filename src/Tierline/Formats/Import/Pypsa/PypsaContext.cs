using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>
/// What every part of one import works on: the network's assets, its time, and where faults and notes go.
/// </summary>
internal sealed class PypsaContext
{
    private readonly Dictionary<string, List<Asset>> assets = [];

    public PypsaContext(PypsaNetwork network, InputLog log, ImportNotes notes)
    {
        Network = network;
        Log = log;
        Notes = notes;
        Snapshots = new Snapshots(network, log, notes);
    }

    public PypsaNetwork Network { get; }

    public InputLog Log { get; }

    public ImportNotes Notes { get; }

    public Snapshots Snapshots { get; }

    /// <summary>The assets that were not carried over at all, whose attributes need no listing.</summary>
    public HashSet<Asset> LeftOut { get; } = [];

    /// <summary>All rows of a component, each with a name of its own. None if it has no table.</summary>
    public IReadOnlyList<Asset> All(string component)
    {
        if (!assets.TryGetValue(component, out List<Asset>? rows))
        {
            rows = Read(component);
            assets[component] = rows;
        }
        return rows;
    }

    /// <summary>The rows that have not been left out so far.</summary>
    public List<Asset> Kept(string component) => [.. All(component).Where(asset => !LeftOut.Contains(asset))];

    public void LeaveOut(Asset asset, string what)
    {
        LeftOut.Add(asset);
        Notes.LeftOut(what);
    }

    private List<Asset> Read(string component)
    {
        int count = Network.First.Tables.GetValueOrDefault(component)?.Names.Length ?? 0;
        List<Asset> rows = [];
        HashSet<string> names = [];
        for (int position = 0; position < count; position++)
        {
            var asset = new Asset(component, position, this);
            if (string.IsNullOrWhiteSpace(asset.Name))
                asset.Refuse("name", "expected a name, found nothing.");
            else if (!names.Add(asset.Name))
                asset.Refuse("name", $"{Quote(asset.Name)} is listed twice; expected each once.");
            else
                rows.Add(asset);
        }
        return rows;
    }
}
