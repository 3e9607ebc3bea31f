using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>The best plan that builds another set of assets than all before it.</summary>
/// <param name="Plan">The plan.</param>
/// <param name="Loss">Its objective below the best plan's.</param>
/// <param name="Gap">As a share of its own discounted cost.</param>
internal sealed record Alternative(Strategy Plan, double Loss, double? Gap);

/// <summary>A plan and what is known of its quality. A plan that was given has no method, gap or value.</summary>
internal sealed record SelectedPlan(Strategy Plan)
{
    public PlanStatus Status { get; init; }

    public PlanMethod? Method { get; init; }

    public double? Gap { get; init; }

    /// <summary>What the plan was ranked by.</summary>
    public Stake? Stake { get; init; }

    /// <summary>By future, as <see cref="MarketValues"/> counts it. Null if it was never valued.</summary>
    public PlanValue[]? Values { get; init; }

    /// <summary>To within how much those values are known.</summary>
    public double Precision { get; init; }

    public IReadOnlyList<SearchStep> Steps { get; init; } = [];

    /// <summary>The runners-up, best first. There may be fewer than were asked for.</summary>
    public IReadOnlyList<Alternative> Alternatives { get; init; } = [];

    /// <summary>What limits the proof.</summary>
    public IReadOnlyList<string> Caveats { get; init; } = [];
}
