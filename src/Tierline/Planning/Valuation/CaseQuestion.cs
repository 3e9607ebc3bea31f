using MemoryPack;
using Tierline.Accounts;
using Tierline.Markets.Wholesale;
using Tierline.Planning.Spread;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>Any <see cref="CaseQuestion{T}"/>, as it travels to the rank that holds the cases.</summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(BandsQuestion))]
[MemoryPackUnion(1, typeof(ValueQuestion))]
[MemoryPackUnion(2, typeof(CutQuestion))]
[MemoryPackUnion(3, typeof(FootprintQuestion))]
[MemoryPackUnion(4, typeof(FaultQuestion))]
internal abstract partial record CaseQuestion
{
    public abstract byte[] PackedAnswersOf(HeldCases cases);
}

/// <summary>Something that each case of a year answers by itself. It is plain data, so that it can be sent.</summary>
internal abstract record CaseQuestion<T> : CaseQuestion
{
    /// <summary>Does what the year's cases share, and gives what answers for a case and its position.</summary>
    public abstract Func<CaseMarket, int, T> PrepareFor(HeldCases cases);

    public override byte[] PackedAnswersOf(HeldCases cases) => PackedArray.Pack(cases.Ask(this));
}

/// <summary>Asks nothing, so that only what precedes every answer is done: the bands are found.</summary>
[MemoryPackable]
internal sealed partial record BandsQuestion : CaseQuestion<bool>
{
    public override Func<CaseMarket, int, bool> PrepareFor(HeldCases cases) => (_, _) => true;
}

/// <summary>The clearing on a plan's grid, shrunk by a factor. Null where there is none.</summary>
[MemoryPackable]
internal sealed partial record ValueQuestion(double[] AddedMw, double NetworkScale) : CaseQuestion<CaseValue?>
{
    public override Func<CaseMarket, int, CaseValue?> PrepareFor(HeldCases cases)
    {
        AssetState state = cases.StateOf(AddedMw) with { NetworkScale = NetworkScale };
        return (market, _) => market.Clear(state);
    }
}

/// <summary>The cut at a state that need be no plan's.</summary>
/// <param name="AddedMw">See <see cref="AssetState"/>.</param>
/// <param name="Built">The same.</param>
/// <param name="Settled">The circuits that are built in every plan that a conditional cut will be applied to.</param>
/// <param name="Floors">By case, if there are any.</param>
[MemoryPackable]
internal sealed partial record CutQuestion(double[] AddedMw, double[] Built, bool[] Settled, double[]? Floors)
    : CaseQuestion<CaseCut>
{
    public override Func<CaseMarket, int, CaseCut> PrepareFor(HeldCases cases)
    {
        AssetState state = cases.RelaxedStateOf(AddedMw, Built, new BitSet(Settled.Length, c => Settled[c]));
        return (market, k) => CaseCut.At(market, state, Floors?[k], cases.Markets.Tolerances.TiedPrice);
    }
}

/// <summary>What the clearing on a plan's grid emits and curtails in a year. Null where there is none.</summary>
[MemoryPackable]
internal sealed partial record FootprintQuestion(double[] AddedMw) : CaseQuestion<Footprint?>
{
    public override Func<CaseMarket, int, Footprint?> PrepareFor(HeldCases cases)
    {
        AssetState state = cases.StateOf(AddedMw);
        return (market, _) => market.Footprint(state);
    }
}

/// <summary>Why one case cannot clear on a plan's grid. The others answer null.</summary>
[MemoryPackable]
internal sealed partial record FaultQuestion(double[] AddedMw, int Case) : CaseQuestion<string?>
{
    public override Func<CaseMarket, int, string?> PrepareFor(HeldCases cases) =>
        (market, k) => k == Case ? market.Explain(cases.StateOf(AddedMw)) : null;
}
