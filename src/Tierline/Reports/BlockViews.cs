using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Reports;

/// <summary>
/// Keeps what the map and the feeder charts need of each cleared block. A large study keeps a sample of its years,
/// periods and feeders.
/// </summary>
internal sealed class BlockViews
{
    /// <summary>
    /// Numbers kept for the map, and as many again for the feeders. At about six bytes each, a page stays well under 15
    /// MB.
    /// </summary>
    private const int MostNumbers = 600_000;

    /// <summary>More would not fit a selector or a chart's axis.</summary>
    private const int MostPeriods = 48;

    private readonly IndexedStudy study;
    private readonly int feeders;
    private readonly JsonArray blocks = [];

    public BlockViews(IndexedStudy study)
    {
        this.study = study;
        int room = Math.Max(1, MostNumbers / (study.Buses.Length + study.Lines.Length + 20));
        Years = Spread(
            Enumerable.Range(1, study.Years).ToList(),
            Math.Max(Math.Min(2, room), room / Math.Min(4, study.PeriodCount))
        );
        double Demand(Block block) =>
            study.Bidders.Where(bidder => bidder.Side > 0).Sum(bidder => study.WholesaleBid(bidder, block).MaxMw);
        List<int> byDemand = [.. study.BlocksOf(1).OrderBy(Demand).Select(block => block.Period)];
        Periods = Spread(byDemand, Math.Clamp(room / Years.Count, 1, MostPeriods));
        PeakPeriod = Periods.IndexOf(byDemand[^1]);
        long numbers = 0;
        feeders = Math.Min(
            study.Feeders.Length,
            Math.Max(
                1,
                study
                    .Feeders.TakeWhile(feeder =>
                        (numbers += ((2L * feeder.NodeCount) + 10) * Years.Count * Periods.Count) <= MostNumbers
                    )
                    .Count()
            )
        );
    }

    public List<int> Years { get; }

    public List<int> Periods { get; }

    /// <summary>The position among <see cref="Periods"/> of the one with the most demand.</summary>
    public int PeakPeriod { get; }

    public IEnumerable<IndexedFeeder> Feeders => study.Feeders.Take(feeders);

    /// <summary>What has been left out, as a sentence, or nothing.</summary>
    public string Sampling =>
        Years.Count == study.Years && Periods.Count == study.PeriodCount && feeders == study.Feeders.Length
            ? ""
            : $" To keep the page small it shows {Years.Count} of {study.Years} years, {Periods.Count} of {study.PeriodCount} periods, spread from the lowest demand to the highest"
                + (study.Feeders.Length > 0 ? $", and {feeders} of {study.Feeders.Length} feeders" : "")
                + ". The tables beside this report hold them all.";

    public void Add(BlockOutcome outcome)
    {
        if (!Years.Contains(outcome.Block.Year) || !Periods.Contains(outcome.Block.Period))
            return;
        blocks.Add(
            (JsonNode)
                new JsonObject
                {
                    ["prices"] = Rounded(outcome.Wholesale.Prices, 2),
                    ["flows"] = Rounded(outcome.Wholesale.FlowsMw, 2),
                    ["feeders"] = Json.Array(
                        outcome
                            .Feeders.Take(feeders)
                            .Select(feeder => new JsonObject
                            {
                                ["exchange"] = Rounded(
                                    [
                                        feeder.NominationMw,
                                        feeder.Ends.Band.LowMw,
                                        feeder.Ends.Band.HighMw,
                                        feeder.ActualMw,
                                    ],
                                    4
                                ),
                                ["prices"] = Rounded(feeder.Dispatch.Prices, 2),
                                ["voltages"] = Rounded(
                                    feeder.Dispatch.Prices.Select((_, node) => feeder.Dispatch.Voltage(node)),
                                    4
                                ),
                            })
                    ),
                }
        );
    }

    public JsonObject ToJson(ExpansionPlan plan)
    {
        (double X, double Y)[] places = GridLayout.Positions(study);
        ILookup<int, string> feedersAt = study.Feeders.ToLookup(feeder => feeder.Bus, feeder => feeder.Source.Name);
        return new JsonObject
        {
            ["currency"] = study.Source.Currency,
            ["years"] = Json.Array(Years.Select(year => (double)year)),
            ["periods"] = Json.Array(Periods.Select(period => study.Source.Periods[period].Name)),
            ["peakPeriod"] = PeakPeriod,
            ["buses"] = Json.Array(
                study.Buses.Select(
                    (name, bus) =>
                        new JsonObject
                        {
                            ["name"] = name,
                            ["x"] = (float)places[bus].X,
                            ["y"] = (float)places[bus].Y,
                            ["feeders"] = Json.Array(feedersAt[bus]),
                        }
                )
            ),
            ["lines"] = Json.Array(
                study.Lines.Select(line => new JsonObject
                {
                    ["name"] = line.Source.Name,
                    ["from"] = line.From,
                    ["to"] = line.To,
                    ["rating"] = Json.Number(line.ExistingMw),
                    ["added"] = line.Candidate is { } c ? plan.Choices[c].SizeMw : 0,
                    ["year"] = line.Candidate is { } built ? plan.Choices[built].Year : 0,
                })
            ),
            ["feeders"] = Json.Array(
                Feeders.Select(feeder => new JsonObject
                {
                    ["nodes"] = Json.Array(feeder.Tree.Nodes),
                    ["parents"] = Json.Array(feeder.Tree.Parent.Select(parent => (double)parent)),
                    ["limits"] = Json.Array([feeder.Source.MinVoltage, feeder.Source.MaxVoltage]),
                })
            ),
            ["blocks"] = blocks,
        };
    }

    private static JsonArray Rounded(IEnumerable<double> values, int decimals) =>
        Json.Array(values.Select(value => Math.Round(value, decimals)));

    /// <summary>At most that many of the items, evenly spaced and with the last among them, in rising order.</summary>
    private static List<int> Spread(List<int> items, int most) =>
        [
            .. (
                items.Count <= most
                    ? items
                    : Enumerable
                        .Range(0, most)
                        .Select(k => items[^(1 + (int)((long)k * (items.Count - 1) / Math.Max(1, most - 1)))])
            ).Order(),
        ];
}
