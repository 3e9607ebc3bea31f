using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>
/// For every state whose welfare reaches a floor, the block's value is at most the plane there less
/// <paramref name="PerFloor"/> x that floor. If <paramref name="IsFeasibility"/>, the plane must instead be zero or
/// more wherever the market can clear.
/// </summary>
internal sealed record BlockCut(SupportingPlane Plane, double PerFloor, bool IsFeasibility);

/// <summary>
/// One block's value, welfare less imbalance cost per hour, as the planners query it. Not thread-safe.
/// </summary>
internal sealed class BlockMarket(MarketValues shared, Block block, Band[]? bands) : IDisposable
{
    /// <summary>
    /// A cut's slopes are divided by the weight on imbalance. A smaller weight would gain little and ruin the master's
    /// conditioning.
    /// </summary>
    private const double SmallestWeight = 1e-4;

    private const int MostWeightsTried = 8;

    private ShiftFactorMarket? fast = shared.Factors is { } factors
        ? ShiftFactorMarket.TryCreate(shared.Study, factors, block, bands, shared.Tolerances)
        : null;
    private LinearMarket? general;

    private LinearMarket General => general ??= new LinearMarket(shared.Study, block, bands, shared.OpenSlackMw);

    /// <summary>The market's own clearing: best welfare first, then least imbalance. Null if it cannot clear.</summary>
    public BlockOptimum? Clear(GridState state)
    {
        double tiedPrice = shared.Tolerances.TiedPrice;
        return fast?.Solve(
            state.AddedMw,
            bands is null ? 0 : Math.Min(SmallestWeight, tiedPrice / shared.Study.Penalty)
        )
            ?? General.Clear(state, tiedPrice);
    }

    /// <summary>
    /// A cut on max { welfare - imbalance : welfare ≥ floor } at a state. With the floor's multiplier λ and w = 1 / (1
    /// + λ), that maximum is at most max { welfare - w x imbalance } / w - λ x floor for any w, and the best w is found
    /// by intersecting tangents.
    /// </summary>
    public BlockCut Cut(GridState state, double? floor)
    {
        if (Solve(state, 1) is not { } below)
            return new BlockCut(General.Shortfall(state), 0, IsFeasibility: true);
        double noise = shared.Tolerances.TiedPrice;
        BlockCut best = new(below.Plane, 0, IsFeasibility: false);
        if (floor is not { } least || below.Welfare >= least - noise)
            return best;

        double Height(BlockCut cut) => cut.Plane.Height - (cut.PerFloor * least);
        BlockOptimum? above = null;
        double weight = SmallestWeight;
        for (int attempt = 0; attempt < MostWeightsTried && Solve(state, weight) is { } next; attempt++)
        {
            var cut = new BlockCut(Divide(next.Plane, weight), (1 / weight) - 1, IsFeasibility: false);
            best = Height(cut) <= Height(best) + noise ? cut : best;
            if (above is not null && next.Plane.Height <= above.Welfare - (weight * above.ImbalanceCost) + noise)
                break;
            (above, below) = next.Welfare >= least - noise ? (next, below) : (above, next);
            if (above is null || above.ImbalanceCost <= below.ImbalanceCost)
                break;
            weight = Math.Clamp(
                (above.Welfare - below.Welfare) / (above.ImbalanceCost - below.ImbalanceCost),
                SmallestWeight,
                1
            );
        }
        return best;
    }

    public void Dispose()
    {
        general?.Dispose();
        (fast, general) = (null, null);
    }

    private static SupportingPlane Divide(SupportingPlane plane, double by) =>
        new(
            plane.Height / by,
            Array.ConvertAll(plane.PerAddedMw, slope => slope / by),
            Array.ConvertAll(plane.PerBuilt, slope => slope / by)
        );

    private BlockOptimum? Solve(GridState state, double weight) =>
        fast?.Solve(state.AddedMw, weight) ?? General.Solve(state, weight);
}
