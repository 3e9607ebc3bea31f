using Tierline.Markets;
using Tierline.Planning.SingleLevel;
using Tierline.Planning.Valuation;
using Tierline.Solvers;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Planning;

/// <summary>Level 1: finds a planner's best plan and its runners-up, and says how far they are proven.</summary>
internal sealed class PlanSelection(
    PlanFinder finder,
    PlanOptions options,
    Deadline deadline,
    IProgress<PlanProgress>? progress
)
{
    /// <summary>
    /// With a coarser precision than this share of the plan's cost, and than was asked for, nothing is proven.
    /// </summary>
    private const double CoarsestProof = 0.01;

    private readonly IndexedStudy study = finder.Values.Study;
    private readonly SearchLog log = new(progress);
    private readonly List<string> caveats = [];

    /// <summary>Plans that the search starts from.</summary>
    public IReadOnlyList<Strategy> Starts { get; init; } = [];

    /// <exception cref="InfeasibleStudyException">No plan is feasible.</exception>
    /// <exception cref="OperationCanceledException">It was stopped before any feasible plan was found.</exception>
    public SelectedPlan Select()
    {
        if (finder.Values.Diagnose(ExpansionPlan.Nothing(study), [1]) is { } baseYearFault)
            throw new InfeasibleStudyException(
                $"{baseYearFault} Nothing can be built in year {study.Source.Shown(1)}."
            );
        PlanGoal goal = finder.Goal();
        Incumbent incumbent =
            options.Method == PlanMethod.Misocp ? ByMisocp(goal) : Found(finder.Find(goal, log, Starts));
        bool isContinued = ContinueAtBest(incumbent);
        List<Incumbent> runnersUp = FindAlternatives(incumbent);

        ValuedPlan best = incumbent.Best!;
        if (study.HasChoice && incumbent.IsCoarse && incumbent.IsProven && !study.IsLocalFirst)
            incumbent.IsClearOfRivals = finder.IsClearOfRivals(incumbent);
        if (study.HasChoice && incumbent.IsCoarse && incumbent.Gap is not null)
        {
            caveats.Add(
                $"Values are known only to within {Number(incumbent.Precision)}, which is coarser than the gap "
                    + "that was asked for. The gap shown includes it."
            );
        }
        return new SelectedPlan(best.Plan)
        {
            Status = isContinued ? StatusOf(incumbent) : deadline.Reason,
            Method = finder.Method,
            Gap = study.HasChoice ? incumbent.Gap : 0,
            Stake = finder.Values.Stake,
            Values = best.ByFuture,
            Precision = incumbent.Precision,
            Steps = log.Steps,
            Alternatives =
            [
                .. runnersUp
                    .Where(other => !(goal with { Excluded = [best.Plan] }).IsExcluded(other.Plan!))
                    .OrderByDescending(other => other.Value)
                    .Select(other => new Alternative(
                        other.Plan!,
                        Math.Max(0, best.Objective - other.Value),
                        other.Gap
                    )),
            ],
            Caveats = caveats,
        };
    }

    private Incumbent Found(Incumbent incumbent)
    {
        if (incumbent.IsInfeasible)
            throw new InfeasibleStudyException(WhyInfeasible());
        return incumbent.Best is null
            ? throw new OperationCanceledException("The search was stopped before it found any feasible plan.")
            : incumbent;
    }

    private string WhyInfeasible()
    {
        MarketValues values = finder.Values;
        int[] years = study.Timeline.PlanYears;
        return values.Diagnose(ExpansionPlan.Everything(study), years) is { } fault
            ? $"{fault} No plan is feasible; these figures are with every candidate built at its largest."
            : $"{values.Diagnose(ExpansionPlan.Nothing(study), years)} No plan that the budget "
                + "and the other rules allow is feasible; these figures are with nothing built.";
    }

    private PlanStatus StatusOf(Incumbent incumbent)
    {
        if (incumbent.IsProven && incumbent.IsMarginAllowed)
            return study.HasChoice && incumbent.IsCoarse && incumbent.RelativePrecision > CoarsestProof
                ? PlanStatus.Unproven
                : PlanStatus.Optimal;
        if (deadline.HasPassed || (incumbent.IsProven && options.TimeLimit is not null))
            return deadline.Reason;
        return incumbent.IsProven || options.Method == PlanMethod.Misocp
            ? PlanStatus.Unproven
            : throw new SolverException($"The {finder.Method} method ended without proving its plan.");
    }

    /// <summary>The MISOCP's plan, under the bound that the exact search finds first.</summary>
    private Incumbent ByMisocp(PlanGoal goal)
    {
        Incumbent exact = Found(finder.Find(goal));
        var incumbent = new Incumbent(goal, log);
        // SCIP's plan must be valued even once time is up.
        using var lastValues = new MarketValues(
            study,
            goal.Values.Futures,
            new ValuationRules(goal.Values.Stake, 0, default),
            goal.Values.Workers
        );
        PlanGoal unhurried = goal with { Values = lastValues };
        incumbent.Take(unhurried.Value(Strategy.Nothing(study)) ?? exact.Best!);
        try
        {
            if (study.HasChoice)
                caveats.AddRange(MisocpMethod.Run(incumbent, options, unhurried.Value, deadline.Token));
        }
        catch (OperationCanceledException) when (deadline.HasPassed)
        {
            caveats.Add("SCIP found no plan before it was stopped, so this is only the plan that it started from.");
        }
        incumbent.Tighten(exact.Bound);
        if (exact.Value > incumbent.Target)
            caveats.Add(
                $"This plan is not the best: --method search finds one that is worth "
                    + $"{Number(exact.Value - incumbent.Value)} more."
            );
        return incumbent;
    }

    /// <summary>
    /// Risk and regret look only at some scenarios, so the others must still be given their best continuation. False if
    /// time ran out before that was proven.
    /// </summary>
    private bool ContinueAtBest(Incumbent incumbent)
    {
        if (incumbent.Goal.Objective.IsLinear || finder.Space.KnownFrom is null || deadline.HasPassed)
            return true;
        Incumbent continued = finder.Continue(incumbent.Plan!);
        if (continued.Best is { } best)
        {
            double objective = incumbent.Goal.Objective.Of(Array.ConvertAll(best.ByFuture, value => value.Amount));
            if (objective >= incumbent.Value - incumbent.Precision)
                incumbent.Take(best with { Objective = objective });
        }
        return continued.IsProven;
    }

    /// <summary>The best plan and each next one. One that beats the best within its gap takes its place.</summary>
    private List<Incumbent> FindAlternatives(Incumbent incumbent)
    {
        if (options.Alternatives == 0)
            return [];
        var first = new Incumbent(incumbent.Goal);
        first.Take(incumbent.Best!);
        first.Tighten(incumbent.Bound);
        List<Incumbent> found = [first];
        while (found.Count <= options.Alternatives)
        {
            PlanGoal goal = incumbent.Goal with { Excluded = [.. found.Select(other => other.Plan!)] };
            Incumbent next = deadline.HasPassed ? new Incumbent(goal) : finder.Find(goal);
            if (!next.IsProven && !next.IsInfeasible)
                caveats.Add($"Time ran out after {Count(found.Count - 1, "alternative")} of {options.Alternatives}.");
            if (!next.IsProven)
                break;
            found.Add(next);
            if (next.Value > incumbent.Value + incumbent.Precision)
                incumbent.Take(next.Best!);
        }
        return found;
    }
}
