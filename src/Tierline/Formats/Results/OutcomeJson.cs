using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Formats.Tables;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Formats.Results;

/// <summary>
/// The lists and objects inside <c>result.json</c>. Their keys are the columns of the matching tables.
/// </summary>
internal sealed class OutcomeJson(Study study, PlanOutcome outcome)
{
    /// <summary>The table has them all.</summary>
    private const int MostOverloads = 10;

    public JsonArray Plan(IEnumerable<PlanRow> rows) => Json.Array(rows.Select(Investment));

    public JsonArray Years() => Json.Array(outcome.Years.Select((sheet, t) => Year(t + 1, sheet)));

    public JsonArray Scenarios() => Json.Array(outcome.ScenarioResults.Select(Scenario));

    public JsonObject? MeanFuture() =>
        outcome.Scenarios?.MeanFuture is { } mean
            ? new JsonObject
            {
                ["plan"] = Plan(ScenarioResult.RowsOf(mean.Plan)),
                ["proven"] = mean.IsProven,
                ["loss"] = Json.Number(mean.Loss),
            }
            : null;

    public JsonArray Alternatives() =>
        Json.Array(
            outcome.Ranking.Select(
                (alternative, index) =>
                    new JsonObject
                    {
                        ["rank"] = index + 1,
                        ["loss"] = Json.Number(alternative.Loss),
                        ["gap"] = Json.Number(alternative.Gap),
                        ["plan"] = Plan(alternative.Plan.Built),
                    }
            )
        );

    public JsonObject Indicators() =>
        Json.Object(
            outcome
                .IndicatorTotals.Where(total => total.Subject.Length == 0)
                .Select(total => (Keywords.Of(total.Kind), (JsonNode?)Indicator(total)))
        );

    public JsonObject? OutageScreen()
    {
        if (outcome.OutageScreen is not { } screen)
            return null;
        IEnumerable<OutageOverload> worst = screen.Overloads.DistinctBy(overload => overload.LimitingLine);
        return new JsonObject
        {
            ["not_screened"] = screen.NotScreened,
            ["overloaded_lines"] = screen.NotScreened is null ? worst.Count() : null,
            ["splitting_lines"] = screen.NotScreened is null ? screen.SplittingLines.Count : null,
            ["insecure_hours"] = Json.Array(screen.InsecureHours),
            ["worst"] = Json.Array(worst.Take(MostOverloads).Select(Overload)),
        };
    }

    public JsonObject Physics() =>
        Json.Object([
            ("largest_mismatch_pu", Json.Number(outcome.Health.LargestMismatch)),
            ("largest_violation_pu", outcome.Health.LargestViolation),
            .. Enum.GetValues<DispatchPhysics>()
                .Select(physics => (Keywords.Of(physics), (JsonNode?)outcome.Health.Dispatches[(int)physics])),
        ]);

    private static JsonObject Indicator(Indicator indicator) =>
        new()
        {
            ["unit"] = indicator.Unit,
            ["with_plan"] = Json.Number(indicator.WithPlan),
            ["with_nothing"] = Json.Number(indicator.WithNothing),
            ["change"] = Json.Number(indicator.Change),
            ["note"] = indicator.Note,
        };

    private JsonObject Investment(PlanRow row)
    {
        IndexedCandidate candidate = row.Candidate;
        (int year, double sizeMw) = row.Choice;
        var json = new JsonObject
        {
            ["line"] = candidate.Source.Kind == AssetKind.Line ? candidate.Name : null,
            ["year"] = year,
            ["added_mw"] = sizeMw,
            ["cost"] = candidate.Cost(sizeMw),
            ["asset"] = candidate.Name,
            ["kind"] = Keywords.Of(candidate.Source.Kind),
            ["yearly_cost"] = candidate.Upkeep,
            ["discounted_cost"] = candidate.PresentCost(year).At(sizeMw),
        };
        return Placed(json, year, row.Scenario);
    }

    private JsonObject Year(int year, AccountSheet sheet)
    {
        JsonNode? meanPrice = Json.Number(outcome.MeanPrices[year - 1]);
        return Dated(Json.Object([("year", year), .. ResultJson.Money(sheet), ("mean_price", meanPrice)]), year);
    }

    private JsonObject Scenario(ScenarioResult result, int future) =>
        Json.Object([
            ("scenario", result.Scenario),
            ("probability", result.Probability),
            .. ResultJson.Money(result.Totals),
            ("benefit", Json.Number(result.Benefit)),
            ("regret", Json.Number(result.Regret)),
            ("own_plan", outcome.Scenarios is { } appraisal ? OwnPlan(appraisal.OwnBest[future]) : null),
        ]);

    private JsonObject OwnPlan(OwnBestPlan best) =>
        new()
        {
            ["plan"] = Plan(ScenarioResult.RowsOf(best.Plan)),
            ["proven"] = best.IsProven,
            ["gap"] = Json.Number(best.Gap),
            ["benefits"] = Json.Object(
                study.Scenarios.Zip(best.Benefits, (s, benefit) => (s.Name, Json.Number(benefit)))
            ),
        };

    private JsonObject Overload(OutageOverload overload)
    {
        var json = new JsonObject
        {
            ["year"] = overload.Year,
            ["period"] = overload.Period,
            ["lost_line"] = overload.LostLine,
            ["limiting_line"] = overload.LimitingLine,
            ["flow_mw"] = overload.FlowMw,
            ["limit_mw"] = overload.LimitMw,
            ["loading"] = Json.Number(overload.Loading),
            ["hours"] = overload.Hours,
        };
        return Placed(json, overload.Year, overload.Scenario);
    }

    private JsonObject Dated(JsonObject json, int year)
    {
        if (study.BaseYear is not null)
            json[ResultTables.CalendarYear] = study.Shown(year);
        return json;
    }

    private JsonObject Placed(JsonObject json, int year, string? scenario)
    {
        Dated(json, year);
        if (!study.Scenarios.IsEmpty)
            json[ResultTables.Scenario] = scenario;
        return json;
    }
}
