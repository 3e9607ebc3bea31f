using Tierline.Analysis.Sweeps;
using Tierline.Formats.Tables;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>The report of a sweep: what each point builds, and its figures against one key or over two.</summary>
internal sealed class SweepReport
{
    /// <summary>Points on one chart. A longer sweep is thinned evenly.</summary>
    private const int MostPoints = 2000;

    private const int MostHeatCells = 20_000;

    /// <summary>Columns and rows of the chart of what is built where.</summary>
    private const int MostPointsListed = 200;
    private const int MostAssetsListed = 30;

    private const int MostAssetsNamed = 6;

    /// <summary>Groups with a colour of their own. The rest are drawn together.</summary>
    private const int MostGroups = 9;

    private readonly SweepFindings findings;
    private readonly HtmlPage page;

    /// <summary>The keys that tell points apart: one that only moves with an earlier one is no axis.</summary>
    private readonly List<int> axes = [];

    private SweepReport(SweepFindings findings)
    {
        this.findings = findings;
        page = new HtmlPage($"{Study.Name}: sweep");
        int Kinds(IEnumerable<int> keys) =>
            Sweep.Points.Select(point => string.Join('\n', keys.Select(key => point.Values[key]))).Distinct().Count();
        for (int key = 0; key < Sweep.Keys.Length; key++)
        {
            if (Kinds([.. axes, key]) > Kinds(axes))
                axes.Add(key);
        }
    }

    private Study Study => findings.Study;

    private SweepPoints Sweep => findings.Sweep;

    public static void Write(string path, SweepFindings findings) => new SweepReport(findings).Write(path);

    private void Write(string path)
    {
        string marks = findings.Points.Any(point => findings.DoubtOf(point) is not null)
            ? " A figure that is not proven is hatched, hollow or starred, and each chart's table gives its gap."
            : "";
        string detail = $"Points: {findings.Tally} {findings.Basis}{marks}";
        page.Header("Sweep", Study.Name, findings.Headline, detail);
        page.Warnings(findings.Notices);
        int? onlyKey = axes is [int only] ? only : null;
        AddAssets(AxisOf(findings.Points, onlyKey, MostPointsListed));
        if (axes is [int first, int second] && (long)ValuesOf(first).Count * ValuesOf(second).Count <= MostHeatCells)
            AddHeatMaps(first, second);
        else
            AddCurves(AxisOf(findings.Points, onlyKey, MostPoints), "");
        page.Section("points-section", "Every point", "", () => page.Table("points", findings.Table(MostAssetsNamed)));
        page.Write(path);
    }

    /// <summary>Not a number where the value is text or a list.</summary>
    private double Position(int point, int key) => NumberStyle.Alone.Parse(Sweep.Points[point].Values[key]).Value;

    private List<string> ValuesOf(int key) =>
        [
            .. findings
                .Points.OrderBy(point => Position(point, key))
                .Select(point => findings.Value(point, key))
                .Distinct(),
        ];

    /// <summary>Along a numeric key; otherwise by each point's label or values.</summary>
    private PointAxis AxisOf(IEnumerable<int> points, int? key, int most)
    {
        int stride = ((points.Count() - 1) / most) + 1;
        int[] Thinned(IEnumerable<int> all) => [.. all.Where((_, index) => index % stride == 0)];
        if (key is { } along && points.All(point => !double.IsNaN(Position(point, along))))
        {
            int[] rising = Thinned(points.OrderBy(point => Position(point, along)));
            bool isRate = findings.IsRate(along);
            return new PointAxis(Sweep.Keys[along], rising, [.. rising.Select(p => findings.Value(p, along))], stride)
            {
                Positions = Array.ConvertAll(rising, point => (isRate ? 100 : 1) * Position(point, along)),
                Suffix = isRate ? "%" : "",
            };
        }
        string Name(int point) =>
            Sweep.Points[point].Label is [_, ..] label
                ? label
                : string.Join(", ", axes.Select(axis => findings.Value(point, axis)));
        bool hasLabels = Sweep.Points.Any(point => point.Label.Length > 0);
        string title =
            hasLabels || axes.Count == 0 ? "Point" : string.Join(", ", axes.Select(axis => Sweep.Keys[axis]));
        int[] shown = Thinned(points);
        return new PointAxis(title, shown, Array.ConvertAll(shown, Name), stride);
    }

    private void AddAssets(PointAxis axis)
    {
        IEnumerable<Investment> PlanOf(int point) => findings.HasPlan(point) ? findings.Records[point].Plan : [];
        List<(AssetKind Kind, string Asset)> assets =
        [
            .. findings
                .Points.SelectMany(point => PlanOf(point).Select(row => (row.Kind, row.Asset)).Distinct())
                .CountBy(asset => asset)
                .OrderByDescending(asset => asset.Value)
                .Select(asset => asset.Key),
        ];
        if (assets.Count == 0)
            return;

        Series Row((AssetKind Kind, string Asset) asset)
        {
            Investment? Built(int point) =>
                PlanOf(point).Where(row => (row.Kind, row.Asset) == asset).MinBy(r => r.Year);
            string Condition(int point, Investment first)
            {
                Investment[] all = [.. PlanOf(point).Where(row => (row.Kind, row.Asset) == asset)];
                if (first.Scenario is null)
                    return "";
                bool isSame = Array.TrueForAll(all, row => row.Year == first.Year);
                string later = isSame ? "" : " or later";
                return all.Length == 1 ? $" if {first.Scenario}" : $"{later} in {all.Length} scenarios";
            }
            string Label(int point)
            {
                if (Built(point) is not { } built)
                    return findings.HasPlan(point) ? "not built" : "no plan";
                string year = Wording.Year(Sweep.CalendarOf(Study, point), built.Year);
                return $"{Quantity(built.AddedMw)} MW, {year}{Condition(point, built)}";
            }
            string name = asset.Kind == AssetKind.Line ? asset.Asset : $"{asset.Asset} ({NounOf(asset.Kind)})";
            return new Series(name, Array.ConvertAll(axis.Points, point => Built(point)?.AddedMw), Mark.Heat)
            {
                Labels = Array.ConvertAll(axis.Points, Label),
                Doubts = Array.ConvertAll(axis.Points, findings.MarkOf),
            };
        }
        string cut =
            assets.Count > MostAssetsListed ? $"The first {MostAssetsListed} of {assets.Count} are shown. " : "";
        var chart = new Chart(
            "Added capacity",
            axis.Title,
            axis.Names,
            "MW",
            [.. assets.Take(MostAssetsListed).Select(Row)]
        );
        string introduction = $"The assets that are built most often come first. {cut}{axis.Thinning}";
        page.Section("assets", "What is built at each point", introduction, () => page.Chart(chart));
    }

    private void AddHeatMaps(int across, int up)
    {
        List<string> columns = ValuesOf(across);
        List<string> rows = ValuesOf(up);
        ILookup<(string Column, string Row), int> cells = findings.Points.ToLookup(point =>
            (findings.Value(point, across), findings.Value(point, up))
        );
        void AddHeat(string title, string figure, bool isMoney)
        {
            Series Row(string row)
            {
                List<IEnumerable<int>> points = columns.ConvertAll(column => cells[(column, row)]);
                List<double?> values = points.ConvertAll(at =>
                    at.Select(p => findings.Figure(p, figure)).FirstOrDefault()
                );
                return new Series(row, values, Mark.Heat)
                {
                    Doubts = points.ConvertAll(at => at.Select(findings.MarkOf).FirstOrDefault()),
                };
            }
            page.Chart(
                new Chart(title, Sweep.Keys[across], columns, isMoney ? Study.Currency : "MW", rows.ConvertAll(Row))
                {
                    SeriesAxis = Sweep.Keys[up],
                    Format = isMoney ? Money : Quantity,
                }
            );
        }
        page.Section("heat", "Over both keys", "A blank cell has no plan.", () => page.Pairs(() =>
            {
                AddHeat("Expansion", "added_mw", isMoney: false);
                AddHeat("Net benefit", "net_benefit", isMoney: true);
                AddHeat(Label("profit_gain"), "profit_gain", isMoney: true);
                if (Study.Feeders.IsEmpty)
                    AddHeat("Merchandising surplus", "merchandising_surplus", isMoney: true);
                else
                    AddHeat("Net demand of the feeders", "nominated_mw", isMoney: false);
            }));
        string middle = rows[rows.Count / 2];
        IEnumerable<int> slice = findings.Points.Where(point => findings.Value(point, up) == middle);
        AddCurves(AxisOf(slice, across, MostPoints), $", where {Sweep.Keys[up]} is {middle}");
    }

    private void AddCurves(PointAxis axis, string condition)
    {
        Mark curve = axis.Positions is null ? Mark.Bars : Mark.Line;
        Series Of(string name, Mark mark, params string[] figures)
        {
            double? Sum(int point) => figures.Select(key => findings.Figure(point, key)).Aggregate((a, b) => a + b);
            return new Series(name, Array.ConvertAll(axis.Points, Sum), mark)
            {
                Doubts = Array.ConvertAll(axis.Points, findings.MarkOf),
            };
        }
        Chart InMw(string caption, params Series[] series) =>
            new(caption, axis.Title, axis.Names, "MW", series)
            {
                Positions = axis.Positions,
                PositionSuffix = axis.Suffix,
                Format = Quantity,
            };
        Chart InMoney(string caption, params string[] figures) =>
            InMw(
                caption,
                Array.ConvertAll(figures, key =>
                    Of(key == "investment_cost" ? "Discounted cost" : Label(key), curve, key)
                )
            ) with
            {
                Unit = Study.Currency,
                Format = Money,
            };
        void AddVolumes(string market, string prefix)
        {
            string[] keys = LargestFirst(prefix);
            Series[] all = Array.ConvertAll(keys, key => Of(key[prefix.Length..], curve, key));
            Chart chart = InMw($"{market} clearing volumes, summed over the years", all);
            Series[] drawn =
                all.Length > MostGroups + 1
                    ? [.. all[..MostGroups], Of("other groups", curve, keys[MostGroups..]) with { IsMuted = true }]
                    : all;
            page.Chart(chart with { Series = drawn }, chart.ToTable());
        }

        string heading = axis.Positions is null ? "Point by point" : $"Against {axis.Title}";
        page.Section("curves", heading + condition, axis.Thinning, () => page.Pairs(() =>
            {
                page.Chart(InMw("Expansion", Of("Added capacity", Mark.Bars, "added_mw")));
                page.Chart(InMoney("What it costs and gains", "investment_cost", "net_benefit", "profit_gain"));
                page.Chart(
                    InMoney(
                        "The company's accounts",
                        "transco_profit",
                        "incentive_fee",
                        "merchandising_surplus",
                        "imbalance_cost"
                    )
                );
                page.Chart(InMoney("Welfare", "wholesale_welfare", "overall_welfare"));
                AddVolumes("Wholesale", "wholesale_mw.");
                if (Study.Feeders.IsEmpty)
                    return;
                AddVolumes("Local", "local_mw.");
                Series[] exchange = [Of("Nominated", curve, "nominated_mw"), Of("Actual", curve, "actual_mw")];
                page.Chart(InMw("Net demand of the feeders, on average", exchange));
            }));
    }

    /// <summary>The figures whose keys start so, by their sum over all points.</summary>
    private string[] LargestFirst(string prefix) =>
        [
            .. findings
                .Records.SelectMany(record => record.Figures)
                .Where(figure => figure.Key.StartsWith(prefix, StringComparison.Ordinal))
                .GroupBy(figure => figure.Key)
                .OrderByDescending(figures => figures.Sum(figure => figure.Value))
                .Select(figures => figures.Key),
        ];

    /// <summary>The points that a chart shows, in its order, and one in how many that is.</summary>
    private sealed record PointAxis(string Title, int[] Points, string[] Names, int Stride)
    {
        /// <summary>Null if the points are categories.</summary>
        public double[]? Positions { get; init; }

        public string Suffix { get; init; } = "";

        public string Thinning => Stride > 1 ? $"One point in {Stride} is drawn." : "";
    }
}
