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
            List<CloseCall> calls = CloseCalls();
            string all = alternatives.Count == 1 ? "both" : $"all {alternatives.Count + 1}";
            string doubt = plan.Doubt ?? alternatives.Select(DoubtOf).FirstOrDefault(gap => gap is not null) ?? "";
            string plans = doubt.Length == 0 ? $"{all} best plans" : WithDoubt($"{all} plans that were found", doubt);
            IndexedCandidate[] everywhere = [.. best.Except(calls.Select(call => call.Asset))];
            yield return everywhere.Length > 0 ? $"In {plans}: {Names(everywhere)}." : $"No project is in {plans}.";

            string Described(CloseCall call) =>
                $"{(call.IsBuilt ? "without" : "with")} {call.Asset.Name}, "
                + WithDoubt(plan.RoundMoney(call.Other.Loss), DoubtOf(call.Other));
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
        IndexedCandidate[] own = AssetsOf(alternative.Plan);
        if (own.Length == 0)
            return "builds nothing";
        string[] changes =
        [
            best.Except(own).Any() ? $"without {Names(best.Except(own))}" : "",
            own.Except(best).Any() ? $"with {Names(own.Except(best))}" : "",
        ];
        return string.Join("; ", changes.Where(change => change.Length > 0));
    }

    /// <summary>Each asset on which the plans disagree, with the best plan that decides it the other way.</summary>
    private List<CloseCall> CloseCalls()
    {
        IEnumerable<CloseCall> Calls(Alternative other)
        {
            IndexedCandidate[] own = AssetsOf(other.Plan);
            return best.Except(own)
                .Concat(own.Except(best))
                .Select(asset => new CloseCall(asset, best.Contains(asset), other));
        }
        return [.. alternatives.SelectMany(Calls).DistinctBy(call => call.Asset)];
    }

    private TextTable Plans()
    {
        IEnumerable<Strategy> ranked = alternatives.Select(other => other.Plan).Prepend(plan.Outcome.Selected.Plan);
        return TextTable.Of(
            ranked.Index(),
            new("Rank", row => $"{row.Index + 1}") { IsText = true },
            new("Builds", row => Wording.Plan(plan.Source, row.Item.Investments)) { IsText = true }
        );
    }

    private sealed record CloseCall(IndexedCandidate Asset, bool IsBuilt, Alternative Other);
}
