using Tierline.Analysis.Sweeps;
using Tierline.Formats.Tables;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>The report of a sweep: its figures against the varied key, or as heat maps over two.</summary>
internal sealed class SweepReport
{
    /// <summary>Points on one chart. A longer sweep is thinned evenly.</summary>
    private const int MostPoints = 2000;

    private const int MostHeatCells = 20_000;

    private readonly SweepPoints sweep;
    private readonly IReadOnlyList<PointRecord> records;
    private readonly Study study;
    private readonly HtmlPage page;

    /// <summary>The keys that tell points apart: one that only moves with an earlier one is no axis.</summary>
    private readonly List<int> axes = [];

    private SweepReport(Study study, SweepPoints sweep, IReadOnlyList<PointRecord> records)
    {
        (this.study, this.sweep, this.records, page) = (study, sweep, records, new HtmlPage($"{study.Name}: sweep"));
        int Kinds(IEnumerable<int> keys) =>
            sweep.Points.Select(point => string.Join('\n', keys.Select(key => point.Values[key]))).Distinct().Count();
        foreach (int key in Enumerable.Range(0, sweep.Keys.Length).Where(key => Kinds([.. axes, key]) > Kinds(axes)))
            axes.Add(key);
    }

    public static string Headline(SweepPoints sweep, IReadOnlyList<PointRecord> records)
    {
        double[] added =
        [
            .. records.Where(record => record.IsSolved).Select(record => record.Figures["added_mw"] ?? 0),
        ];
        string scope = $"{Wording.Count(records.Count, "point")} of {Wording.List(sweep.Keys, 3)}";
        return added.Length == 0 ? $"None of {scope} has a plan."
            : added.Min() == added.Max() ? $"Over {scope}, the plan always adds {Quantity(added[0])} MW."
            : $"Over {scope}, the plan adds from {Quantity(added.Min())} to {Quantity(added.Max())} MW.";
    }

    public static string Tally(IReadOnlyList<PointRecord> records) =>
        string.Join(
            ", ",
            records
                .GroupBy(record => record.Status)
                .OrderBy(status => status.Key)
                .Select(status => $"{status.Count()} {Keywords.Of(status.Key).Replace('_', ' ')}")
        ) + ".";

    public static TextTable Points(SweepPoints sweep, IReadOnlyList<PointRecord> records, string currency)
    {
        bool hasLabels = sweep.Points.All(point => point.Label.Length > 0);
        return new TextTable(
            [
                .. hasLabels ? ["Point"] : sweep.Keys,
                "Status",
                "Plan",
                WithCurrency("Investment", currency),
                WithCurrency("Net benefit", currency),
            ],
            [
                .. sweep.Points.Zip(records, (point, record) =>
                    (string[])
                        [
                            .. hasLabels ? [point.Label] : point.Values,
                            Keywords.Of(record.Status),
                            record.IsSolved ? Wording.Plan(record.Plan, 2) : "",
                            Money(record.Figures.GetValueOrDefault("investment_cost")),
                            Money(record.Figures.GetValueOrDefault("net_benefit")),
                        ]
                ),
            ],
            TextColumns: (hasLabels ? 1 : sweep.Keys.Length) + 2
        );
    }

    /// <summary>One line for each kind of trouble, naming the first point that has it.</summary>
    public static IEnumerable<string> Notices(SweepPoints sweep, IReadOnlyList<PointRecord> records) =>
        records
            .Index()
            .Where(row => row.Item.Reason.Length > 0)
            .GroupBy(row => row.Item.Status)
            .Select(troubled =>
                $"{Wording.Count(troubled.Count(), "point")} {(troubled.First().Item.IsSolved ? "with warnings" : Keywords.Of(troubled.Key))}; see the reason column of {SweepFolder.TableName}. "
                + $"The first, {string.Join(' ', sweep.Keys.Zip(sweep.Points[troubled.First().Index].Values, (key, value) => $"{key}={value}"))}: {troubled.First().Item.Reason}"
            );

    public static void Write(string path, Study study, SweepPoints sweep, IReadOnlyList<PointRecord> records)
    {
        var report = new SweepReport(study, sweep, records);
        HtmlPage page = report.page;
        page.Header(
            "Sweep",
            study.Name,
            Headline(sweep, records),
            $"Points: {Tally(records)} Money is discounted over the horizon."
        );
        page.Warnings(Notices(sweep, records));
        if (
            report.axes is [int first, int second]
            && (long)report.ValuesOf(first).Count * report.ValuesOf(second).Count <= MostHeatCells
        )
            report.AddHeatMaps(first, second);
        else
            report.AddCurves([.. Enumerable.Range(0, records.Count)], report.axes is [int only] ? only : null, "");
        page.Section("points-section", "Every point", "", () =>
            page.Table("points", Points(sweep, records, study.Currency))
        );
        page.Write(path);
    }

    private List<string> ValuesOf(int key) =>
        [
            .. sweep
                .Points.Select(point => point.Values[key])
                .Distinct()
                .OrderBy(value => NumberStyle.Alone.Parse(value).Value),
        ];

    private void AddHeatMaps(int across, int up)
    {
        (List<string> columns, List<string> rows) = (ValuesOf(across), ValuesOf(up));
        ILookup<(string, string), PointRecord> cells = records
            .Index()
            .ToLookup(
                row => (sweep.Points[row.Index].Values[across], sweep.Points[row.Index].Values[up]),
                row => row.Item
            );
        Chart Heat(string title, string figure, bool isMoney) =>
            new(
                title,
                sweep.Keys[across],
                columns,
                isMoney ? study.Currency : "MW",
                rows.ConvertAll(row => new Series(
                    row,
                    columns.ConvertAll(column =>
                        cells[(column, row)].FirstOrDefault()?.Figures.GetValueOrDefault(figure)
                    ),
                    Mark.Heat
                ))
            )
            {
                SeriesAxis = sweep.Keys[up],
                Format = isMoney ? Money : Quantity,
            };
        page.Section("heat", "Over both keys", "A blank cell has no plan.", () => page.Pairs(() =>
            {
                page.Chart(Heat("Expansion", "added_mw", isMoney: false));
                page.Chart(Heat("Net benefit", "net_benefit", isMoney: true));
                page.Chart(Heat("Company profit", "transco_profit", isMoney: true));
                page.Chart(
                    study.Feeders.IsEmpty
                        ? Heat("Merchandising surplus", "merchandising_surplus", isMoney: true)
                        : Heat("Net demand of the feeders", "nominated_mw", isMoney: false)
                );
            }));
        string middle = rows[rows.Count / 2];
        AddCurves(
            [.. Enumerable.Range(0, records.Count).Where(point => sweep.Points[point].Values[up] == middle)],
            across,
            $", where {sweep.Keys[up]} is {middle}"
        );
    }

    /// <summary>Lines against a numeric key; otherwise bars, by each point's label or values.</summary>
    private void AddCurves(List<int> points, int? key, string condition)
    {
        double Position(int point) =>
            key is { } axis ? NumberStyle.Alone.Parse(sweep.Points[point].Values[axis]).Value : double.NaN;
        bool isNumeric = points.TrueForAll(point => !double.IsNaN(Position(point)));
        int stride = ((points.Count - 1) / MostPoints) + 1;
        points =
        [
            .. (isNumeric ? points.OrderBy(Position) : points.AsEnumerable()).Where((_, index) => index % stride == 0),
        ];
        List<string> names = points.ConvertAll(point =>
            isNumeric ? sweep.Points[point].Values[key!.Value]
            : sweep.Points[point].Label is [_, ..] label ? label
            : string.Join(", ", axes.Select(axis => sweep.Points[point].Values[axis]))
        );
        string title = isNumeric ? sweep.Keys[key!.Value] : "Point";
        string[] figures = [.. records.SelectMany(record => record.Figures.Keys).Distinct()];

        void Add(string caption, bool isMoney, params IEnumerable<(string Name, string Figure)> series) =>
            page.Chart(
                new Chart(
                    caption,
                    title,
                    names,
                    isMoney ? study.Currency : "MW",
                    [
                        .. series.Select(s => new Series(
                            s.Name,
                            points.ConvertAll(point => records[point].Figures.GetValueOrDefault(s.Figure)),
                            isNumeric && s.Figure != "added_mw" ? Mark.Line : Mark.Bars
                        )),
                    ]
                )
                {
                    Positions = isNumeric ? points.ConvertAll(Position) : null,
                    Format = isMoney ? Money : Quantity,
                    ColourKeys = [.. study.Bidders.Select(bidder => bidder.GroupOrDefault).Distinct()],
                }
            );
        IEnumerable<(string, string)> Labelled(params string[] keys) => keys.Select(figure => (Label(figure), figure));
        IEnumerable<(string, string)> Volumes(string prefix) =>
            figures
                .Where(figure => figure.StartsWith(prefix, StringComparison.Ordinal))
                .Select(figure => (figure[prefix.Length..], figure));

        page.Section(
            "curves",
            $"{(isNumeric ? $"Against {title}" : "Point by point")}{condition}",
            stride > 1 ? $"One point in {stride} is drawn." : "",
            () =>
                page.Pairs(() =>
                {
                    Add("Expansion", isMoney: false, ("Added capacity", "added_mw"));
                    Add(
                        "What it costs and gains",
                        isMoney: true,
                        Labelled("investment_cost", "net_benefit", "imbalance_cost")
                    );
                    Add(
                        "The company's accounts",
                        isMoney: true,
                        Labelled("transco_profit", "incentive_fee", "merchandising_surplus")
                    );
                    Add("Welfare", isMoney: true, Labelled("wholesale_welfare", "overall_welfare"));
                    Add("Wholesale clearing volumes, summed over the years", isMoney: false, Volumes("wholesale_mw."));
                    if (study.Feeders.IsEmpty)
                        return;
                    Add("Local clearing volumes, summed over the years", isMoney: false, Volumes("local_mw."));
                    Add(
                        "Net demand of the feeders, on average",
                        isMoney: false,
                        ("Nominated", "nominated_mw"),
                        ("Actual", "actual_mw")
                    );
                })
        );
    }
}
