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

    /// <summary>Its method finished, but did not prove the plan.</summary>
    Unproven,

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

    public bool IsSolved => (Status == PointStatus.Optimal || LacksProof) && Figures.Count > 0;

    public bool LacksProof => Status is PointStatus.TimeLimit or PointStatus.Unproven;

    public bool IsFinished => Status is not (PointStatus.Pending or PointStatus.Failed);

    public static PointRecord Of(string fingerprint, PlanOutcome outcome)
    {
        IReadOnlyList<Investment> plan = outcome.Selected.Plan.Investments;
        MarketHealth health = outcome.Health;
        double?[] common =
        [
            outcome.Selected.Gap,
            outcome.Selected.Plan.MeanOver(row => row.Choice.SizeMw),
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
            outcome.Selected.Status switch
            {
                PlanStatus.Optimal => PointStatus.Optimal,
                PlanStatus.Unproven => PointStatus.Unproven,
                _ => PointStatus.TimeLimit,
            },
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
    public static PointRecord? Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        return File.Exists(path) ? new InputLog().Attempt(() => Json.Read(path, FromJson)) : null;
    }

    public JsonObject ToJson() =>
        new()
        {
            ["status"] = Keywords.Of(Status),
            ["reason"] = Reason,
            ["plan"] = Json.Array(Plan.Select(PlanRow)),
            ["figures"] = Json.Object(Figures.Select(figure => (figure.Key, Json.Number(figure.Value)))),
            ["fingerprint"] = Fingerprint,
        };

    private static PointRecord FromJson(JsonNode json)
    {
        PointStatus status = Keywords.Parse<PointStatus>((string)json.Member("status")!).Value ?? PointStatus.Pending;
        JsonObject figures = json.Member("figures").AsObject();
        return new PointRecord((string)json.Member("fingerprint")!, status, (string)json.Member("reason")!)
        {
            Plan = [.. json.Member("plan").AsArray().Select(InvestmentOf)],
            Figures = new(figures.Select(figure => KeyValuePair.Create(figure.Key, (double?)figure.Value))),
        };
    }

    private static JsonObject PlanRow(Investment built)
    {
        var row = new JsonObject
        {
            ["line"] = built.Kind == AssetKind.Line ? built.Line : null,
            ["year"] = built.Year,
            ["added_mw"] = built.AddedMw,
            ["asset"] = built.Asset,
            ["kind"] = Keywords.Of(built.Kind),
        };
        if (built.Scenario is not null)
            row["scenario"] = built.Scenario;
        return row;
    }

    /// <summary>A row with only <c>line</c> is a line.</summary>
    private static Investment InvestmentOf(JsonNode? row) =>
        new((string)(row?["asset"] ?? row.Member("line"))!, (int)row.Member("year"), (double)row.Member("added_mw"))
        {
            Kind = Keywords.Parse<AssetKind>((string?)row?["kind"] ?? "line").Value
                ?? throw new FormatException("The kind of an asset is not known."),
            Scenario = (string?)row?["scenario"],
        };
}
