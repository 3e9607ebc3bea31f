using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>
/// The contents of <c>result.json</c>. It holds no time and no thread count, so the same run gives the same file.
/// </summary>
internal static class ResultJson
{
    public const string FileName = "result.json";

    public static string Version { get; } = typeof(ResultJson).Assembly.GetName().Version!.ToString(3);

    public static JsonObject Build(LoadedStudy loaded, PlanOutcome outcome)
    {
        Study study = loaded.Study.Source;
        SelectedPlan selected = outcome.Selected;
        var parts = new OutcomeJson(study, outcome);
        return new JsonObject
        {
            ["format"] = 1,
            ["status"] = Keywords.Of(selected.Status),
            ["method"] = selected.Method is { } method ? Keywords.Of(method) : "evaluate",
            ["planner"] = selected.Method is null ? null : Keywords.Of(outcome.Options.Planner),
            ["gap"] = Json.Number(selected.Gap),
            ["plan"] = parts.Plan(selected.Plan.Built),
            ["totals"] = Json.Object(Money(outcome.Totals)),
            ["years"] = parts.Years(),
            ["scenarios"] = parts.Scenarios(),
            ["value_of_perfect_foresight"] = Json.Number(outcome.Scenarios?.ValueOfForesight),
            ["mean_future"] = parts.MeanFuture(),
            ["alternatives"] = parts.Alternatives(),
            ["indicators"] = parts.Indicators(),
            ["outage_screen"] = parts.OutageScreen(),
            ["reduced_study"] = outcome.Reduced is { } reduced ? Reduced(reduced) : null,
            ["warnings"] = Json.Array(outcome.Warnings.Concat(outcome.InputWarnings)),
            ["caveats"] = Json.Array(outcome.Caveats),
            ["curve_tolerance"] = Json.Number(outcome.CurveTolerance),
            ["shed_mwh"] = outcome.Health.ShedMwh,
            ["local_shed_mwh"] = outcome.Health.LocalShedMwh,
            ["physics"] = parts.Physics(),
            ["tierline_version"] = Version,
            ["study"] = loaded.Origin is { } origin ? Origin(origin) : null,
            ["settings"] = SettingsJson.Build(study),
            ["options"] = selected.Method is null ? null : AllOptions(outcome.Options),
        };
    }

    public static IEnumerable<(string Key, JsonNode? Value)> Money(AccountSheet sheet) =>
        AccountSheet.Figures.Select(figure => (figure.Key, Json.Number(figure.Value(sheet))));

    public static JsonObject Origin(StudyOrigin origin) =>
        new()
        {
            ["path"] = origin.Folder,
            ["sha256"] = origin.Sha256,
            ["overrides"] = Json.Array(origin.Overrides.Select(setting => $"{setting.Key}={setting.Value}")),
        };

    public static StudyOrigin ReadOrigin(JsonNode origin, string source) =>
        new(
            (string)origin.Member("path")!,
            (string)origin.Member("sha256")!,
            [
                .. origin
                    .Member("overrides")
                    .AsArray()
                    .Select(text =>
                        ((string?)text)?.Split('=', 2) is [string key, string value]
                            ? new Setting(key, value, source)
                            : throw new FormatException("An override is not KEY=VALUE.")
                    ),
            ]
        );

    /// <summary>
    /// Those that can change a result. The number of alternatives is left out if it is 0, so that a stored sweep, which
    /// is known by this text, still resumes.
    /// </summary>
    public static JsonObject Options(PlanOptions options)
    {
        JsonObject json = AllOptions(options);
        if (options.Alternatives == 0)
            json.Remove("alternatives");
        return json;
    }

    public static PlanOptions ReadOptions(JsonNode options) =>
        new()
        {
            Planner = Keywords.Parse<PlannerKind>((string)options.Member("planner")!).Value
                ?? throw new FormatException("The planner is not known."),
            Method = Keywords.Parse<PlanMethod>((string)options.Member("method")!).Value
                ?? throw new FormatException("The method is not known."),
            Gap = (double)options.Member("gap"),
            TimeLimit = (double?)options["time_limit_seconds"] is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Gamma = (double)options.Member("gamma"),
            Alternatives = (int?)options["alternatives"] ?? 0,
        };

    private static JsonObject Reduced(ReducedStudy reduced) =>
        new()
        {
            ["periods"] = reduced.Periods,
            ["net_benefit"] = Json.Number(reduced.NetBenefit?.Reduced),
            ["net_benefit_error"] = Json.Number(reduced.NetBenefit?.Error),
            ["shed_mwh"] = reduced.ShedMwh.Reduced,
            ["shed_mwh_error"] = reduced.ShedMwh.Error,
            ["local_shed_mwh"] = reduced.LocalShedMwh.Reduced,
            ["local_shed_mwh_error"] = reduced.LocalShedMwh.Error,
        };

    private static JsonObject AllOptions(PlanOptions options) =>
        new()
        {
            ["planner"] = Keywords.Of(options.Planner),
            ["method"] = Keywords.Of(options.Method),
            ["gap"] = options.Gap,
            ["time_limit_seconds"] = options.TimeLimit?.TotalSeconds,
            ["gamma"] = options.Gamma,
            ["alternatives"] = options.Alternatives,
        };
}
