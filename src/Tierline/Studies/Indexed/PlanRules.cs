using static Tierline.Studies.Wording;

namespace Tierline.Studies.Indexed;

/// <summary>
/// The rules that join candidates: projects, exclusive options and the budget. What is built stays, so a plan obeys
/// them if what it has built by each year does.
/// </summary>
internal sealed class PlanRules
{
    /// <summary>A sum of costs may pass the budget by this share, which is rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly IndexedCandidate[] candidates;

    public PlanRules(Study study, IndexedCandidate[] candidates)
    {
        this.candidates = candidates;
        Budget = study.Budget * (1 + Rounding);
        Projects = Labelled(candidate => candidate.Project);

        int FirstOfProject(int c) => Array.Find(Projects, project => project.Contains(c))?[0] ?? c;
        Rivals =
        [
            .. Labelled(candidate => candidate.Exclusive).Select(set => set.DistinctBy(FirstOfProject).ToArray()),
        ];
        Twins = IdenticalCircuits.InOrder(study);
    }

    /// <summary>Sets of candidates that are built together.</summary>
    public int[][] Projects { get; }

    /// <summary>Sets of candidates of which at most one is built. One member stands for each project.</summary>
    public int[][] Rivals { get; }

    /// <summary>The most that the capital may add up to.</summary>
    public double? Budget { get; }

    /// <summary>
    /// Interchangeable candidates. No plan is lost if the first must be built no later than the second, but a plan
    /// that does otherwise is allowed.
    /// </summary>
    public (int First, int Second)[] Twins { get; }

    /// <summary>The rule that is broken once each candidate has gained so much, in words, or null.</summary>
    public string? Broken(double[] addedMw)
    {
        bool IsBuilt(int c) => addedMw[c] > 0;
        string Names(IEnumerable<int> set) => List(set.Select(c => Quote(candidates[c].Name)));

        if (Array.Find(Projects, set => set.Any(IsBuilt) && !set.All(IsBuilt)) is { } project)
            return $"{Names(project)} are one project; expected them in the same year, or not at all.";
        if (Array.Find(Rivals, set => set.Count(IsBuilt) > 1) is { } rivals)
            return $"{Names(rivals.Where(IsBuilt))} are exclusive; expected at most one of them.";
        if (Budget is not { } budget)
            return null;
        double capital = candidates.Select((candidate, c) => candidate.Cost(addedMw[c])).Sum();
        return capital > budget
            ? $"the plan costs {Number(capital)}; expected at most the budget, {Number(budget)}."
            : null;
    }

    private int[][] Labelled(Func<Candidate, string?> label) =>
        [
            .. Enumerable
                .Range(0, candidates.Length)
                .GroupBy(c => label(candidates[c].Source))
                .Where(set => set.Key is not null && set.Count() > 1)
                .Select(set => set.ToArray()),
        ];
}
