using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>The best plan and the bound at one step of a search, in the money of <see cref="PlanProgress"/>.</summary>
internal sealed record SearchStep(long Step, double? BestBenefit, double? Bound);

/// <summary>
/// The best plan so far, valued exactly, the bound on all plans, and the gap between them. Every method reports here.
/// </summary>
internal sealed class Incumbent
{
    /// <summary>The solvers' relative accuracy on the money that changes hands in the markets.</summary>
    private const double RelativePrecision = 1e-10;

    private const int MostSteps = 2000;

    private readonly MarketValues values;
    private readonly double wantedGap;
    private readonly IProgress<PlanProgress>? progress;
    private List<SearchStep> steps = [];
    private double? origin;
    private long step;

    public Incumbent(MarketValues values, double wantedGap, IProgress<PlanProgress>? progress)
    {
        (this.values, this.wantedGap, this.progress) = (values, wantedGap, progress);
        IndexedStudy study = values.Study;
        CheapestCost = study
            .Candidates.Where(c => c.FirstYear <= study.Years)
            .Select(c => c.Cost(c.Sizes[0]) * c.PresentShare(study.Years))
            .Where(cost => cost > 0)
            .DefaultIfEmpty(1)
            .Min();
        double turnover = 0;
        foreach (Block block in study.Blocks.Skip(study.PeriodCount))
        {
            foreach (IndexedBidder bidder in study.Bidders)
                turnover +=
                    study.Weight(block) * study.WholesaleBid(bidder, block).MaxMw * values.Tolerances.TypicalPrice;
        }
        Precision = RelativePrecision * Math.Max(turnover, CheapestCost);
    }

    public ExpansionPlan? Plan { get; private set; }

    public double Value { get; private set; } = double.NegativeInfinity;

    public double Bound { get; private set; } = double.PositiveInfinity;

    /// <summary>Differences in present value up to this are solver noise, and count as closed.</summary>
    public double Precision { get; }

    /// <summary>The discounted cost of the cheapest option that costs anything.</summary>
    public double CheapestCost { get; }

    /// <summary>A bound up to this proves the plan.</summary>
    public double Target => Value + Math.Max(Precision, wantedGap * GapBase);

    public bool IsProven => Plan is not null && Bound <= Target;

    /// <summary>Null until there are both a plan and a bound.</summary>
    public double? Gap =>
        Plan is null || !double.IsFinite(Bound) ? null
        : Bound - Value <= Precision ? 0
        : (Bound - Value) / GapBase;

    public IReadOnlyList<SearchStep> Steps => steps;

    private double GapBase => Plan?.PresentCost is > 0 and double cost ? cost : CheapestCost;

    /// <summary>
    /// Values a plan, and keeps it if it is better by more than noise. Returns its value, or null if it is infeasible.
    /// </summary>
    public double? Offer(ExpansionPlan plan)
    {
        double? value = values.Of(plan);
        origin ??= value;
        if (value > Value + (Precision / 10))
        {
            (Plan, Value) = (plan, value.Value);
            Record();
        }
        return value;
    }

    /// <summary>Takes a proven bound on the plans that could still beat the best one.</summary>
    public void Tighten(double bound)
    {
        step++;
        if (!(bound < Bound))
            return;
        Bound = bound;
        if (Plan is not null)
            Record();
    }

    /// <summary>
    /// Takes the plan of a method that approximates the problem, with that method's own margin between plan and bound.
    /// </summary>
    public void Impose(ExpansionPlan plan, double value, double margin)
    {
        (Plan, Value, Bound) = (plan, value, value + margin);
        origin ??= value;
        Record();
    }

    private void Record()
    {
        double? bound = double.IsFinite(Bound) ? Math.Max(Bound, Value) - origin : null;
        if (steps.Count >= MostSteps)
            steps =
            [
                .. steps.Where((kept, index) => index % 2 == 0 || kept.BestBenefit != steps[index - 1].BestBenefit),
            ];
        steps.Add(new SearchStep(step, Value - origin, bound));
        progress?.Report(new PlanProgress(PlanPhase.Search, Plan!.Investments, Value - origin, bound, Gap));
    }
}
