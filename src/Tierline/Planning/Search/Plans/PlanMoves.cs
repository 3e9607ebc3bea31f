using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Plans;

/// <summary>Small changes to a strategy that keep projects together and rivals apart.</summary>
internal sealed class PlanMoves(PlanSpace space)
{
    private readonly PlanRules rules = space.Study.Rules;

    /// <summary>
    /// The strategy nearest to a mixture, built up one candidate at a time while the goal's rules allow.
    /// </summary>
    public Strategy Round(Mixture mixture)
    {
        double SizeAt(Stage stage, int c)
        {
            IEnumerable<Stage> onward = space.Stages.Where(later =>
                later.Year >= stage.Year && stage.Futures.Contains(later.Futures[0])
            );
            return space.CanBuild(c, stage) && mixture.Built(stage, c) >= 0.5 ? mixture.UsualMw(onward, c) : 0;
        }

        Strategy wanted = space.StrategyOf(SizeAt);
        if (ObeysRules(wanted))
            return wanted;
        Strategy kept = Strategy.Nothing(space.Study);
        foreach (
            int c in Enumerable
                .Range(0, space.Candidates.Length)
                .OrderByDescending(c => space.Stages.Sum(stage => mixture.Built(stage, c)))
        )
        {
            Choice choice = space.PlanOf(wanted, 0).Choices[c];
            if (choice.IsBuilt && Change(kept, c, choice, null, dropsRivals: false) is { } more && ObeysRules(more))
                kept = more;
        }
        return kept;
    }

    /// <summary>
    /// The strategy without a candidate, and with it in any year at its own size or the next up or down.
    /// </summary>
    public IEnumerable<Strategy> Neighbours(Strategy strategy, int c)
    {
        IndexedCandidate candidate = space.Candidates[c];
        Choice first = space.PlanOf(strategy, 0).Choices[c];
        bool isContingent = space.KnownFrom is { } known && (!first.IsBuilt || first.Year >= known);
        IEnumerable<int?> branches = isContingent
            ? [null, .. space.Futures.Select((_, future) => (int?)future)]
            : [null];
        foreach (int? future in branches)
        {
            int size = Array.IndexOf(candidate.Sizes, space.PlanOf(strategy, future ?? 0).Choices[c].SizeMw);
            IEnumerable<double> sizes = size < 0 ? [candidate.Sizes[0]] : candidate.Sizes.Take(size + 2).Skip(size - 1);
            IEnumerable<int> years = candidate.BuildYears.Where(year => future is null || year >= space.KnownFrom);
            foreach (
                Choice choice in sizes.SelectMany(mw => years.Select(year => new Choice(year, mw))).Prepend(default)
            )
            {
                if (
                    Change(strategy, c, choice, future, dropsRivals: true) is { } changed
                    && KeepsTwinsInOrder(changed, c)
                )
                    yield return changed;
            }
        }
    }

    private static bool ObeysRules(Strategy strategy) => strategy.Plans.All(plan => plan.BrokenRule is null);

    private bool KeepsTwinsInOrder(Strategy strategy, int c)
    {
        static int Year(Choice choice) => choice.IsBuilt ? choice.Year : int.MaxValue;
        return rules
            .Twins.Where(twins => twins.First == c || twins.Second == c)
            .All(twins =>
                strategy.Plans.All(plan => Year(plan.Choices[twins.First]) <= Year(plan.Choices[twins.Second]))
            );
    }

    private int[] ProjectOf(int c) => Array.Find(rules.Projects, project => project.Contains(c)) ?? [c];

    /// <summary>
    /// In one future, or in all. Null if the candidate's project cannot follow, or a common rival is in the way.
    /// </summary>
    private Strategy? Change(Strategy strategy, int c, Choice choice, int? future, bool dropsRivals)
    {
        int[] project = ProjectOf(c);
        if (choice.IsBuilt && project.Any(member => !space.Candidates[member].BuildYears.Contains(choice.Year)))
            return null;
        int[] rivals =
            choice.IsBuilt && dropsRivals
                ?
                [
                    .. rules
                        .Rivals.Where(set => set.Intersect(project).Any())
                        .SelectMany(set => set)
                        .SelectMany(ProjectOf)
                        .Except(project),
                ]
                : [];
        if (
            future is { } own
            && rivals.Any(rival =>
                space.PlanOf(strategy, own).Choices[rival] is { IsBuilt: true } built && built.Year < space.KnownFrom
            )
        )
            return null;

        ExpansionPlan Changed(ExpansionPlan plan)
        {
            Choice[] choices = [.. plan.Choices];
            foreach (int rival in rivals)
                choices[rival] = default;
            foreach (int member in project)
                choices[member] = choice.IsBuilt
                    ? choice with
                    {
                        SizeMw = Math.Max(choices[member].SizeMw, space.Candidates[member].Sizes[0]),
                    }
                    : default;
            choices[c] = choice;
            return new ExpansionPlan(space.Study, choices);
        }
        return space.StrategyOf([
            .. space.Futures.Select(
                (_, f) => future is null || future == f ? Changed(space.PlanOf(strategy, f)) : space.PlanOf(strategy, f)
            ),
        ]);
    }
}
