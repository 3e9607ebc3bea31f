namespace Tierline.Studies;

/// <summary>What a line with no capacity does to the grid.</summary>
public enum UnbuiltLines
{
    /// <summary>It is absent.</summary>
    Open,

    /// <summary>It holds its two ends at one angle, as in the paper.</summary>
    Tied,
}

/// <summary>Which physics the local markets obey.</summary>
public enum LocalPhysics
{
    /// <summary>The AC power flow equations: a feeder cannot hide power as losses.</summary>
    Ac,

    /// <summary>The paper's cone relaxation, flagged where it is inexact.</summary>
    Relaxed,
}

/// <summary>Which outages the wholesale market must withstand.</summary>
public enum SecurityRule
{
    /// <summary>None.</summary>
    None,

    /// <summary>The loss of any one AC line, with injections and DC flows unchanged.</summary>
    NMinusOne,
}

/// <summary>What becomes of an outage that would split an AC island.</summary>
public enum SplittingOutages
{
    /// <summary>It is left out, and listed.</summary>
    Skip,

    /// <summary>It is enforced, so that the line carries nothing.</summary>
    Survive,
}

/// <summary>How a plan's benefits in the scenarios are weighed.</summary>
public enum PlanObjective
{
    /// <summary>The highest mean benefit.</summary>
    Expected,

    /// <summary>The highest mix of the mean and the mean over the worst scenarios.</summary>
    Cvar,

    /// <summary>The least largest regret.</summary>
    Regret,

    /// <summary>The least largest probability x regret.</summary>
    WeightedRegret,
}

/// <summary>Which markets clear first.</summary>
public enum MarketOrder
{
    /// <summary>The wholesale market, as in the paper. Local markets then pay for straying from it.</summary>
    WholesaleFirst,

    /// <summary>The local markets, which bid their welfare at every import into the wholesale market.</summary>
    LocalFirst,
}

/// <summary>What the places of buses are measured in.</summary>
public enum Coordinates
{
    /// <summary>Any unit, on a plane.</summary>
    Plane,

    /// <summary>Degrees: <see cref="Bus.X"/> is longitude and <see cref="Bus.Y"/> latitude.</summary>
    Degrees,
}
