using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Lists whatever the network holds that the import has not read, with what that does to the answer.</summary>
internal sealed class UnreadInput(PypsaContext context)
{
    private readonly ImportNotes notes = context.Notes;
    private readonly PypsaScenario data = context.Network.First;

    /// <summary>To be called last.</summary>
    public void ListAll()
    {
        foreach (string component in (string[])["buses", "carriers", .. AttributeCatalogue.Assets])
            ListAttributes(component);
        ListOtherTables();
        ListStraySeries();
        ListSnapshotColumns();
        foreach (string extra in context.Network.Extras)
            notes.LeftOut($"{Quote(extra)}, which is no part of a PyPSA network and changes nothing");
    }

    private static IEnumerable<string> AttributesOf(IEnumerable<AttributeKey> keys, string component) =>
        keys.Where(key => key.Component == component).Select(key => key.Attribute);

    private void ListAttributes(string component)
    {
        List<Asset> assets = context.Kept(component);
        if (assets.Count == 0)
            return;
        List<string> unknown = [];
        IEnumerable<string> columns = data.Tables[component].Columns.Keys;
        foreach (string attribute in columns.Union(AttributesOf(data.Series.Keys, component)))
        {
            var key = new AttributeKey(component, attribute);
            if (AttributeCatalogue.IsInert(key))
                continue;
            LostAttribute? known = AttributeCatalogue.FindLost(key);
            double fallback = known?.Default ?? double.NaN;
            int holders = assets.Count(asset =>
                asset.HasUnreadValue(attribute, fallback) || asset.HasUnreadSeries(attribute, fallback)
            );
            if (known is not null)
                notes.LeftOut($"{known.What} of {component} ({Printable(attribute)}), {known.Effect}", holders);
            else if (holders > 0)
                unknown.Add(Printable(attribute));
        }
        notes.LeftOut(
            $"attributes of {component} that are unknown here and change nothing: {string.Join(", ", unknown)}",
            unknown.Count
        );

        foreach (string attribute in AttributesOf(data.Curves.Keys, component).Where(name => name != "capital_cost"))
        {
            notes.LeftOut(
                $"piecewise {Printable(attribute)} of {component}, so that their plain one applies at every output",
                assets.Count(asset => asset.HasUnreadCurve(attribute))
            );
        }
        string nominal = Sizing.NominalOf(component);
        notes.LeftOut(
            $"{nominal}_opt of {component}, the result of an earlier solve, so that they keep their {nominal}",
            assets.Count(asset => asset.Limit($"{nominal}_opt", 0) > asset.Limit(nominal, 0))
        );
    }

    private void ListOtherTables()
    {
        foreach (Asset limit in context.All("global_constraints"))
        {
            string effect =
                (limit.Text("type") ?? "primary_energy") == "primary_energy"
                    ? "so emissions are unlimited unless you set co2_price"
                    : "so the plan and the dispatch need not meet it";
            notes.LeftOut($"the global constraint {Quote(limit.Name)}, {effect}");
        }
        notes.LeftOut(
            "processes, so that their buses neither give nor take their power",
            context.All("processes").Count
        );
        notes.LeftOut(
            "shunt_impedances, which PyPSA's optimisation ignores too",
            context.All("shunt_impedances").Count
        );
        notes.LeftOut("shapes, which are only drawn", context.All("shapes").Count);
    }

    /// <summary>A slip in a header would otherwise leave an asset at its static value unnoticed.</summary>
    private void ListStraySeries()
    {
        void Check(AttributeKey key, IEnumerable<string> columns)
        {
            HashSet<string> names = [.. data.Tables.GetValueOrDefault(key.Component)?.Names ?? []];
            string[] strays =
            [
                .. columns.Where(column => !names.Contains(column) && column != "timestep").Select(Quote),
            ];
            notes.LeftOut(
                $"{Printable(key.Attribute)} for names that are not among the {key.Component}, which changes nothing: "
                    + Wording.List(strays),
                strays.Length
            );
        }
        List<string> results = [];
        foreach ((AttributeKey key, Lazy<SeriesTable> table) in data.Series)
        {
            bool isSometimesRead = key.Attribute is "efficiency" or "efficiency_store" or "phase_shift";
            if (isSometimesRead || !AttributeCatalogue.IsInert(key))
                Check(key, table.Value.ByAsset.Keys);
            else
                results.Add(Printable($"{key.Component}-{key.Attribute}"));
        }
        notes.LeftOut(
            $"series that are results, or no input of the dispatch, and change nothing: {Wording.List(results)}",
            results.Count
        );
        foreach ((AttributeKey key, Dictionary<string, PiecewiseCurve> curves) in data.Curves)
            Check(key, curves.Keys);
    }

    private void ListSnapshotColumns()
    {
        string[] known = "name snapshot period timestep objective stores generators weightings cycle years".Split(' ');
        foreach (string table in (string[])["snapshots", "investment_periods"])
        {
            string[] unknown =
            [
                .. (data.Tables.GetValueOrDefault(table)?.Columns.Keys.Except(known) ?? []).Select(Printable),
            ];
            notes.LeftOut(
                $"columns of {table} that are unknown here and change nothing: {string.Join(", ", unknown)}",
                unknown.Length
            );
        }
    }
}
