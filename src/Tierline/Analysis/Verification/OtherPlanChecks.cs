using System.Text.Json.Nodes;
using Tierline.Formats;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks the plans that results name but do not clear: the runners-up, and those for one future alone. The study must
/// allow them at the stated costs.
/// </summary>
internal sealed class OtherPlanChecks(PlanChecks plans, Future[] futures, JsonObject result, Audit audit)
{
    /// <summary>The table gives losses to the cent.</summary>
    private const double LossRounding = 0.01;

    public void Check(StoredTable alternatives)
    {
        foreach (JsonNode? scenario in result["scenarios"]?.AsArray() ?? [])
        {
            string name = (string)scenario.Member("scenario")!;
            if (scenario?["own_plan"] is { } own)
                plans.CheckListed(own.Member("plan").AsArray(), futures, $"the best plan for {Quote(name)}: ");
        }
        if (result["mean_future"] is { } mean)
        {
            plans.CheckListed(mean.Member("plan").AsArray(), futures, "the plan for the mean future: ");
            audit.LeaveUnproven("what planning for the mean future would lose");
        }
        if (result["alternatives"] is JsonArray { Count: > 0 } ranking)
            CheckRanking(ranking, alternatives.Rows().ToLookup(row => row["rank"]));
    }

    private static string AssetsOf(JsonNode? ranked) =>
        string.Join(
            '\n',
            ranked.Member("plan").AsArray().Select(row => $"{row?["asset"]}\t{row?["scenario"]}").Order()
        );

    private void CheckRanking(JsonArray ranking, ILookup<double, StoredRow> rowsByRank)
    {
        audit.LeaveUnproven("what each runner-up loses");
        audit.Equal(Claim.Plan, "the number of plans in alternatives.csv", "", rowsByRank.Count, ranking.Count, 0);
        bool startsWithPlan = JsonNode.DeepEquals(ranking[0].Member("plan"), result.Member("plan"));
        audit.Require(Claim.Plan, startsWithPlan, () => "the alternative of rank 1 is not the plan.");
        audit.Equal(Claim.Plan, "the loss of rank 1", "", (double)ranking[0].Member("loss"), 0, 0);
        bool areDistinct = ranking.DistinctBy(AssetsOf).Count() == ranking.Count;
        audit.Require(Claim.Plan, areDistinct, () => "two alternatives build the same assets.");

        foreach ((int index, JsonNode? ranked) in ranking.Index())
        {
            int rank = index + 1;
            string context = $"the alternative of rank {rank}: ";
            audit.Context = context;
            audit.Equal(Claim.Plan, "its rank", "", (double)ranked.Member("rank"), rank, 0);
            foreach (StoredRow row in rowsByRank[rank])
                audit.Equal(Claim.Plan, "its loss", "", row["loss"], (double)ranked.Member("loss"), LossRounding);
            List<StoredRow> built = [.. rowsByRank[rank].Where(row => row.Text("asset").Length > 0)];
            plans.Check(built, ranked.Member("plan").AsArray(), futures, context);
        }
    }
}
