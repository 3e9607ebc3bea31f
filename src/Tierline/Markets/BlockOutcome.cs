using Tierline.Markets.Local;
using Tierline.Markets.Wholesale;
using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>
/// One feeder's nomination, band and local dispatch in one block. Where local markets clear first, the band is the
/// nomination itself.
/// </summary>
internal sealed record FeederOutcome(LocalMarket Market, double NominationMw, SolvedBand Ends, LocalDispatch Dispatch)
{
    /// <summary>
    /// The nomination clamped to the band, free of solver noise, unless the dispatch failed to import that.
    /// </summary>
    public double ActualMw => MeetsBand ? Clamped : Dispatch.ImportMw;

    public bool MeetsBand => Math.Abs(Dispatch.ImportMw - Clamped) <= Tolerances.AcMismatch;

    /// <summary>
    /// How far the AC power flow of the dispatch is from the exchange that is reported, in MW or MVAr. Infinite if it
    /// has no solution.
    /// </summary>
    public double Mismatch =>
        Dispatch.Physical is { } flow
            ? Math.Max(Math.Abs(flow.Mw[0] - ActualMw), Math.Abs(flow.Mvar[0] - Dispatch.ImportMvar))
            : double.PositiveInfinity;

    private double Clamped => Math.Clamp(NominationMw, Ends.Band.LowMw, Ends.Band.HighMw);
}

/// <summary>Both markets of one block under a plan.</summary>
/// <param name="Study">The future in which it cleared.</param>
/// <param name="Block">A block of a modelled year.</param>
/// <param name="Wholesale">Where local markets clear first, its local bidders are as those cleared them.</param>
/// <param name="Feeders">By feeder.</param>
internal sealed record BlockOutcome(
    IndexedStudy Study,
    Block Block,
    WholesaleOutcome Wholesale,
    FeederOutcome[] Feeders
)
{
    /// <summary>The wholesale market with nothing built. Null if it cannot clear.</summary>
    public WholesaleOutcome? WithNothingBuilt { get; init; }

    /// <summary>Whether the results are to hold that market too, if it clears in every block.</summary>
    public bool KeepsNothingBuilt { get; init; }
}
