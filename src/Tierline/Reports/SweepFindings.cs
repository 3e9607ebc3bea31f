using Tierline.Accounts;
using Tierline.Analysis.Sweeps;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>
/// A sweep's points as people are shown them, on the page and in the terminal. A point whose search stopped before it
/// found anything to build has no plan, and is never taken for one that builds nothing.
/// </summary>
internal sealed record SweepFindings(Study Study, SweepPoints Sweep, IReadOnlyList<PointRecord> Records)
{
    public IEnumerable<int> Points => Enumerable.Range(0, Records.Count);

    /// <summary>It speaks of the proven points, and only counts the others.</summary>
    public string Headline
    {
        get
        {
            string keys = Wording.List(Sweep.Keys, 3);
            int[] proven = [.. Points.Where(point => HasPlan(point) && DoubtOf(point) is null)];
            int[] unproven = [.. Points.Where(point => DoubtOf(point) is not null)];
            string all = Wording.Count(Records.Count, "point");
            if (proven.Length == 0 && unproven.Length == 0)
                return $"None of {all} of {keys} has a plan.";
            if (proven.Length == 0)
                return $"None of {all} of {keys} has a proven plan ({WorstGap(unproven)}).";

            double[] added = Array.ConvertAll(proven, point => Figure(point, "added_mw") ?? 0);
            string adds =
                added.Min() == added.Max()
                    ? $"{(added.Length > 1 ? "always " : "")}adds {Quantity(added[0])} MW"
                    : $"adds from {Quantity(added.Min())} to {Quantity(added.Max())} MW";
            string scope = proven.Length == Records.Count ? all : $"{proven.Length} of {all}";
            string verb = unproven.Length == 1 ? "is" : "are";
            string others =
                unproven.Length > 0 ? $" Another {unproven.Length} {verb} not proven ({WorstGap(unproven)})." : "";
            string asMean = proven.Any(DependsOnScenario) ? ", as a mean over the scenarios" : "";
            return $"Over {scope} of {keys}, the plan {adds}{asMean}.{others}";
        }
    }

    public string Tally =>
        string.Join(
            ", ",
            Records
                .CountBy(record => record.Status)
                .OrderBy(status => status.Key)
                .Select(status => $"{status.Value} {NameOf(status.Key)}")
        ) + ".";

    /// <summary>What a reader must know of the money, in whole sentences.</summary>
    public string Basis
    {
        get
        {
            string[] ofClearing = ["market_order", "security", "emergency_factor", "splitting_outages"];
            string means = Study.Scenarios.IsEmpty ? "" : ", and is a mean over the scenarios";
            string unlike = Sweep.Keys.Intersect(ofClearing).Any()
                ? " Each net benefit is over building nothing under that point's own rules; "
                    + "tierline compare puts such rules on like terms."
                : "";
            return $"Money is discounted over the horizon{means}.{unlike}";
        }
    }

    /// <summary>One line for each kind of trouble, naming the first point that has it.</summary>
    public IEnumerable<string> Notices =>
        Points.Where(point => Records[point].Reason.Length > 0).GroupBy(TroubleOf).Select(Notice);

    public bool HasPlan(int point) =>
        Records[point].IsSolved && (DoubtOf(point) is null || Records[point].Plan.Count > 0);

    /// <summary>Null where the point has no plan.</summary>
    public double? Figure(int point, string key) =>
        HasPlan(point) ? Records[point].Figures.GetValueOrDefault(key) : null;

    /// <summary>The gap of a point whose search ended without a proof, and otherwise null.</summary>
    public string? DoubtOf(int point) => Records[point].LacksProof ? Gap(GapOf(point)) : null;

    /// <summary>What a chart says at a point that is not proven.</summary>
    public string? MarkOf(int point) =>
        DoubtOf(point) is { } doubt
            ? HasPlan(point)
                ? doubt
                : "no plan found"
            : null;

    public bool IsRate(int key) => StudyKeys.ShapeOf(Sweep.Keys[key]) == KeyShape.Rate;

    /// <summary>A key's value at a point, with a rate as a percentage.</summary>
    public string Value(int point, int key)
    {
        string text = Sweep.Points[point].Values[key];
        return IsRate(key) && NumberStyle.Alone.Parse(text) is { Fault: null } rate ? Rate(rate.Value) : text;
    }

    public TextTable Table(int mostAssets)
    {
        bool hasLabels = Sweep.Points.All(point => point.Label.Length > 0);
        IEnumerable<TextColumn<int>> names = hasLabels
            ? [new("Point", point => Sweep.Points[point].Label) { IsText = true }]
            : Sweep.Keys.Select((name, key) => new TextColumn<int>(name, point => Value(point, key)) { IsText = true });
        string Status(int point) => NameOf(Records[point].Status) + (DoubtOf(point) is { } doubt ? $", {doubt}" : "");
        string Plan(int point) =>
            HasPlan(point) ? Sweep.DescribePlan(Study, point, Records[point].Plan, mostAssets) : MarkOf(point) ?? "";
        TextColumn<int> Amount(string heading, string key) =>
            new(WithCurrency(heading, Study.Currency), point => Money(Figure(point, key)));
        return TextTable.Of(
            Points,
            [
                .. names,
                new("Status", Status) { IsText = true },
                new("Plan", Plan) { IsText = true },
                Amount("Discounted cost", "investment_cost"),
                Amount("Net benefit", "net_benefit"),
            ]
        );
    }

    private static string NameOf(PointStatus status) => Keywords.Of(status).Replace('_', ' ');

    private double? GapOf(int point) => Records[point].Figures.GetValueOrDefault("gap");

    private string WorstGap(int[] points)
    {
        double?[] gaps = Array.ConvertAll(points, GapOf);
        if (gaps.Length == 1 || !gaps.Any(IsUseful))
            return Gap(gaps[0]);
        return gaps.All(IsUseful) ? $"gaps up to {Percent(gaps.Max() ?? 0)}" : $"some with {NoUsefulBound}";
    }

    private bool DependsOnScenario(int point) => Records[point].Plan.Any(built => built.Scenario is not null);

    /// <summary>Advice is kept apart, so that it cannot stand in for a later point's warning.</summary>
    private string TroubleOf(int point)
    {
        PointRecord record = Records[point];
        if (!record.IsSolved)
            return NameOf(record.Status);
        return MarketHealth.IsAdvice(record.Reason) ? "with a low penalty" : "with warnings";
    }

    private string Notice(IGrouping<string, int> troubled)
    {
        int first = troubled.First();

        string settings = string.Join(' ', Sweep.Keys.Select((name, key) => $"{name}={Value(first, key)}"));
        return $"{Wording.Count(troubled.Count(), "point")} {troubled.Key}; "
            + $"see the reason column of {SweepFolder.TableName}. "
            + $"The first, {settings}: {Records[first].Reason}";
    }
}
