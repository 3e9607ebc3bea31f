using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Reports.Html;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>
/// The grid with the plan and with nothing built: over whole years, and in a sample of their periods.
/// </summary>
internal sealed class MapView
{
    private const int OutlineDecimals = 3;

    private readonly IndexedStudy study;
    private readonly MapYear[][] years;

    public MapView(IndexedStudy study)
    {
        this.study = study;
        Sample = new BlockSample(study, 2 * GridState.Size(study));
        years = Sample.ByYear(() => new MapYear(new MapPair(study), []));
    }

    public GridLayout Layout => field ??= GridLayout.Of(study);

    public BlockSample Sample { get; }

    public void Add(BlockOutcome outcome)
    {
        if (Sample.PositionOf(outcome) is not { } position)
            return;
        MapYear year = years[position.Future][position.Year];
        year.Whole.Add(outcome);
        if (position.Period is { } period)
        {
            year.Periods[period] = new MapPair(study);
            year.Periods[period].Add(outcome);
        }
    }

    public JsonObject ToJson(Strategy plan)
    {
        GridLayout layout = Layout;
        bool buildsAnything = plan.Built.Any();
        ILookup<int, string> feedersAt = study.Feeders.ToLookup(feeder => feeder.Bus, feeder => feeder.Source.Name);

        JsonObject Bus(string name, int bus) =>
            new()
            {
                ["name"] = name,
                ["label"] = study.Source.Buses.IsEmpty ? null : study.Source.Buses[bus].Label,
                ["x"] = (float)layout.Buses[bus].X,
                ["y"] = (float)layout.Buses[bus].Y,
                ["feeders"] = Json.Array(feedersAt[bus]),
            };
        JsonObject Year(MapYear year) =>
            new()
            {
                ["whole"] = year.Whole.ToJson(buildsAnything),
                ["periods"] = Json.Array(year.Periods.Values.Select(pair => pair.ToJson(buildsAnything))),
            };
        JsonArray Works(SampledFuture future) =>
            Json.Array(WorksOf(plan.Plans[Array.IndexOf(study.Futures, future.Study)]));

        return new JsonObject
        {
            ["currency"] = study.Source.Currency,
            ["sample"] = Sample.ToJson(),
            ["buses"] = Json.Array(study.Buses.Select(Bus)),
            ["lines"] = Json.Array(study.Lines.Select(Line)),
            ["outlines"] = Json.Array(layout.Outlines.Select(Outline)),
            ["works"] = Json.Array(Sample.Futures.Select(Works)),
            ["years"] = PageData.Nested(years, Year),
        };
    }

    private static JsonObject Line(IndexedLine line) =>
        new()
        {
            ["name"] = line.Source.Name,
            ["from"] = line.From,
            ["to"] = line.To,
        };

    private static JsonObject Outline(Outline outline) =>
        new()
        {
            ["kind"] = Keywords.Of(outline.Kind),
            ["x"] = PageData.Rounded(outline.Path.Select(place => place.X), OutlineDecimals),
            ["y"] = PageData.Rounded(outline.Path.Select(place => place.Y), OutlineDecimals),
        };

    private IEnumerable<JsonObject> WorksOf(ExpansionPlan plan) =>
        plan.Built.Select(row =>
        {
            var asset = Asset.Of(study, row.Candidate);
            return new JsonObject
            {
                ["name"] = asset.Name,
                ["line"] = asset.Line,
                ["bus"] = asset.Bus,
                ["year"] = study.Source.Shown(row.Choice.Year),
                ["addedMw"] = row.Choice.SizeMw,
            };
        });

    private sealed record MapYear(MapPair Whole, SortedList<int, MapPair> Periods);

    private sealed class MapPair(IndexedStudy study)
    {
        private readonly GridState withPlan = new(study);
        private readonly GridState withNothing = new(study);

        public void Add(BlockOutcome outcome)
        {
            double hours = outcome.Study.Hours(outcome.Block);
            withPlan.Add(hours, outcome.Wholesale);
            withNothing.Add(hours, outcome.WithNothingBuilt);
        }

        public JsonObject ToJson(bool buildsAnything) =>
            new() { ["plan"] = withPlan.ToJson(), ["nothing"] = buildsAnything ? withNothing.ToJson() : null };
    }
}
