using Tierline.Studies;

namespace Tierline.Formats.Import.Pypsa;

/// <summary>Makes a study of a PyPSA network, so that its markets clear as PyPSA's optimal power flow does.</summary>
internal static class PypsaImport
{
    /// <summary>Whether a path is where PyPSA saves a network: a folder, or a netCDF file.</summary>
    public static bool Reads(string path) =>
        Directory.Exists(path) || Path.GetExtension(path).ToLowerInvariant() is ".nc" or ".nc4";

    /// <param name="source">A CSV folder or a netCDF file.</param>
    /// <param name="segments">The steps that a quadratic cost is cut into.</param>
    /// <param name="notes">Told of all that is changed or not carried over.</param>
    /// <exception cref="InvalidInputException">With the place of each fault.</exception>
    public static Study ToStudy(string source, int segments, ImportNotes notes)
    {
        var log = new InputLog();
        if (Directory.Exists(source))
        {
            string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(source)));
            var folder = new PypsaContext(new PypsaFolderReader(source, log).Read(), log, notes);
            return ToStudy(folder, segments) with { Name = name };
        }
        using var file = new NetCdfFile(source);
        var context = new PypsaContext(new PypsaNetCdfReader(source, file).Read(), log, notes);
        return ToStudy(context, segments) with { Name = Path.GetFileNameWithoutExtension(source) };
    }

    private static Study ToStudy(PypsaContext context, int segments)
    {
        var buses = new BusImport(context);
        buses.Choose();
        var horizon = new Horizon(context, Assets(context).Where(Sizing.IsMarkedExtendable));
        LeaveOutTheIdle(context, horizon);

        var draft = new StudyDraft(context, horizon);
        draft.Buses.AddRange(buses.ToBuses());
        var sizing = new Sizing(context, draft, PeakDemandMw(context));
        var branches = new BranchImport(context, draft, sizing, buses);
        var links = new LinkImport(context, draft, sizing);
        var bidders = new BidderImport(context, draft, sizing, segments);
        var storage = new StorageImport(context, draft, sizing, links);
        context.Kept("lines").ForEach(branches.AddLine);
        context.Kept("transformers").ForEach(branches.AddTransformer);
        context.Kept("links").ForEach(links.Add);
        context.Kept("generators").ForEach(bidders.AddGenerator);
        context.Kept("loads").ForEach(bidders.AddLoad);
        context.Kept("storage_units").ForEach(storage.AddUnit);
        context.Kept("stores").ForEach(storage.AddStore);
        new UnreadInput(context).ListAll();
        context.Log.ThrowIfErrors();

        Study study = draft.ToStudy();
        study = study with { ValueOfLostLoad = context.Network.ValueOfLostLoad ?? study.ValueOfLostLoad };
        Study allPeriods = study with { Periods = [.. study.Periods, .. study.Scenarios.SelectMany(s => s.Periods)] };
        return GridImport.WithLostLoadAboveBids(context.Notes, allPeriods) with { Periods = study.Periods };
    }

    private static List<Asset> Assets(PypsaContext context) => [.. AttributeCatalogue.Assets.SelectMany(context.Kept)];

    private static void LeaveOutTheIdle(PypsaContext context, Horizon horizon)
    {
        foreach (Asset asset in Assets(context))
        {
            if (horizon.LifeOf(asset) is null)
                context.LeaveOut(asset, $"{asset.Component} that are there in none of the investment periods");
            else if (
                BusImport.BusColumns(asset.Component) is [string from, string to]
                && asset.Text(from) == asset.Text(to)
            )
                context.LeaveOut(asset, $"{asset.Component} from a bus to itself, which carry nothing to any other");
        }
    }

    /// <summary>The most that is drawn at once, as the buses that supply it through the lossiest link see it.</summary>
    private static double PeakDemandMw(PypsaContext context)
    {
        const double leastEfficiency = 0.01;
        Series demand = 0;
        foreach (Asset load in context.Kept("loads"))
            demand += BidderImport.DemandOf(load).Map(Math.Abs);
        double efficiency = context
            .Kept("links")
            .Select(link => link.Series("efficiency", 1).Mean)
            .Where(share => share > 0)
            .Append(1)
            .Min();
        return demand.Max / Math.Max(leastEfficiency, efficiency);
    }
}
