using MemoryPack;
using Tierline.Markets.Wholesale;

namespace Tierline.Planning.Valuation;

/// <summary>
/// For every state whose welfare reaches a floor, a case's welfare less imbalance is at most the plane there less
/// <paramref name="PerFloor"/> x that floor.
/// </summary>
/// <param name="Plane">In the case's money.</param>
/// <param name="PerFloor">Zero or more.</param>
/// <param name="IsFeasibility">Whether the plane must instead be zero or more wherever the market can clear.</param>
[MemoryPackable]
internal sealed partial record CaseCut(SupportingPlane Plane, double PerFloor = 0, bool IsFeasibility = false)
{
    /// <summary>
    /// Slopes are divided by the weight on imbalance. A smaller one would gain little, and ruin their scale.
    /// </summary>
    private const double SmallestWeight = 1e-4;

    private const int MostWeightsTried = 8;

    /// <summary>
    /// The cut on max { welfare - imbalance : welfare ≥ floor } at a state. With the floor's multiplier λ and w = 1 /
    /// (1 + λ), that maximum is at most max { welfare - w x imbalance } / w - λ x floor for any w. The best w is found
    /// by intersecting the tangents of a clearing above the floor and one below it.
    /// </summary>
    public static CaseCut At(CaseMarket market, AssetState state, double? floor, double noise)
    {
        if (market.Optimise(state, 1) is not { } first)
            return new CaseCut(market.Shortfall(state), IsFeasibility: true);
        var best = new CaseCut(first.Plane);
        if (floor is not { } least || first.Totals.Welfare >= least - noise)
            return best;

        CaseTotals below = first.Totals;
        CaseTotals? above = null;
        double weight = SmallestWeight;
        for (int attempt = 0; attempt < MostWeightsTried; attempt++)
        {
            if (market.Optimise(state, weight) is not { } next)
                break;
            var cut = new CaseCut(next.Plane.Over(weight), (1 / weight) - 1);
            if (cut.Height(least) <= best.Height(least) + noise)
                best = cut;
            if (next.Plane.Height <= above?.Welfare - (weight * above?.ImbalanceCost) + noise)
                break;

            if (next.Totals.Welfare >= least - noise)
                above = next.Totals;
            else
                below = next.Totals;
            if (above is not { } upper || upper.ImbalanceCost <= below.ImbalanceCost)
                break;
            double crossing = (upper.Welfare - below.Welfare) / (upper.ImbalanceCost - below.ImbalanceCost);
            weight = Math.Clamp(crossing, SmallestWeight, 1);
        }
        return best;
    }

    private double Height(double floor) => Plane.Height - (PerFloor * floor);
}
