using Tierline.Solvers;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>The best plan so far, valued exactly, and the bound on all plans. Every method reports here.</summary>
internal sealed class Incumbent(PlanGoal goal, SearchLog? log = null)
{
    /// <summary>A plan must gain this share of the precision to replace the best one.</summary>
    private const double ShareOfPrecision = 0.1;

    /// <summary>Two valuations of one plan may differ by this many times the precision.</summary>
    public const double Agreement = 10;

    private long step;
    private double gapBase;

    public PlanGoal Goal => goal;

    public ValuedPlan? Best { get; private set; }

    public Strategy? Plan => Best?.Plan;

    public double Value => Best?.Objective ?? double.NegativeInfinity;

    public double Bound { get; private set; } = double.PositiveInfinity;

    /// <summary>
    /// Differences in present value up to this are noise: that of the solvers, and of feeders' curves.
    /// </summary>
    public double Precision { get; private set; } = goal.Gap.Precision(0);

    /// <summary>A bound up to this proves the plan.</summary>
    public double Target => Value + Math.Max(Precision, (goal.Gap.WantedGap * gapBase) - KnownError);

    public bool IsProven => Best is not null && Bound <= Target;

    /// <summary>Whether the objective's own error leaves room for the gap that was asked for.</summary>
    public bool IsMarginAllowed => goal.Gap.Margin <= Math.Max(Precision, goal.Gap.WantedGap * gapBase);

    /// <summary>Whether it is proven that there is no plan at all.</summary>
    public bool IsInfeasible => Best is null && double.IsNegativeInfinity(Bound);

    /// <summary>The precision as a share of what the gap is a share of.</summary>
    public double RelativePrecision => Best is null ? 0 : Precision / gapBase;

    /// <summary>
    /// Whether the precision is too coarse for the gap that was asked for, so that the gap shown includes it.
    /// </summary>
    public bool IsCoarse => RelativePrecision > goal.Gap.ExpectedGap && !IsClearOfRivals;

    /// <summary>Whether every other plan is worse by more than noise, so that the precision does not matter.</summary>
    public bool IsClearOfRivals { get; set; }

    /// <summary>What a better plan might still gain. Infinite until there are both a plan and a bound.</summary>
    public double Room
    {
        get
        {
            double open = Math.Max(0, Bound - Value);
            return KnownError + (IsCoarse ? open + Precision : (open > Precision ? open : 0));
        }
    }

    /// <summary>Null until there are both a plan and a bound.</summary>
    public double? Gap => double.IsFinite(Room) ? Room / gapBase : null;

    private double KnownError => goal.Gap.Margin + (Best?.ByFuture.Max(value => value.CurveError) ?? 0);

    /// <summary>
    /// Values a plan, and keeps it if it is better by more than noise. Returns its objective, or null if it is
    /// infeasible or not admitted.
    /// </summary>
    public double? Offer(Strategy plan)
    {
        if (!goal.Admits(plan) || goal.Value(plan) is not { } valued)
            return null;
        double precision = PrecisionOf(valued);
        RefuseContradiction(valued, precision);
        if (valued.Objective > Value + (ShareOfPrecision * Math.Min(precision, Precision)))
            Take(valued);
        return valued.Objective;
    }

    /// <summary>Takes a plan whatever it is worth, for a method whose answer it is.</summary>
    public void Take(ValuedPlan valued)
    {
        Best = valued;
        Precision = PrecisionOf(valued);
        double cost = goal
            .Space.Probabilities.Select((p, f) => p * goal.Space.PlanOf(valued.Plan, f).PresentCost)
            .Sum();
        gapBase = goal.Gap.Base(cost, valued.ByFuture.Max(value => value.Turnover));
        Record();
    }

    /// <summary>Takes a proven bound on the plans that could still beat the best one.</summary>
    public void Tighten(double bound)
    {
        step++;
        bound = Math.Max(bound, Value);
        if (!(bound < Bound))
            return;
        Bound = bound;
        Record();
    }

    private void RefuseContradiction(ValuedPlan valued, double precision)
    {
        double excess = valued.Objective - Bound;
        if (excess > Math.Max(Agreement * Math.Max(precision, Precision), goal.Gap.WantedGap * gapBase))
            throw new SolverException("A plan is worth more than a bound that had been proven for all plans.");
    }

    private double PrecisionOf(ValuedPlan valued) =>
        goal.Gap.Precision(valued.ByFuture.Max(value => value.Turnover))
        + valued.ByFuture.Max(value => value.CurveError);

    private void Record()
    {
        if (Best is not null)
            log?.Record(step, Best.Plan, Value, Bound, Gap);
    }
}
