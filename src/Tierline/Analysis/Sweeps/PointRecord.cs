using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps;

/// <summary>How a point of a sweep ended.</summary>
internal enum PointStatus
{
    /// <summary>It has not been run yet.</summary>
    Pending,

    Optimal,

    TimeLimit,

    /// <summary>Its values make the study invalid.</summary>
    Invalid,

    Infeasible,

    /// <summary>
    /// A fault of ours, of the machine or of the cluster. Unlike the others, it is tried again by the next run.
    /// </summary>
    Failed,
}

/// <summary>A point's row of <c>sweep.csv</c>, kept as <c>point.json</c> in its folder.</summary>
internal sealed record PointRecord(string Fingerprint, PointStatus Status, string Reason = "")
{
    public const string FileName = "point.json";

    /// <summary>The figures that every solved point has. The clearing volumes follow them, by group.</summary>
    public static IReadOnlyList<string> CommonFigures { get; } =
    [
        "gap",
        "added_mw",
        .. AccountSheet.Figures.Select(figure => figure.Key),
        "nominated_mw",
        "actual_mw",
        "deviation_mw",
        "shed_mwh",
    ];

    public IReadOnlyList<Investment> Plan { get; init; } = [];

    public OrderedDictionary<string, double?> Figures { get; init; } = [];

    public bool IsSolved => Status is PointStatus.Optimal or PointStatus.TimeLimit && Figures.Count > 0;

    public bool IsFinished => Status is not (PointStatus.Pending or PointStatus.Failed);

    public static PointRecord Of(string fingerprint, PlanOutcome outcome)
    {
        IReadOnlyList<Investment> plan = outcome.Selected.Plan.Investments;
        MarketHealth health = outcome.Health;
        double?[] common =
        [
            outcome.Selected.Gap,
            plan.Sum(investment => investment.AddedMw),
            .. AccountSheet.Figures.Select(figure => figure.Value(outcome.Totals)),
            health.MeanNominationMw,
            health.MeanImportMw,
            health.MeanDeviationMw,
            health.ShedMwh,
        ];
        // As in the paper's tables, a volume is the sum over the years of each year's mean MW.
        IEnumerable<(string, double?)> volumes = outcome
            .Volumes.GroupBy(volume => $"{(volume.IsLocalMarket ? "local" : "wholesale")}_mw.{volume.Group}")
            .Select(group => (group.Key, (double?)group.Sum(volume => volume.AverageMw)));
        return new PointRecord(
            fingerprint,
            outcome.Selected.Status == PlanStatus.Optimal ? PointStatus.Optimal : PointStatus.TimeLimit,
            string.Join(' ', outcome.Caveats.Concat(outcome.Warnings))
        )
        {
            Plan = plan,
            Figures = new(
                CommonFigures
                    .Zip(common)
                    .Concat(volumes)
                    .Select(figure => KeyValuePair.Create(figure.Item1, figure.Item2))
            ),
        };
    }

    /// <summary>Null if there is none, or it cannot be read.</summary>
    public static PointRecord? Read(string folder) =>
        !File.Exists(Path.Combine(folder, FileName))
            ? null
            : new InputLog().Attempt(() =>
                Json.Read(Path.Combine(folder, FileName), json => new PointRecord(
                    (string)json.Member("fingerprint")!,
                    Keywords.Parse<PointStatus>((string)json.Member("status")!).Value ?? PointStatus.Pending,
                    (string)json.Member("reason")!
                )
                {
                    Plan =
                    [
                        .. json.Member("plan")
                            .AsArray()
                            .Select(row => new Investment(
                                (string)row.Member("line")!,
                                (int)row.Member("year"),
                                (double)row.Member("added_mw")
                            )),
                    ],
                    Figures = new(
                        json.Member("figures")
                            .AsObject()
                            .Select(figure => KeyValuePair.Create(figure.Key, (double?)figure.Value))
                    ),
                })
            );

    public JsonObject ToJson() =>
        new()
        {
            ["status"] = Keywords.Of(Status),
            ["reason"] = Reason,
            ["plan"] = Json.Array(
                Plan.Select(row => new JsonObject
                {
                    ["line"] = row.Line,
                    ["year"] = row.Year,
                    ["added_mw"] = row.AddedMw,
                })
            ),
            ["figures"] = Json.Object(Figures.Select(figure => (figure.Key, Json.Number(figure.Value)))),
            ["fingerprint"] = Fingerprint,
        };
}
