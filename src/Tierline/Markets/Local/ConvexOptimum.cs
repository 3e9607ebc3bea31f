namespace Tierline.Markets.Local;

/// <summary>The optimum of a convex local problem, before it is tested against the AC power flow.</summary>
/// <param name="ClearedMw">By the feeder's bidders.</param>
/// <param name="ClearedMvar">By the feeder's bidders.</param>
/// <param name="Prices">By node.</param>
/// <param name="ReactivePrices">By node.</param>
/// <param name="State">The problem's own flows and voltages.</param>
internal sealed record ConvexOptimum(
    double[] ClearedMw,
    double[] ClearedMvar,
    double[] Prices,
    double[] ReactivePrices,
    FeederState State
);
