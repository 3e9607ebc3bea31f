using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>
/// A modelled year, and the futures that have built the same by then because they are not yet told apart.
/// </summary>
/// <param name="Index">Its place among all stages, which comes after its parent's.</param>
/// <param name="Year">From 2.</param>
/// <param name="Futures">Positions in <see cref="PlanSpace.Futures"/>.</param>
/// <param name="Parent">The stage of the modelled year before, unless that is the first.</param>
internal sealed record Stage(int Index, int Year, int[] Futures, Stage? Parent);

/// <summary>
/// The plans among which one is chosen, as a tree of stages. A plan is a state for each stage, joined by one rule: what
/// is built stays, at its size. Immutable.
/// </summary>
internal sealed class PlanSpace
{
    private readonly ILookup<int?, Stage> children;

    /// <summary>For all of a study's futures.</summary>
    public PlanSpace(IndexedStudy study)
        : this(study, [.. Enumerable.Range(0, study.Futures.Length)], study.KnownFrom) { }

    /// <summary>For one future, as if it were certain.</summary>
    public PlanSpace(IndexedStudy study, int future)
        : this(study, [future], null) { }

    private PlanSpace(IndexedStudy study, int[] futures, int? knownFrom)
    {
        Study = study;
        Futures = futures;
        KnownFrom = futures.Length > 1 && study.Timeline.PlanYears.Any(year => year >= knownFrom) ? knownFrom : null;
        List<Stage> stages = [];
        var latest = new Stage?[futures.Length];
        int[] all = [.. Enumerable.Range(0, futures.Length)];
        foreach (int year in study.Timeline.PlanYears)
        {
            foreach (int[] together in year >= KnownFrom ? all.Chunk(1) : [all])
            {
                var stage = new Stage(stages.Count, year, together, latest[together[0]]);
                stages.Add(stage);
                foreach (int future in together)
                    latest[future] = stage;
            }
        }
        Stages = [.. stages];
        children = Stages.ToLookup(stage => stage.Parent?.Index);
    }

    public IndexedStudy Study { get; }

    /// <summary>Positions in <see cref="IndexedStudy.Futures"/>.</summary>
    public int[] Futures { get; }

    /// <summary>The year from which futures build apart, if that is inside the horizon.</summary>
    public int? KnownFrom { get; }

    public Stage[] Stages { get; }

    public IndexedCandidate[] Candidates => Study.Candidates;

    /// <summary>By future, adding up to 1.</summary>
    public double[] Probabilities =>
        Futures.Length == 1 ? [1] : Array.ConvertAll(Futures, future => Study.Futures[future].Probability);

    /// <summary>The stages that come next, or the first ones if there is no stage.</summary>
    public IEnumerable<Stage> After(Stage? stage) => children[stage?.Index];

    public bool IsLast(Stage stage) => !children.Contains(stage.Index);

    public bool CanBuild(int candidate, Stage stage) =>
        Array.BinarySearch(Candidates[candidate].BuildYears, stage.Year) >= 0;

    /// <summary>A strategy's plan in one of these futures.</summary>
    public ExpansionPlan PlanOf(Strategy strategy, int future) => strategy.Plans[Futures[future]];

    /// <summary>What a strategy has added by a stage.</summary>
    public double[] AddedMw(Strategy strategy, Stage stage) => PlanOf(strategy, stage.Futures[0]).AddedMw(stage.Year);

    /// <summary>
    /// The strategy with these plans, by future. With one future, that plan stands in all of the study's.
    /// </summary>
    public Strategy StrategyOf(ExpansionPlan[] plans) =>
        plans.Length == 1 ? Strategy.Common(Study, plans[0]) : new Strategy(Study, plans);

    /// <summary>The strategy that builds each candidate in the first stage where it has a size, at that size.</summary>
    public Strategy StrategyOf(Func<Stage, int, double> sizeMw)
    {
        Choice ChoiceOf(int future, int c) =>
            Stages
                .Where(stage => stage.Futures.Contains(future))
                .Select(stage => new Choice(stage.Year, sizeMw(stage, c)))
                .FirstOrDefault(choice => choice.IsBuilt);
        ExpansionPlan PlanIn(int future) => new(Study, [.. Candidates.Select((_, c) => ChoiceOf(future, c))]);
        return StrategyOf([.. Futures.Select((_, future) => PlanIn(future))]);
    }
}
