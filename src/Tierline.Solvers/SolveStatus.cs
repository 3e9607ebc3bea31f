namespace Tierline.Solvers;

/// <summary>How a solve ended.</summary>
internal enum SolveStatus
{
    /// <summary>Nothing was proved: the iterations ran out or the arithmetic broke down.</summary>
    Failed,

    /// <summary>Optimal to the solver's full tolerances.</summary>
    Optimal,

    /// <summary>Progress stalled at a point that meets only the conic solver's reduced tolerances.</summary>
    AlmostOptimal,

    /// <summary>No point meets the constraints.</summary>
    Infeasible,

    /// <summary>The objective has no upper limit along some direction.</summary>
    Unbounded,

    /// <summary>Stopped by the caller or by the time limit.</summary>
    Interrupted,
}
