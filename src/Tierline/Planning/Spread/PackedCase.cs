using MemoryPack;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Spread;

/// <summary>A <see cref="CaseOutcome"/> on its way between ranks, without the study that both have.</summary>
[MemoryPackable]
internal sealed partial record PackedCase(ClearedCase Cleared, PackedBlock[] Blocks, double CurveTolerance)
{
    public static PackedCase Of(CaseOutcome outcome) =>
        new(outcome.Cleared, Array.ConvertAll(outcome.Blocks, PackedBlock.Of), outcome.CurveTolerance);

    public CaseOutcome Unpack(IndexedStudy study, OperatingCase operatingCase)
    {
        BlockOutcome Unpacked(Block block, int position) =>
            Blocks[position].Unpack(study, block, Cleared.Blocks[position]);
        return new CaseOutcome(operatingCase, Cleared, [.. operatingCase.Blocks.Select(Unpacked)], CurveTolerance);
    }
}

/// <summary>A <see cref="BlockOutcome"/> without its wholesale market.</summary>
/// <param name="HasNothingBuilt">Whether that market is also the one with nothing built.</param>
/// <param name="WithNothingBuilt">If not, that one.</param>
/// <param name="Feeders">By feeder.</param>
[MemoryPackable]
internal sealed partial record PackedBlock(
    bool HasNothingBuilt,
    WholesaleOutcome? WithNothingBuilt,
    PackedFeeder[] Feeders
)
{
    public static PackedBlock Of(BlockOutcome block)
    {
        bool hasNothingBuilt = ReferenceEquals(block.WithNothingBuilt, block.Wholesale);
        PackedFeeder[] feeders = Array.ConvertAll(block.Feeders, PackedFeeder.Of);
        return new PackedBlock(hasNothingBuilt, hasNothingBuilt ? null : block.WithNothingBuilt, feeders);
    }

    public BlockOutcome Unpack(IndexedStudy study, Block block, WholesaleOutcome wholesale)
    {
        FeederOutcome[] feeders = [.. Feeders.Select((feeder, f) => feeder.Unpack(new LocalMarket(study, f, block)))];
        return new BlockOutcome(study, block, wholesale, feeders)
        {
            WithNothingBuilt = HasNothingBuilt ? wholesale : WithNothingBuilt,
        };
    }
}

/// <summary>A <see cref="FeederOutcome"/> without its market.</summary>
[MemoryPackable]
internal sealed partial record PackedFeeder(
    double NominationMw,
    SolvedBand Ends,
    double[] ClearedMw,
    double[] ClearedMvar,
    double[] Prices,
    double[] ReactivePrices,
    PackedFlows Relaxed,
    PackedFlows? Physical,
    LimitBreach Breach,
    double Welfare,
    bool MeetsExportLimits,
    DispatchPhysics Physics
)
{
    public static PackedFeeder Of(FeederOutcome feeder)
    {
        LocalDispatch dispatch = feeder.Dispatch;
        return new PackedFeeder(
            feeder.NominationMw,
            feeder.Ends,
            dispatch.ClearedMw,
            dispatch.ClearedMvar,
            dispatch.Prices,
            dispatch.ReactivePrices,
            PackedFlows.Of(dispatch.Relaxed),
            dispatch.Physical is { } physical ? PackedFlows.Of(physical) : null,
            dispatch.Breach,
            dispatch.Welfare,
            dispatch.MeetsExportLimits,
            dispatch.Physics
        );
    }

    public FeederOutcome Unpack(LocalMarket market)
    {
        var dispatch = new LocalDispatch
        {
            ClearedMw = ClearedMw,
            ClearedMvar = ClearedMvar,
            Prices = Prices,
            ReactivePrices = ReactivePrices,
            Relaxed = Relaxed.Unpack(market.Feeder),
            Physical = Physical?.Unpack(market.Feeder),
            Breach = Breach,
            Welfare = Welfare,
            MeetsExportLimits = MeetsExportLimits,
            Physics = Physics,
        };
        return new FeederOutcome(market, NominationMw, Ends, dispatch);
    }
}

/// <summary>A <see cref="FeederState"/> without its feeder.</summary>
[MemoryPackable]
internal sealed partial record PackedFlows(double[] Mw, double[] Mvar, double[] CurrentSquared, double[] VoltageSquared)
{
    public static PackedFlows Of(FeederState state) =>
        new(state.Mw, state.Mvar, state.CurrentSquared, state.VoltageSquared);

    public FeederState Unpack(IndexedFeeder feeder)
    {
        var state = new FeederState(feeder);
        Mw.CopyTo(state.Mw, 0);
        Mvar.CopyTo(state.Mvar, 0);
        CurrentSquared.CopyTo(state.CurrentSquared, 0);
        VoltageSquared.CopyTo(state.VoltageSquared, 0);
        return state;
    }
}
