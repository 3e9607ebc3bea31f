using System.Runtime.Intrinsics;
using static Tierline.Solvers.Conic.LaneMath;

namespace Tierline.Solvers.Conic;

/// <summary>Decides, lane by lane, when a solve is over and what it proved, and keeps the best point seen.</summary>
internal sealed class Termination(ConicPattern pattern, LaneMemory memory)
{
    /// <summary>
    /// Relative residuals and gap of an optimal point. Tight, because callers read ties and exactness off the solution.
    /// </summary>
    public const double Tolerance = 1e-10;

    /// <summary>The same for a point that is almost optimal.</summary>
    public const double ReducedTolerance = 1e-7;

    /// <summary>A certificate this good rules out every equilibrated solution smaller than its reciprocal.</summary>
    private const double CertificateTolerance = 1e-9;

    /// <summary>Iterations without a better point after which an almost optimal one is accepted.</summary>
    private const int Patience = 3;

    private readonly SolveStatus[] statuses = new SolveStatus[Width];
    private Lanes bestError;
    private Lanes stalls;

    public Iterate Best { get; } = new(pattern, memory);

    /// <summary>A mask of the lanes that are still being solved.</summary>
    public Lanes Running { get; private set; }

    public SolveStatus Status(int lane) => statuses[lane];

    public void Reset()
    {
        Array.Fill(statuses, SolveStatus.Failed);
        Running = Lanes.AllBitsSet;
        bestError = All(double.PositiveInfinity);
        stalls = Lanes.Zero;
    }

    public void Judge(Iterate point, Residuals residuals)
    {
        // A maximum can swallow a NaN, but these sums cannot.
        Lanes finite = Vector256.IsFinite(residuals.Gap + residuals.Complementarity);
        Running &= finite;
        Lanes error = Max(residuals.FeasibilityError, residuals.GapError);
        Lanes improved = Running & Above(bestError, error);
        Lanes usable = improved & Above(All(ReducedTolerance), error);
        Lanes diverging = Running & Above(point.Kappa, point.Tau);
        Lanes infeasible = diverging & Above(All(CertificateTolerance), residuals.InfeasibilityError);
        Lanes unbounded = diverging & Above(All(CertificateTolerance), residuals.UnboundednessError);
        stalls = Select(improved, Lanes.Zero, stalls + Lanes.One);
        bestError = Select(improved, error, bestError);
        if (Any(usable | infeasible | unbounded))
            Best.Keep(usable | infeasible | unbounded, point);

        Lanes optimal = improved & Above(All(Tolerance), error);
        Declare(usable, SolveStatus.AlmostOptimal);
        Declare(optimal, SolveStatus.Optimal);
        Declare(unbounded, SolveStatus.Unbounded);
        Declare(infeasible, SolveStatus.Infeasible);
        Lanes stalled = Above(stalls, All(Patience - 1)) & Above(All(ReducedTolerance), bestError);
        Running &= ~(optimal | infeasible | unbounded | stalled);
    }

    private void Declare(Lanes mask, SolveStatus status)
    {
        for (int lane = 0; lane < Width; lane++)
        {
            if ((mask.ExtractMostSignificantBits() & (1 << lane)) != 0)
                statuses[lane] = status;
        }
    }
}
