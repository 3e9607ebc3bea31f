using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>One column of a comparison: its folder's name, its title, and its outcome or why it has none.</summary>
internal sealed record ComparedPlan(string Key, string Title, PlanOutcome? Outcome, string? Infeasibility = null);

/// <summary>
/// The company's plan, the central planner's and building nothing, each cleared and accounted in the same way.
/// </summary>
internal sealed record Comparison(LoadedStudy Loaded, ComparedPlan Company, ComparedPlan Central, ComparedPlan Nothing)
{
    public const string JsonName = "compare.json",
        TableName = "compare.csv";

    public IReadOnlyList<ComparedPlan> Plans => [Company, Central, Nothing];

    /// <summary>
    /// The discounted wholesale welfare that the central planner gives up by not looking at the local markets.
    /// </summary>
    public double CostOfIgnoringLocalMarkets =>
        Company.Outcome!.Totals.WholesaleWelfare - Central.Outcome!.Totals.WholesaleWelfare;

    public PlanStatus Status => Plans.Max(plan => plan.Outcome?.Selected.Status ?? PlanStatus.Optimal);

    public static StagedFolder Stage(string path) =>
        StagedFolder.ForResults(
            path,
            entry => Path.GetFileName(entry) == JsonName,
            name => name is JsonName or TableName or ResultWriter.ReportName or "transco" or "central" or "nothing"
        );

    /// <summary>Writes a result folder for each plan, and the comparison beside them.</summary>
    public static Comparison Run(
        PlanningRun run,
        LoadedStudy loaded,
        PlanOptions options,
        string folder,
        TableFormat tables
    )
    {
        ComparedPlan Settle(string key, string title, Func<Action<BlockOutcome>, PlanOutcome> settle)
        {
            using var writer = new ResultWriter(Path.Combine(folder, key), loaded, tables);
            PlanOutcome outcome = settle(writer.Add);
            writer.Complete(outcome);
            return new ComparedPlan(key, title, outcome);
        }
        ComparedPlan company = Settle("transco", "Company", observe =>
            run.Plan(options with { Planner = PlannerKind.Transco }, observe)
        );
        ComparedPlan central = Settle("central", "Central planner", observe =>
            run.Plan(options with { Planner = PlannerKind.Central }, observe)
        );
        ComparedPlan nothing;
        try
        {
            nothing = Settle("nothing", "Nothing built", observe =>
                run.Evaluate(Strategy.Nothing(loaded.Study), options with { Appraise = false }, observe)
            );
        }
        catch (InfeasibleStudyException infeasible)
        {
            Directory.Delete(Path.Combine(folder, "nothing"), recursive: true);
            nothing = new ComparedPlan("nothing", "Nothing built", null, infeasible.Message);
        }

        var comparison = new Comparison(loaded, company, central, nothing);
        File.WriteAllText(Path.Combine(folder, JsonName), Json.Text(comparison.ToJson()));
        Datum.WriteTable(
            Path.Combine(folder, TableName),
            ["plan", "status", "gap", "added_mw", .. AccountSheet.Figures.Select(figure => figure.Key)],
            comparison.Plans.Select(plan =>
                (Datum[])
                    [
                        plan.Key,
                        StatusOf(plan),
                        plan.Outcome?.Selected.Gap,
                        plan.Outcome?.Selected.Plan.Investments.Sum(investment => investment.AddedMw),
                        .. AccountSheet.Figures.Select(figure =>
                            (Datum)(plan.Outcome is { } outcome ? figure.Value(outcome.Totals) : null)
                        ),
                    ]
            )
        );
        return comparison;
    }

    public JsonObject ToJson() =>
        Json.Object([
            ("format", 1),
            ("status", Keywords.Of(Status)),
            ("cost_of_ignoring_local_markets", CostOfIgnoringLocalMarkets),
            .. Plans.Select(plan =>
                (
                    plan.Key,
                    (JsonNode?)(
                        plan.Outcome is { } outcome
                            ? ResultJson.Build(Loaded, outcome)
                            : new JsonObject { ["status"] = StatusOf(plan), ["reason"] = plan.Infeasibility }
                    )
                )
            ),
        ]);

    private static string StatusOf(ComparedPlan plan) =>
        plan.Outcome is { } outcome ? Keywords.Of(outcome.Selected.Status) : "infeasible";
}
