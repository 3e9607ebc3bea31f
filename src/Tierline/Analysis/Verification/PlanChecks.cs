using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks that the study allows a plan, and that its table and <c>result.json</c> agree on it.
/// </summary>
internal sealed class PlanChecks(Study study, JsonObject result, Audit audit)
{
    /// <summary>The share by which a sum of costs may pass the budget, which is rounding.</summary>
    private const double BudgetRounding = 1e-11;

    private readonly int[] modelledYears = Future.ModelledYearsOf(study);

    /// <summary>
    /// Checks a plan that is both a table's rows and a list in <c>result.json</c>. Returns the futures with what it
    /// builds in each, less any row that is not allowed.
    /// </summary>
    public Future[] Check(List<StoredRow> rows, JsonArray listed, Future[] futures, string context = "")
    {
        audit.Context = context;
        audit.Equal(Claim.Plan, "the number of expansions in result.json", "", listed.Count, rows.Count, 0);
        List<Expansion> plan = [.. rows.Zip(listed, CheckRow).OfType<Expansion>()];
        return Array.ConvertAll(futures, future => future with { Built = CheckRules(future, plan, context) });
    }

    /// <summary>The same for a plan that has no table.</summary>
    public void CheckListed(JsonArray listed, Future[] futures, string context) =>
        Check([.. listed.Select(StoredRow.Of)], listed, futures, context);

    /// <summary>The first release knew only lines, and wrote no <c>asset</c>.</summary>
    private static string AssetOf(StoredRow row) => row.Text(row.Has("asset") ? "asset" : "line");

    private Expansion? CheckRow(StoredRow row, JsonNode? entry)
    {
        string asset = AssetOf(row);
        double addedMw = (double)entry.Member("added_mw");
        if (study.Candidates.FirstOrDefault(offered => offered.Asset == asset) is not { } candidate)
            return Refuse(asset, "it is no candidate");
        if (Objection(candidate, row["year"], addedMw, row.Scenario) is { } objection)
            return Refuse(asset, objection);

        var expansion = new Expansion(candidate, (int)row["year"], addedMw, row.Scenario);
        CheckLabels(row, entry, expansion);
        audit.Equal(Claim.Plan, "in its table, the MW added to", asset, row["added_mw"], addedMw, Audit.Physical);
        CheckCosts(row, entry, expansion);
        return expansion;
    }

    private Expansion? Refuse(string asset, string reason)
    {
        audit.Fail(Claim.Plan, $"the study does not allow the plan's expansion of {Quote(asset)}: {reason}.");
        return null;
    }

    private string? Objection(Candidate candidate, double year, double addedMw, string scenario)
    {
        bool isGiven = (string?)result["method"] == "evaluate";
        if (isGiven ? addedMw <= 0 : !candidate.SizesMw.Contains(addedMw))
            return $"{Number(addedMw)} MW is not one of its sizes";
        if (year < 2 || !modelledYears.Any(modelled => modelled == year))
            return "its year is not a modelled year after the first";
        if (!study.IsPresent(candidate.EarliestYear, candidate.LatestYear, (int)year))
            return "its year is not between its earliest and latest";
        if (scenario.Length == 0)
            return null;
        if (!study.Scenarios.Any(known => known.Name == scenario))
            return $"there is no scenario {Quote(scenario)}";
        bool isKnown = study.ScenariosKnownFrom is { } from && year >= study.YearOf(from);
        return isKnown ? null : "it is built in one scenario before the scenario is known";
    }

    private void CheckLabels(StoredRow row, JsonNode? entry, Expansion expansion)
    {
        Candidate candidate = expansion.Candidate;
        Dictionary<string, string> labels = new()
        {
            ["line"] = candidate.Kind == AssetKind.Line ? candidate.Asset : "",
            ["asset"] = candidate.Asset,
            ["kind"] = Keywords.Of(candidate.Kind),
            ["scenario"] = expansion.Scenario,
            ["year"] = $"{expansion.Year}",
            ["calendar_year"] = $"{study.Shown(expansion.Year)}",
        };
        foreach ((string key, string expected) in labels.Where(label => row.Has(label.Key)))
        {
            bool agree = row.Text(key) == expected && (entry?[key]?.ToString() ?? "") == expected;
            audit.Require(Claim.Plan, agree, () =>
                $"result.json, the plan's table and the study differ on the {key} of {Quote(candidate.Asset)}."
            );
        }
    }

    private void CheckCosts(StoredRow row, JsonNode? entry, Expansion expansion)
    {
        double PresentPayment(int year) => Future.Discount(study, year) * expansion.PaymentIn(study, year);
        Dictionary<string, double> costs = new()
        {
            ["cost"] = expansion.Capital(study),
            ["yearly_cost"] = expansion.Upkeep(study),
            ["discounted_cost"] = Enumerable.Range(1, study.Years).Sum(PresentPayment),
        };
        foreach ((string key, double cost) in costs.Where(cost => row.Has(cost.Key)))
        {
            foreach (StatedSheet stated in new[] { StatedSheet.Of(row), StatedSheet.Of(entry) })
                audit.Same(Claim.Plan, $"the {key} of", expansion.Candidate.Asset, stated[key], Figure.Computed(cost));
        }
    }

    private Dictionary<string, Expansion> CheckRules(Future future, List<Expansion> plan, string context)
    {
        audit.Context = future.Scenario.Length > 0 ? $"{context}scenario {Quote(future.Scenario)}: " : context;
        Dictionary<string, Expansion> built = [];
        foreach (Expansion expansion in plan.Where(row => row.Scenario.Length == 0 || row.Scenario == future.Scenario))
        {
            string asset = expansion.Candidate.Asset;
            audit.Require(Claim.Plan, built.TryAdd(asset, expansion), () => $"{Quote(asset)} is expanded twice.");
        }
        CheckProjects(built);
        CheckExclusives(built.Values.Select(expansion => expansion.Candidate));
        if (study.Budget is { } budget)
        {
            double capital = built.Values.Sum(expansion => expansion.Capital(study));
            const string what = "the plan's cost, against the budget,";
            audit.Within(Claim.Plan, what, "", capital, double.NegativeInfinity, budget, BudgetRounding * budget);
        }
        audit.Context = "";
        return built;
    }

    private void CheckProjects(Dictionary<string, Expansion> built)
    {
        foreach (IGrouping<string?, Candidate> project in study.Candidates.GroupBy(candidate => candidate.Project))
        {
            if (project.Key is not { } label)
                continue;
            int years = project.Select(member => built.GetValueOrDefault(member.Asset)?.Year).Distinct().Count();
            audit.Require(Claim.Plan, years == 1, () =>
                $"the project {Quote(label)} is not built whole and in one year."
            );
        }
    }

    private void CheckExclusives(IEnumerable<Candidate> built)
    {
        foreach (IGrouping<string?, Candidate> rivals in built.GroupBy(candidate => candidate.Exclusive))
        {
            if (rivals.Key is not { } label)
                continue;
            int options =
                rivals.Count(rival => rival.Project is null)
                + rivals.Select(rival => rival.Project).OfType<string>().Distinct().Count();
            audit.Require(Claim.Plan, options == 1, () =>
                $"{options} of the exclusive options {Quote(label)} are built; expected at most one."
            );
        }
    }
}
