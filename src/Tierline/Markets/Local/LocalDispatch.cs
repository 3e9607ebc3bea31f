namespace Tierline.Markets.Local;

/// <summary>How a local dispatch relates to the AC power flow equations.</summary>
public enum DispatchPhysics
{
    /// <summary>The cone relaxation's optimum satisfies them.</summary>
    Exact,

    /// <summary>
    /// The relaxation was inexact. This dispatch satisfies them, and is optimal for a feeder that does not raise its
    /// losses on purpose.
    /// </summary>
    Recovered,

    /// <summary>It satisfies them, but was found by a local search, so a better one may exist.</summary>
    Unproven,

    /// <summary>It is the relaxation's optimum and does not satisfy them.</summary>
    Inexact,
}

/// <summary>A cleared local market, with the AC power flow of its injections.</summary>
internal sealed record LocalDispatch
{
    /// <summary>By the feeder's bidders.</summary>
    public required double[] ClearedMw { get; init; }

    public required double[] ClearedMvar { get; init; }

    /// <summary>By node.</summary>
    public required double[] Prices { get; init; }

    public required double[] ReactivePrices { get; init; }

    /// <summary>The flows and voltages of the convex problem.</summary>
    public required FeederState Relaxed { get; init; }

    /// <summary>Those of the AC power flow, unless it collapses.</summary>
    public required FeederState? Physical { get; init; }

    /// <summary>The worst limit that the power flow breaks.</summary>
    public required LimitBreach Breach { get; init; }

    /// <summary>Value of the accepted bids less cost of the accepted offers, per hour.</summary>
    public required double Welfare { get; init; }

    /// <summary>Whether it meets the limits on exports, which a first solve leaves out.</summary>
    public required bool MeetsExportLimits { get; init; }

    public required DispatchPhysics Physics { get; init; }

    public bool IsPhysical => Physics != DispatchPhysics.Inexact;

    public bool IsProven => Physics is DispatchPhysics.Exact or DispatchPhysics.Recovered;

    /// <summary>The flows and voltages to report.</summary>
    public FeederState State => IsPhysical ? Physical! : Relaxed;

    public double ImportMw => State.Mw[0];

    public double ImportMvar => State.Mvar[0];

    /// <summary>About how much memory it takes: two numbers for each bidder, and ten for each node.</summary>
    public int Bytes => sizeof(double) * ((2 * ClearedMw.Length) + (10 * Prices.Length) + 100);

    /// <summary>Per unit.</summary>
    public double Voltage(int node) => Math.Sqrt(Math.Max(0, State.VoltageSquared[node]));

    /// <summary>Records how it was found, if it is physical.</summary>
    public LocalDispatch FoundAs(DispatchPhysics physics) => IsPhysical ? this with { Physics = physics } : this;
}
