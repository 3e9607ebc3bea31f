using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>The best plan and the bound at one step of a search, in the money of <see cref="PlanProgress"/>.</summary>
internal sealed record SearchStep(long Step, double? BestBenefit, double? Bound);

/// <summary>The history of a search, thinned as it grows, which is also told to whoever watches.</summary>
internal sealed class SearchLog(IProgress<PlanProgress>? progress)
{
    private const int MostSteps = 2000;

    private List<SearchStep> steps = [];

    /// <summary>The objective of the first feasible plan, which builds nothing unless that is infeasible.</summary>
    private double? origin;

    public IReadOnlyList<SearchStep> Steps => steps;

    public void Record(long step, Strategy plan, double value, double bound, double? gap)
    {
        origin ??= value;
        double? benefit = value - origin;
        double? mostBenefit = double.IsFinite(bound) ? bound - origin : null;
        if (steps.Count >= MostSteps)
            steps =
            [
                .. steps.Where((kept, index) => index % 2 == 0 || kept.BestBenefit != steps[index - 1].BestBenefit),
            ];
        steps.Add(new SearchStep(step, benefit, mostBenefit));
        progress?.Report(new PlanProgress(PlanPhase.Search, plan.Investments, benefit, mostBenefit, gap));
    }
}
