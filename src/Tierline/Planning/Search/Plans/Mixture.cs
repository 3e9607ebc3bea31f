using Tierline.Planning.Search.Years;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Plans;

/// <summary>A state, and its part in a stage's mixture.</summary>
internal readonly record struct Ingredient(KnownState State, double Part);

/// <summary>For each stage, the states that it would like, in parts that add up to 1. They need not agree.</summary>
internal sealed class Mixture(PlanSpace space, Ingredient[][] stages)
{
    /// <summary>A smaller part is the noise of an interior-point solve.</summary>
    private const double SmallestPart = 1e-4;

    /// <summary>Each stage's best state alone. A stage that knows none has no say.</summary>
    public static Mixture Of(PlanSpace space, Frontier[] frontiers) =>
        new(
            space,
            Array.ConvertAll(frontiers, frontier =>
                frontier.Best is { } best ? [new Ingredient(best, 1)] : (Ingredient[])[]
            )
        );

    /// <summary>The part of a stage's mixture in which a candidate is built.</summary>
    public double Built(Stage stage, int c) => PartOutside(stage, c, LevelRange.Unbuilt);

    /// <summary>The size that a candidate has most, over some stages. Zero if it has none.</summary>
    public double UsualMw(IEnumerable<Stage> over, int c) =>
        over.SelectMany(stage => stages[stage.Index])
            .Where(ingredient => ingredient.State.Levels[c] > 0)
            .GroupBy(ingredient => ingredient.State.AddedMw[c])
            .MaxBy(size => size.Sum(ingredient => ingredient.Part))
            ?.Key
        ?? 0;

    /// <summary>
    /// The split that takes most away from the mixture on both of its sides, weighed by the candidate's cost. Null if
    /// the mixture is one plan.
    /// </summary>
    public StageSplit? Disagreement(PlanBox box)
    {
        StageSplit? best = null;
        double bestScore = 0;
        foreach (StageSplit split in Enumerable.Range(0, space.Candidates.Length).SelectMany(c => Splits(box, c)))
        {
            int c = split.Split.Candidate;
            double Lost(bool more) =>
                box.RangesOnSide(split, more).Zip(space.Stages, (range, stage) => PartOutside(stage, c, range)).Sum();
            double less = Lost(more: false);
            double more = Lost(more: true);
            if (Math.Min(less, more) < SmallestPart)
                continue;
            double score = Math.Sqrt(Math.Min(less, more) * Math.Sqrt(less * more)) * Stakes(split);
            if (best is null || score > bestScore)
            {
                best = split;
                bestScore = score;
            }
        }
        return best;
    }

    /// <summary>What the step across a split costs.</summary>
    private double Stakes(StageSplit at)
    {
        IndexedCandidate candidate = space.Candidates[at.Split.Candidate];
        Outlay cost = candidate.PresentCost(at.Stage.Year);
        double belowMw = at.Split.Level == 0 ? 0 : candidate.Sizes[at.Split.Level - 1];
        return cost.At(candidate.Sizes[at.Split.Level]) - cost.At(belowMw);
    }

    /// <summary>Those between the levels that a candidate has anywhere.</summary>
    private IEnumerable<StageSplit> Splits(PlanBox box, int c)
    {
        int[] levels =
        [
            .. stages
                .SelectMany(stage => stage)
                .Where(ingredient => ingredient.Part >= SmallestPart)
                .Select(ingredient => ingredient.State.Levels[c])
                .Distinct()
                .Order(),
        ];
        return from pair in levels.Zip(levels.Skip(1))
            let level = pair.First == 0 ? 0 : (pair.First + pair.Second) / 2
            from stage in space.Stages
            where box[stage][c].Lowest <= level && level < box[stage][c].Highest
            select new StageSplit(stage, new Split(c, level));
    }

    private double PartOutside(Stage stage, int c, LevelRange range)
    {
        double part = 0;
        foreach (Ingredient ingredient in stages[stage.Index])
            part += range.Contains(ingredient.State.Levels[c]) ? 0 : ingredient.Part;
        return part;
    }
}
