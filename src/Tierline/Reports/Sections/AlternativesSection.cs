using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>The runners-up: which projects are in all of them, and which are close calls.</summary>
internal sealed class AlternativesSection(ReportedPlan plan)
{
    private const int MostNamed = 6;

    private readonly IReadOnlyList<Alternative> alternatives = plan.Outcome.Selected.Alternatives;
    private readonly IndexedCandidate[] best = AssetsOf(plan.Outcome.Selected.Plan);

    /// <summary>A study without scenarios has one, with no name.</summary>
    private readonly string[] everyScenario = [.. plan.Study.Futures.Select(future => future.Scenario?.Name ?? "")];

    /// <summary>Null if there are none.</summary>
    public TextTable? Ranking =>
        alternatives.Count == 0
            ? null
            : TextTable.Of(
                alternatives.Index(),
                new("Rank", row => $"{row.Index + 2}") { IsText = true },
                new("Against the best plan", row => Difference(row.Item)) { IsText = true },
                new(plan.InMoney("Discounted cost"), row => Money(row.Item.Plan.PresentCost)),
                new(plan.InMoney("Loss"), row => WithDoubt(Money(row.Item.Loss), DoubtOf(row.Item)))
            );

    public IEnumerable<string> Findings
    {
        get
        {
            int asked = plan.IsGiven ? 0 : plan.Outcome.Options.Alternatives;
            if (alternatives.Count < asked)
                yield return $"Runners-up found: {alternatives.Count} of the {asked} that were asked for.";
            if (alternatives.Count == 0)
                yield break;
            List<Change> calls = [.. alternatives.SelectMany(ChangesIn).DistinctBy(call => (call.Way, call.Asset))];
            string all = alternatives.Count == 1 ? "both" : $"all {alternatives.Count + 1}";
            string doubt = plan.Doubt ?? alternatives.Select(DoubtOf).FirstOrDefault(gap => gap is not null) ?? "";
            string plans = doubt.Length == 0 ? $"{all} best plans" : WithDoubt($"{all} plans that were found", doubt);
            IndexedCandidate[] everywhere = Array.FindAll(best, asset =>
                alternatives.All(other => AssetsOf(other.Plan).Contains(asset))
            );
            yield return everywhere.Length > 0 ? $"In {plans}: {Names(everywhere)}." : $"No project is in {plans}.";

            string Described(Change call) =>
                $"{call.Way} {call.What}, {WithDoubt(plan.RoundMoney(call.Other.Loss), DoubtOf(call.Other))}";
            string more = calls.Count > MostNamed ? $"; and {calls.Count - MostNamed} more" : "";
            string named = string.Join("; ", calls.Take(MostNamed).Select(Described));
            yield return $"The closest calls, and what deciding them the other way loses: {named}{more}.";
        }
    }

    public void AddTo(HtmlPage page)
    {
        if (Ranking is not { } ranking)
            return;
        const string introduction =
            "The next best plans that each build another set of assets, with their years and sizes chosen afresh. "
            + "The loss is in what the planner maximises, discounted.";
        page.Section("alternatives", "The runners-up", introduction, () =>
        {
            page.List("close-calls", Findings);
            page.Table("ranking", ranking);
            page.Folded("Each plan in full", () => page.Table("alternative-plans", Plans()));
        });
    }

    private static IndexedCandidate[] AssetsOf(Strategy strategy) =>
        [.. strategy.Built.Select(row => row.Candidate).Distinct()];

    private static string Names(IEnumerable<IndexedCandidate> assets) =>
        Wording.List(assets.Select(asset => asset.Name), MostNamed);

    private string? DoubtOf(Alternative alternative) =>
        alternative.Gap <= Math.Max(plan.Outcome.Options.Gap, GapRule.DefaultGap) ? null : Gap(alternative.Gap);

    private string Difference(Alternative alternative)
    {
        if (!alternative.Plan.Built.Any())
            return "builds nothing";
        IEnumerable<string> changes = ChangesIn(alternative)
            .OrderByDescending(change => change.Way, StringComparer.Ordinal)
            .GroupBy(change => change.Way, change => change.What)
            .Select(same => $"{same.Key} {Wording.List(same, MostNamed)}");
        return string.Join("; ", changes);
    }

    /// <summary>The assets that it builds and the best plan does not, or the other way, in some scenario.</summary>
    private IEnumerable<Change> ChangesIn(Alternative other)
    {
        foreach (IndexedCandidate asset in best.Union(AssetsOf(other.Plan)))
        {
            string[] before = ScenariosThatBuild(plan.Outcome.Selected.Plan, asset);
            string[] after = ScenariosThatBuild(other.Plan, asset);
            string Only(string[] scenarios) => $"{asset.Name} if {Joined(scenarios, "or")}";
            if (before.Except(after).ToArray() is [_, ..] dropped)
                yield return new Change("without", asset, after.Length == 0 ? asset.Name : Only(dropped), other);
            if (after.Except(before).ToArray() is [_, ..] added)
                yield return new Change(
                    "with",
                    asset,
                    added.Length == everyScenario.Length ? asset.Name : Only(added),
                    other
                );
        }
    }

    private string[] ScenariosThatBuild(Strategy strategy, IndexedCandidate asset) =>
        Array.FindAll(everyScenario, scenario =>
            strategy.Built.Any(row => row.Candidate == asset && (row.Scenario ?? scenario) == scenario)
        );

    private TextTable Plans()
    {
        IEnumerable<Strategy> ranked = alternatives.Select(other => other.Plan).Prepend(plan.Outcome.Selected.Plan);
        return TextTable.Of(
            ranked.Index(),
            new("Rank", row => $"{row.Index + 1}") { IsText = true },
            new("Builds", row => Wording.Plan(plan.Source, row.Item.Investments)) { IsText = true }
        );
    }

    /// <summary>How a runner-up differs: it is "with" or "without" something.</summary>
    private sealed record Change(string Way, IndexedCandidate Asset, string What, Alternative Other);
}
