using Tierline.Formats.Results;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps;

/// <summary>The table of a sweep, with a row for each point.</summary>
internal static class SweepTable
{
    /// <summary>The figures that stand before the volumes. Any other comes last, so that no column moves.</summary>
    private static readonly string[] LeadingFigures =
    [
        "gap",
        "added_mw",
        "market_welfare",
        "merchandising_surplus",
        "load_surplus",
        "generator_surplus",
        "imbalance_cost",
        "investment_cost",
        "incentive_fee",
        "transco_profit",
        "wholesale_welfare",
        "overall_welfare",
        "generation_cost",
        "reactive_payments",
        "net_benefit",
        "nominated_mw",
        "actual_mw",
        "deviation_mw",
        "shed_mwh",
    ];

    public static Sheet Of(Study study, SweepDefinition sweep, IReadOnlyList<PointRecord> records)
    {
        List<Column> columns = Columns(study, sweep, records);
        Datum[] Row(int point) => [.. columns.Select(column => column.Cell(point))];
        string[] header = [.. columns.Select(column => column.Name)];
        return new Sheet("sweep", header, [.. Enumerable.Range(0, sweep.Count).Select(Row)]);
    }

    private static List<Column> Columns(Study study, SweepDefinition sweep, IReadOnlyList<PointRecord> records)
    {
        IReadOnlyList<SweepPoint> points = sweep.Points.Points;
        Column Setting(string key, int index) => new(key, point => NumberOrText(points[point].Values[index]));
        Column Figure(string name) => new(name, point => records[point].Figures.GetValueOrDefault(name));
        string Plan(int point) => sweep.Points.DescribePlan(study, point, records[point].Plan);
        IEnumerable<string> volumes = records
            .SelectMany(record => record.Figures.Keys)
            .Except(PointRecord.CommonFigures);

        List<Column> columns = [.. sweep.Points.Keys.Select(Setting)];
        if (points.Any(point => point.Label.Length > 0))
            columns.Add(new("label", point => points[point].Label));
        columns.Add(new("status", point => Keywords.Of(records[point].Status)));
        columns.AddRange(LeadingFigures.Concat(volumes).Select(Figure));
        columns.Add(new("plan", point => records[point].IsSolved ? Plan(point) : ""));
        columns.Add(new("reason", point => records[point].Reason));
        columns.Add(new("folder", point => records[point].Status == PointStatus.Pending ? "" : sweep.FolderOf(point)));
        columns.AddRange(PointRecord.CommonFigures.Except(LeadingFigures).Select(Figure));
        return columns;
    }

    private static Datum NumberOrText(string text) =>
        NumberStyle.Alone.Parse(text) is { Fault: null } number ? number.Value : text;

    private sealed record Column(string Name, Func<int, Datum> Cell);
}
