using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>A coefficient on what is added to a candidate.</summary>
internal readonly record struct CandidateTerm(int Candidate, double PerAddedMw);

/// <summary>
/// The bounds of a row or variable in the fast form: within a reach of a centre, and within a fixed range. The reach
/// grows with the asset state, so the dual of the bounds gives the slopes of welfare.
/// </summary>
internal sealed record MovingLimit(double Reach, CandidateTerm[] Terms)
{
    public double Centre { get; init; }

    /// <summary>Relative to the centre.</summary>
    public FlowRange Range { get; init; } = FlowRange.Any;

    /// <summary>A new circuit, whose big-M adds to the reach as far as it is not built.</summary>
    public int? Switch { get; init; }

    /// <summary>Whether it belongs to the grid, so that it scales with it and its price earns rent.</summary>
    public bool IsNetwork { get; init; }

    public static MovingLimit Of(params ReadOnlySpan<Capacity> capacities)
    {
        double reach = 0;
        List<CandidateTerm> terms = [];
        foreach (Capacity capacity in capacities)
        {
            reach += capacity.Existing;
            if (capacity.Candidate is { } c)
                terms.Add(new CandidateTerm(c, capacity.PerAddedMw));
        }
        return new MovingLimit(reach, [.. terms]);
    }

    /// <summary>From <paramref name="least"/> up to a capacity.</summary>
    public static MovingLimit From(double least, Capacity capacity) =>
        Of(capacity) with
        {
            Range = FlowRange.Any with { LeastMw = least },
        };

    public (double Lower, double Upper) Bounds(AssetState state)
    {
        double reach = ReachAt(state);
        double scale = IsNetwork ? state.NetworkScale : 1;
        return (scale * (Centre + Math.Max(-reach, Range.LeastMw)), scale * (Centre + Math.Min(reach, Range.MostMw)));
    }

    /// <summary>Adds what a dual of its bounds, positive for the upper, says of the candidates.</summary>
    public void AddSlopes(double dual, AssetState state, double[] perAddedMw, double[] perBuilt)
    {
        double fixedReach = dual > 0 ? Range.MostMw : -Range.LeastMw;
        if (ReachAt(state) >= fixedReach)
            return;
        foreach (CandidateTerm term in Terms)
            perAddedMw[term.Candidate] += Math.Abs(dual) * term.PerAddedMw;
        if (Switch is { } c && state.OpenSlackMw is { } slackMw && double.IsFinite(slackMw[c]))
            perBuilt[c] -= Math.Abs(dual) * slackMw[c];
    }

    private double ReachAt(AssetState state)
    {
        double reach = Reach;
        foreach (CandidateTerm term in Terms)
            reach += term.PerAddedMw * state.AddedMw[term.Candidate];
        if (Switch is { } c && state.Built[c] < 1)
            reach += state.OpenSlackMw![c] * (1 - state.Built[c]);
        return reach;
    }
}
