using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Markets;
using Tierline.Reports.Html;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>The exchange, prices and voltages of the first feeders, in a sample of the blocks.</summary>
internal sealed class FeederView
{
    /// <summary>Of all the feeders that are shown.</summary>
    private const int MostNodes = 1000;

    private readonly IndexedStudy study;
    private readonly SortedList<int, JsonNode>[][] years;

    public FeederView(IndexedStudy study)
    {
        this.study = study;
        int nodes = 0;
        foreach (IndexedFeeder feeder in study.Feeders)
        {
            if (nodes > 0 && nodes + feeder.NodeCount > MostNodes)
                break;
            nodes += feeder.NodeCount;
            Shown.Add(feeder);
        }
        // A price and a voltage at each node, which take twice the room of the map's numbers, and the exchange.
        Sample = new BlockSample(study, (4 * nodes) + (16 * Shown.Count));
        years = Sample.ByYear(() => new SortedList<int, JsonNode>());
    }

    public List<IndexedFeeder> Shown { get; } = [];

    public BlockSample Sample { get; }

    public void Add(BlockOutcome outcome)
    {
        if (Sample.PositionOf(outcome) is { Period: { } period } position)
            years[position.Future][position.Year][period] = Json.Array(outcome.Feeders.Take(Shown.Count).Select(Block));
    }

    /// <summary>It hands over what it has kept, and so can be called only once.</summary>
    public JsonObject ToJson() =>
        new()
        {
            ["currency"] = study.Source.Currency,
            ["hasBands"] = !study.IsLocalFirst,
            ["sample"] = Sample.ToJson(),
            ["feeders"] = Json.Array(Shown.Select(Network)),
            ["blocks"] = PageData.Nested(years, periods => Json.Array(periods.Values)),
        };

    private static JsonObject Network(IndexedFeeder feeder) =>
        new()
        {
            ["name"] = feeder.Source.Name,
            ["nodes"] = Json.Array(feeder.Tree.Nodes),
            ["parents"] = Json.Array(feeder.Tree.Parent.Select(parent => (double)parent)),
            ["limits"] = Json.Array(feeder.MinVoltage.Skip(1).Concat(feeder.MaxVoltage.Skip(1)).Distinct()),
        };

    private static JsonObject Block(FeederOutcome feeder)
    {
        Band band = feeder.Ends.Band;
        IEnumerable<double> voltages = feeder.Dispatch.Prices.Select((_, node) => feeder.Dispatch.Voltage(node));
        return new JsonObject
        {
            ["exchange"] = PageData.Rounded([feeder.NominationMw, band.LowMw, band.HighMw, feeder.ActualMw], 4),
            ["prices"] = PageData.Rounded(feeder.Dispatch.Prices, 2),
            ["voltages"] = PageData.Rounded(voltages, 4),
        };
    }
}
