using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Formats;
using Tierline.Markets.Wholesale;
using Tierline.Reports.Html;
using Tierline.Studies.Indexed;

namespace Tierline.Reports.Views;

/// <summary>What one map shows of one or more blocks: mean prices, peak flows, and hours of congestion.</summary>
internal sealed class GridState(IndexedStudy study)
{
    private readonly double[] priceHours = new double[study.Buses.Length];
    private readonly double[] peakFlowsMw = new double[study.Lines.Length];

    /// <summary>Null for a line that never has a rating.</summary>
    private readonly double?[] peakLoadings = new double?[study.Lines.Length];

    /// <summary>Counts congestion, so that the map agrees with the indicators.</summary>
    private readonly PhysicalYear physics = new(study);
    private double allHours;
    private bool failsToClear;

    public static int Size(IndexedStudy study) => study.Buses.Length + (3 * study.Lines.Length);

    /// <summary>A market that cannot clear is null.</summary>
    public void Add(double hours, WholesaleOutcome? market)
    {
        if (market is null)
        {
            failsToClear = true;
            return;
        }
        allHours += hours;
        physics.Add(hours, market);
        for (int bus = 0; bus < priceHours.Length; bus++)
            priceHours[bus] += hours * market.Prices[bus];
        for (int line = 0; line < peakFlowsMw.Length; line++)
        {
            if (market.RatingsMw[line] <= 0)
                continue;
            double flow = market.FlowsMw[line];
            if (Math.Abs(flow) > Math.Abs(peakFlowsMw[line]))
                peakFlowsMw[line] = flow;
            peakLoadings[line] = Math.Max(peakLoadings[line] ?? 0, Math.Abs(flow) / market.RatingsMw[line]);
        }
    }

    /// <summary>Null if any of its markets cannot clear.</summary>
    public JsonObject? ToJson() =>
        failsToClear
            ? null
            : new JsonObject
            {
                ["allHours"] = allHours,
                ["prices"] = PageData.Rounded(priceHours.Select(sum => sum / allHours), 2),
                ["flows"] = PageData.Rounded(peakFlowsMw, 2),
                ["loadings"] = Json.Array(peakLoadings.Select(Percentage)),
                ["hours"] = PageData.Rounded(physics.CongestedHours, 2),
            };

    private static JsonNode? Percentage(double? share) => share is { } known ? (int)Math.Round(100 * known) : null;
}
