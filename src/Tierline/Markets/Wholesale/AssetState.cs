using MemoryPack;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>How far each candidate is expanded in one year, as a market is asked about it.</summary>
/// <param name="AddedMw">By candidate. In a relaxation it need not be one of its sizes.</param>
/// <param name="Built">
/// By candidate, from 0 to 1: how far a new circuit obeys the voltage law. At 0 it carries its MW as a DC link would,
/// so a lower figure never lowers welfare.
/// </param>
internal sealed record AssetState(double[] AddedMw, double[] Built)
{
    /// <summary>The limits after outages. Null if the study has none.</summary>
    public OutageFactors? Outages { get; init; }

    /// <summary>
    /// See <see cref="OpenCircuitBounds"/>. Null for the grid of a plan, where no slopes are wanted. Where it is
    /// infinite, <see cref="Built"/> must be 0 or 1.
    /// </summary>
    public double[]? OpenSlackMw { get; init; }

    /// <summary>By candidate, what a link pays for each MW that it carries. Only the fast form takes tolls.</summary>
    public double[]? Tolls { get; init; }

    /// <summary>Multiplies every rating, flow limit and phase shift.</summary>
    public double NetworkScale { get; init; } = 1;

    /// <summary>The grid of a plan in a year.</summary>
    public static AssetState Of(IndexedStudy study, Grids grids, int year, double[] addedMw) =>
        new(addedMw, Array.ConvertAll(addedMw, mw => mw > 0 ? 1.0 : 0))
        {
            Outages = study.IsSecure ? grids.OutagesOf(year, new BitSet(addedMw.Length, c => addedMw[c] > 0)) : null,
        };
}

/// <summary>
/// A plane that lies above a concave function of the asset state, given by its height at one state and its slopes by
/// candidate.
/// </summary>
[MemoryPackable]
internal sealed partial record SupportingPlane(double Height, double[] PerAddedMw, double[] PerBuilt)
{
    /// <summary>Whether it holds only where the circuits that were taken as settled are built.</summary>
    public bool IsConditional { get; init; }

    public SupportingPlane Over(double divisor) =>
        this with
        {
            Height = Height / divisor,
            PerAddedMw = Array.ConvertAll(PerAddedMw, slope => slope / divisor),
            PerBuilt = Array.ConvertAll(PerBuilt, slope => slope / divisor),
        };
}

/// <summary>The totals of a case's clearing, in its own money: per hour, with each block by its share.</summary>
/// <param name="Welfare">Without the value of all fixed demand, which no plan changes.</param>
/// <param name="ImbalanceCost">Zero if the market was given no bands.</param>
/// <param name="Turnover">The size of the terms that make up welfare, of which its rounding error is a share.</param>
internal readonly record struct CaseTotals(double Welfare, double ImbalanceCost, double Turnover);

/// <summary>
/// The clearing that maximises welfare less a multiple of imbalance cost, and the plane above that maximum.
/// </summary>
internal sealed record CaseOptimum(CaseTotals Totals, SupportingPlane Plane)
{
    /// <summary>By block and feeder, the price at its bus. Given only where feeders bid curves.</summary>
    public double[][] FeederPrices { get; init; } = [];
}
