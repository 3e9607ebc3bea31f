using MemoryPack;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>What a store did in one block.</summary>
[MemoryPackable]
internal sealed partial record StoreOutcome
{
    /// <summary>With any expansion, and zero while it is absent.</summary>
    public required double PowerMw { get; init; }

    public required double ChargeMw { get; init; }

    public required double DischargeMw { get; init; }

    /// <summary>The part of its inflow that it took.</summary>
    public required double InflowMw { get; init; }

    /// <summary>At the end of the block.</summary>
    public required double LevelMwh { get; init; }

    /// <summary>What a further MWh in the store is worth, on the scale of the prices.</summary>
    public required double EnergyValue { get; init; }
}

/// <summary>A limit after an outage that the market rests on.</summary>
/// <param name="Pair">The lost and the limiting line.</param>
/// <param name="FlowMw">
/// On the limiting line after the loss; on the lost line before it, if that splits the grid.
/// </param>
/// <param name="LimitMw">The emergency rating, or 0 if the loss splits the grid.</param>
/// <param name="Price">Welfare per hour of a MW of that limit: positive if it holds back forward flow.</param>
internal readonly record struct BindingOutage(OutagePair Pair, double FlowMw, double LimitMw, double Price);

/// <summary>
/// One block of a cleared wholesale market. Local figures are those of one of the feeders in a count.
/// </summary>
[MemoryPackable]
internal sealed partial record WholesaleOutcome
{
    /// <summary>By bidder, local ones included, with what the plan adds to generators.</summary>
    public required Bid[] Bids { get; init; }

    public required double[] ClearedMw { get; init; }

    /// <summary>By bus.</summary>
    public required double[] Prices { get; init; }

    public required double[] AnglesRad { get; init; }

    /// <summary>By line, at its first bus.</summary>
    public required double[] FlowsMw { get; init; }

    /// <summary>In this block: with any expansion and profile, and zero while the line is absent.</summary>
    public required double[] RatingsMw { get; init; }

    /// <summary>The dual of the limits on each flow: positive where they hold back forward flow.</summary>
    public required double[] CongestionPrices { get; init; }

    /// <summary>By feeder.</summary>
    public required double[] NominationsMw { get; init; }

    /// <summary>
    /// By feeder, where local markets clear first, since welfare then counts what they pay for it. Else zero.
    /// </summary>
    public required double[] ReactiveImportsMvar { get; init; }

    /// <summary>By store.</summary>
    public required StoreOutcome[] Stores { get; init; }

    /// <summary>Those with a price, by lost and then limiting line.</summary>
    public required BindingOutage[] BindingOutages { get; init; }

    /// <summary>The lines whose loss was left out because it would split the grid.</summary>
    public required int[] SkippedOutages { get; init; }
}
