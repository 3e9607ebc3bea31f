using Tierline.Markets;
using Tierline.Planning.Search;
using Tierline.Planning.SingleLevel;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>Finds a planner's best plans in one study, for one goal after another, by an exact method.</summary>
internal sealed class PlanFinder : IDisposable
{
    /// <summary>Feeders' curves may use up this share of the narrowest gap that could be allowed.</summary>
    private const double ShareForCurves = 0.1;

    private readonly PlanOptions options;
    private readonly Deadline deadline;
    private readonly Searcher searcher;
    private readonly Dictionary<int, Incumbent> ownBests = [];

    public PlanFinder(
        IndexedStudy study,
        StudyMarkets[] futures,
        PlanOptions options,
        Workers workers,
        Deadline deadline
    )
    {
        this.options = options;
        this.deadline = deadline;
        Gap = GapRule.For(study, options.Gap);
        Space = new PlanSpace(study);
        Method = options.Method == PlanMethod.Auto ? PlanMethod.Search : options.Method;
        double feederHours =
            study.Feeders.Sum(feeder => feeder.Source.Count)
            * study.Futures.Max(future => future.Blocks.Sum(future.Weight));
        double curveError = feederHours > 0 ? ShareForCurves * options.Gap * Gap.CheapestCost / feederHours : 0;
        Values = new MarketValues(
            study,
            futures,
            new ValuationRules(Stake.Of(study, options.Planner), curveError, deadline.Token),
            workers
        );
        searcher = new Searcher(Values);
    }

    public MarketValues Values { get; }

    public PlanSpace Space { get; }

    public GapRule Gap { get; }

    public PlanMethod Method { get; }

    private IndexedStudy Study => Values.Study;

    /// <summary>The study's own objective. Regret first needs each scenario's own best plan.</summary>
    /// <exception cref="InvalidInputException">
    /// Risk is to be measured from building nothing, which is infeasible.
    /// </exception>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public PlanGoal Goal() =>
        (Study.HasScenarios ? Study.Source.Objective : PlanObjective.Expected) switch
        {
            PlanObjective.Expected => Expected(Space),
            PlanObjective.Cvar => Expected(Space) with { Objective = Cvar() },
            PlanObjective.Regret => Regret(Space.Probabilities.Select(_ => 1.0)),
            _ => Regret(Space.Probabilities),
        };

    /// <summary>
    /// Searches until the plan is proven or time is up. It starts from building nothing, and these plans.
    /// </summary>
    public Incumbent Find(PlanGoal goal, SearchLog? log = null, params IEnumerable<Strategy> starts) =>
        Find(new Incumbent(goal, log), starts, deadline.Token);

    /// <summary>The best plan for one future, as if it were certain.</summary>
    public Incumbent OwnBest(int future, params IEnumerable<Strategy> starts)
    {
        if (!ownBests.TryGetValue(future, out Incumbent? best))
        {
            Strategy[] own = [.. starts.Select(start => Strategy.Common(Study, start.Plans[future]))];
            best = Find(Expected(new PlanSpace(Study, future)), null, own);
            ownBests[future] = best;
        }
        return best;
    }

    /// <summary>The same common part, continued in each scenario in the way that is best for it.</summary>
    public Incumbent Continue(Strategy commitment) =>
        Find(Expected(Space) with { Commitment = commitment }, null, commitment);

    /// <summary>Whether it is proven that every other plan is worse by more than the noise in both values.</summary>
    public bool IsClearOfRivals(Incumbent best)
    {
        var rival = new Incumbent(best.Goal with { Rejected = best.Plan });
        try
        {
            rival.Offer(Strategy.Nothing(Study));
            searcher.Run(rival, deadline.Token);
        }
        catch (OperationCanceledException) when (deadline.HasPassed)
        {
            return false;
        }
        return rival.Bound + rival.Precision < best.Value - best.Precision;
    }

    public void Dispose() => Values.Dispose();

    private PlanGoal Expected(PlanSpace space) =>
        new(Values, space, ScenarioObjective.Expected(space.Probabilities), Gap);

    private ScenarioObjective Cvar()
    {
        var nothing = ExpansionPlan.Nothing(Study);
        if (Values.Diagnose(nothing, Study.Timeline.PlanYears) is { } fault)
        {
            throw new InvalidInputException(
                "study",
                $"cvar measures each scenario's benefit over building nothing, which is infeasible. "
                    + $"{fault} Choose another objective.",
                column: "objective"
            );
        }
        double[] ofNothing = Array.ConvertAll(Space.Futures, future => Values.Of(nothing, future)!.Value.Amount);
        return ScenarioObjective.Cvar(Space.Probabilities, ofNothing, Study.Source.RiskWeight, Study.Source.TailShare);
    }

    /// <summary>
    /// Whatever the scenarios' own plans may fall short by is an error in the objective, so they are found to half of
    /// the narrowest gap that could be allowed. Under a time limit they share half of it.
    /// </summary>
    private PlanGoal Regret(IEnumerable<double> factors)
    {
        GapRule tight = Gap with { WantedGap = Gap.WantedGap * Space.Probabilities.Min() / 2, IsAbsolute = true };
        TimeSpan? share = options.TimeLimit / (2 * Space.Futures.Length);
        foreach (int future in Space.Futures.Where(future => !ownBests.ContainsKey(future)))
        {
            using var turn = new Deadline(share, deadline.Token);
            var own = new Incumbent(Expected(new PlanSpace(Study, future)) with { Gap = tight });
            ownBests[future] = Find(own, [], turn.Token);
        }
        Incumbent[] bests = Array.ConvertAll(Space.Futures, future => ownBests[future]);
        if (Array.Exists(bests, best => best.IsInfeasible))
            return Expected(Space);
        if (Array.Exists(bests, best => best.Best is null))
            throw new OperationCanceledException();
        var objective = ScenarioObjective.Regret(factors, Array.ConvertAll(bests, best => best.Value));
        double margin = factors
            .Zip(bests, (factor, best) => factor * (best.Bound - best.Value > best.Precision ? best.Room : 0))
            .Max();
        return new PlanGoal(Values, Space, objective, Gap with { Margin = margin });
    }

    private Incumbent Find(Incumbent incumbent, IEnumerable<Strategy> starts, CancellationToken stop)
    {
        try
        {
            incumbent.Offer(Strategy.Nothing(Study));
            foreach (Strategy start in starts)
                incumbent.Offer(start);
            if (Study.HasChoice)
                Prove(incumbent, stop);
            else
                incumbent.Tighten(double.NegativeInfinity);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The incumbent holds the best plan and bound that were reached.
        }
        return incumbent;
    }

    private void Prove(Incumbent incumbent, CancellationToken stop)
    {
        if (incumbent.Best is null)
            incumbent.Offer(Strategy.Common(Study, ExpansionPlan.Everything(Study)));
        if (Method == PlanMethod.Milp)
            new MilpMethod(incumbent, stop).Run();
        else
            searcher.Run(incumbent, stop);
    }
}
