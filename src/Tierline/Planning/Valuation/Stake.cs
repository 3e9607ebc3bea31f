using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>
/// What a planner earns from a market, but for terms that no plan changes: a share of welfare less imbalance, and the
/// other share of congestion rent. With the whole share this is Lemma 2.1.
/// </summary>
internal readonly record struct Stake(bool CountsImbalance, double SurplusShare)
{
    public bool CountsRent => SurplusShare < 1;

    public static Stake Of(IndexedStudy study, PlannerKind planner) =>
        planner == PlannerKind.Central
            ? new Stake(false, 1)
            : OfSociety(study) with
            {
                SurplusShare = study.Source.SurplusShare,
            };

    /// <summary>Wholesale welfare, by which net benefit is measured.</summary>
    public static Stake OfSociety(IndexedStudy study) => new(study.Futures.Any(future => future.Penalty > 0), 1);

    public double In(CaseTotals totals, double rent) =>
        (SurplusShare * (totals.Welfare - (CountsImbalance ? totals.ImbalanceCost : 0))) + ((1 - SurplusShare) * rent);
}
