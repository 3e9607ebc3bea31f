using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>Clears a plan on a whole year's periods, and on the study's own to see how far those were off.</summary>
/// <param name="reduced">The study with its own periods.</param>
/// <param name="whole">The same study with the others.</param>
/// <param name="start">Gives the run that clears either.</param>
internal sealed class WholeYearCheck(LoadedStudy reduced, LoadedStudy whole, Func<LoadedStudy, PlanningRun> start)
{
    /// <summary>A leap day is less than this share of a year.</summary>
    private const double SameLength = 0.005;

    /// <summary>The outcome on the whole year, whose blocks alone are shown to <paramref name="observe"/>.</summary>
    public PlanOutcome Evaluate(Strategy plan, PlanOptions options, Action<BlockOutcome> observe)
    {
        // A search over a whole year's periods would take hours.
        PlanningRun wholeRun = start(whole) with { SearchesScenarios = false };
        PlanOutcome outcome = wholeRun.Evaluate(plan, options, observe);
        outcome = outcome with { Warnings = [.. outcome.Warnings, .. WarningsOfLength()] };
        try
        {
            Strategy same = GivenPlan.ReadOrThrow(reduced.Study, plan.Investments);
            PlanOutcome estimate = start(reduced).Evaluate(same, options with { Appraise = false }, _ => { });
            return outcome with { Reduced = Compare(estimate, outcome) };
        }
        catch (InfeasibleStudyException infeasible)
        {
            string warning =
                $"On the study's own periods this plan is infeasible, so they cannot be compared. {infeasible.Message}";
            return outcome with { Warnings = [.. outcome.Warnings, warning] };
        }
    }

    private static double HoursOf(LoadedStudy loaded) => loaded.Study.Source.Periods.Sum(period => period.Hours);

    private IEnumerable<string> WarningsOfLength()
    {
        if (Math.Abs(HoursOf(whole) - HoursOf(reduced)) > SameLength * HoursOf(reduced))
        {
            yield return $"These periods add up to {Wording.Number(HoursOf(whole))} hours a year, and "
                + $"the study's own to {Wording.Number(HoursOf(reduced))}, which alone sets their figures apart.";
        }
    }

    private ReducedStudy Compare(PlanOutcome estimate, PlanOutcome outcome) =>
        new(
            reduced.Study.Source.Periods.Length,
            (estimate.Totals.NetBenefit, outcome.Totals.NetBenefit) is ({ } estimated, { } found)
                ? new Estimate(estimated, found)
                : null,
            new Estimate(estimate.Health.ShedMwh, outcome.Health.ShedMwh),
            new Estimate(estimate.Health.LocalShedMwh, outcome.Health.LocalShedMwh)
        );
}
