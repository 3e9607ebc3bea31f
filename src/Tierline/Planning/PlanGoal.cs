using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>A strategy with its exact value.</summary>
/// <param name="Plan">The strategy.</param>
/// <param name="Objective">What is maximised.</param>
/// <param name="ByFuture">Its values in the futures of the space.</param>
internal sealed record ValuedPlan(Strategy Plan, double Objective, PlanValue[] ByFuture);

/// <summary>What a method is asked to find: the best plan of a space under an objective, within some limits.</summary>
internal sealed record PlanGoal(MarketValues Values, PlanSpace Space, ScenarioObjective Objective, GapRule Gap)
{
    /// <summary>A strategy whose common part must be kept, so that only the continuations are chosen.</summary>
    public Strategy? Commitment { get; init; }

    /// <summary>Strategies that the answer must differ from in what is ever built.</summary>
    public IReadOnlyList<Strategy> Excluded { get; init; } = [];

    /// <summary>A strategy that the answer must differ from in anything, be it only a year or a size.</summary>
    public Strategy? Rejected { get; init; }

    /// <summary>Null if some market cannot clear under it.</summary>
    public ValuedPlan? Value(Strategy strategy)
    {
        List<PlanValue> values = [];
        foreach (int future in Space.Futures)
        {
            if (Values.Of(strategy.Plans[future], future) is not { } value)
                return null;
            values.Add(value);
        }
        return new ValuedPlan(strategy, Objective.Of(values.ConvertAll(value => value.Amount)), [.. values]);
    }

    /// <summary>Whether it obeys the study's rules and the limits of this goal.</summary>
    public bool Admits(Strategy strategy) =>
        strategy.Plans.Distinct().All(plan => plan.BrokenRule is null)
        && KeepsCommitment(strategy)
        && !IsExcluded(strategy)
        && !IsRejected(strategy);

    public bool IsExcluded(Strategy strategy) =>
        Excluded.Any(other => Space.Stages.Where(Space.IsLast).All(stage => BuildTheSame(strategy, other, stage)));

    public bool IsCommitted(Stage stage) => Commitment is not null && !(stage.Year >= Space.KnownFrom);

    private bool BuildTheSame(Strategy a, Strategy b, Stage stage) =>
        Space.AddedMw(a, stage).Zip(Space.AddedMw(b, stage)).All(sizes => sizes.First > 0 == sizes.Second > 0);

    private bool KeepsCommitment(Strategy strategy) =>
        Space.Stages.Where(IsCommitted).All(stage => AddTheSame(strategy, Commitment!, stage));

    private bool IsRejected(Strategy strategy) =>
        Rejected is not null && Space.Stages.All(stage => AddTheSame(strategy, Rejected, stage));

    private bool AddTheSame(Strategy a, Strategy b, Stage stage) =>
        Space.AddedMw(a, stage).SequenceEqual(Space.AddedMw(b, stage));
}
