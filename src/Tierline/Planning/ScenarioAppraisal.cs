using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>A scenario's own best plan, as if that scenario were certain.</summary>
/// <param name="Plan">The plan.</param>
/// <param name="IsProven">
/// False if time ran out, so that regret in this scenario may be higher than it is said to be.
/// </param>
/// <param name="Gap">As a share of its discounted cost.</param>
/// <param name="Benefits">By scenario, its benefit there. Null where it or building nothing is infeasible.</param>
internal sealed record OwnBestPlan(ExpansionPlan Plan, bool IsProven, double? Gap, double?[] Benefits);

/// <summary>
/// What comes of planning for the mean future alone, and continuing at best once the scenario is known.
/// </summary>
/// <param name="Plan">The best plan for the mean future.</param>
/// <param name="IsProven">Whether it and its continuations are.</param>
/// <param name="Loss">Its objective below the chosen plan's. Null if it is infeasible in some scenario.</param>
internal sealed record MeanFuturePlan(ExpansionPlan Plan, bool IsProven, double? Loss);

/// <summary>How a strategy fares in each scenario, in what the planner maximises. Arrays are by scenario.</summary>
/// <param name="Benefits">Over building nothing. Null where that is infeasible.</param>
/// <param name="Regrets">The benefit of the scenario's own best plan, less the strategy's.</param>
/// <param name="OwnBest">Those plans.</param>
/// <param name="ValueOfForesight">The mean regret: what knowing the scenario from the start would be worth.</param>
internal sealed record ScenarioAppraisal(
    double?[] Benefits,
    double[] Regrets,
    OwnBestPlan[] OwnBest,
    double ValueOfForesight
)
{
    /// <summary>Null if it was not sought, or time ran out.</summary>
    public MeanFuturePlan? MeanFuture { get; init; }

    /// <summary>Searches for the scenarios' own plans, unless the finder has them.</summary>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static ScenarioAppraisal Of(PlanFinder finder, Strategy strategy, MarketValues values)
    {
        IndexedStudy study = values.Study;
        int[] futures = finder.Space.Futures;
        Incumbent[] bests = Array.ConvertAll(futures, future => finder.OwnBest(future, strategy));
        if (Array.Exists(bests, best => best.Best is null))
            throw new OperationCanceledException();

        OwnBestPlan Tried(Incumbent best) =>
            new(
                best.Plan!.Plans[0],
                best.IsProven,
                best.Gap,
                Array.ConvertAll(futures, future => values.Benefit(best.Plan.Plans[0], future))
            );
        double Regret(int future) =>
            Math.Max(
                0,
                bests[future].Value - (values.Of(strategy.Plans[future], future)?.Amount ?? double.NegativeInfinity)
            );

        double[] regrets = Array.ConvertAll(futures, Regret);
        return new ScenarioAppraisal(
            Array.ConvertAll(futures, future => values.Benefit(strategy.Plans[future], future)),
            regrets,
            Array.ConvertAll(bests, Tried),
            regrets.Zip(study.Futures, (regret, future) => future.Probability * regret).Sum()
        );
    }

    /// <summary>Plans for <paramref name="mean"/>, and weighs that plan by the study's own objective.</summary>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public static MeanFuturePlan? OfMeanFuture(PlanFinder finder, PlanGoal goal, Strategy strategy, PlanFinder mean)
    {
        Incumbent best = mean.Find(mean.Goal());
        if (best.Plan?.Plans[0] is not { } plan)
            return null;
        IndexedStudy study = finder.Values.Study;
        var common = Strategy.Common(study, new ExpansionPlan(study, [.. plan.Choices]));
        Incumbent? continued = finder.Space.KnownFrom is null ? null : finder.Continue(common);
        Strategy? followed = continued is null ? common : continued.Plan;
        double? loss = followed is null ? null : goal.Value(strategy)?.Objective - goal.Value(followed)?.Objective;
        return new MeanFuturePlan(
            common.Plans[0],
            best.IsProven && (continued is null || continued.IsProven || continued.IsInfeasible),
            loss
        );
    }
}
