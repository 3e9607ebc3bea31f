using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Years;

/// <summary>
/// The branching that made a leaf, from which <see cref="Branching"/> learns once the leaf is bounded.
/// </summary>
internal sealed record Origin(Fraction Fraction, bool More, double ParentBound);

/// <summary>A box of a stage's states, none of which scores above its bound.</summary>
internal readonly record struct Leaf(StateBox Box, double Bound)
{
    /// <summary>By future of the stage, if it has floors.</summary>
    public Floors?[]? Floors { get; init; }

    public Origin? Origin { get; init; }
}

/// <summary>
/// Where the search of one stage stands: leaves that hold every state of a box that could be part of a better plan,
/// and the best state known. A smaller box or other prices start from it, so no work is done twice. Immutable.
/// </summary>
internal sealed record Frontier(StateBox Box, StagePrices Prices, Leaf[] Leaves, KnownState? Best)
{
    /// <summary>Minus infinity if no state is left.</summary>
    public double Bound { get; } = Leaves.Length == 0 ? double.NegativeInfinity : Leaves.Max(leaf => leaf.Bound);

    public double BestScore { get; } = Best is null ? double.NegativeInfinity : Prices.Score(Best);

    /// <summary>What more search could take off the bound.</summary>
    public double Slack => Bound > BestScore ? Bound - BestScore : 0;

    public static Frontier Start(StateBox box, StagePrices prices) =>
        new(box, prices, [new Leaf(box, double.PositiveInfinity)], null);

    /// <summary>The same bound in one leaf, which saves memory and loses the partition.</summary>
    public Frontier Collapsed() => Leaves.Length <= 1 ? this : new(Box, Prices, [new Leaf(Box, Bound)], Best);

    /// <summary>The leaves within a smaller box, with bounds that hold at other prices.</summary>
    public IEnumerable<Leaf> LeavesFor(StateBox box, StagePrices prices, Decisions decisions)
    {
        bool hasSameWeights = prices.Weights.AsSpan().SequenceEqual(Prices.Weights);
        Outlay[] rises = [.. prices.Charges.Zip(Prices.Charges, (now, before) => now - before)];
        Certificate? savings = Array.Exists(rises, rise => rise != default)
            ? new Certificate(decisions, 0, new double[decisions.Dimensions], rises)
            : null;
        foreach (Leaf leaf in Leaves)
        {
            if (leaf.Box.Intersect(box) is not { } inside)
                continue;
            if (savings is null && hasSameWeights)
                yield return leaf with
                {
                    Box = inside,
                };
            else
                yield return new Leaf(
                    inside,
                    hasSameWeights ? leaf.Bound + savings!.Maximum(inside) : double.PositiveInfinity
                )
                {
                    Floors = leaf.Floors,
                };
        }
    }
}
