using Tierline.Planning.Search.Years;

namespace Tierline.Planning.Search.Plans;

/// <summary>A way to cut a box of plans in two, at one stage.</summary>
internal readonly record struct StageSplit(Stage Stage, Split Split);

/// <summary>
/// A set of plans, given by a box of states for each stage that is as tight as the others allow. Immutable.
/// </summary>
internal sealed class PlanBox
{
    private readonly PlanSpace space;
    private readonly Decisions decisions;
    private readonly StateBox[] boxes;

    private PlanBox(PlanSpace space, Decisions decisions, StateBox[] boxes)
    {
        this.space = space;
        this.decisions = decisions;
        this.boxes = boxes;
    }

    public bool IsSingle => Array.TrueForAll(boxes, box => box.IsSingle);

    public StateBox this[Stage stage] => boxes[stage.Index];

    /// <summary>All that a goal admits, but for its excluded plans. Null if that is nothing.</summary>
    public static PlanBox? All(PlanGoal goal, Decisions decisions)
    {
        PlanSpace space = goal.Space;
        LevelRange[] RangesOf(Stage stage) =>
            goal.IsCommitted(stage)
                ? Array.ConvertAll(decisions.Levels(space.AddedMw(goal.Commitment!, stage)), LevelRange.Only)
                : Array.ConvertAll(space.Candidates, LevelRange.Any);
        return Tightened(space, decisions, Array.ConvertAll(space.Stages, RangesOf));
    }

    /// <summary>The plans on one side of a split. Null if there are none.</summary>
    public PlanBox? Side(StageSplit at, bool more)
    {
        LevelRange[][] ranges = Array.ConvertAll(boxes, box => box.Ranges.ToArray());
        ref LevelRange range = ref ranges[at.Stage.Index][at.Split.Candidate];
        range = at.Split.Side(range, more);
        return Tightened(space, decisions, ranges);
    }

    /// <summary>
    /// By stage, the levels of the split candidate on one side, leaving the other candidates out of account.
    /// </summary>
    public LevelRange[] RangesOnSide(StageSplit at, bool more)
    {
        int c = at.Split.Candidate;
        LevelRange[] ranges = Array.ConvertAll(boxes, box => box[c]);
        ranges[at.Stage.Index] = at.Split.Side(ranges[at.Stage.Index], more);
        JoinStages(space, c, ranges);
        return ranges;
    }

    private static PlanBox? Tightened(PlanSpace space, Decisions decisions, LevelRange[][] ranges)
    {
        for (bool hasChanged = true; hasChanged; )
        {
            if (!Array.TrueForAll(ranges, decisions.Tighten))
                return null;
            hasChanged = false;
            for (int c = 0; c < decisions.Count; c++)
            {
                LevelRange[] byStage = Array.ConvertAll(ranges, stage => stage[c]);
                JoinStages(space, c, byStage);
                foreach ((int s, LevelRange joined) in byStage.Index())
                {
                    hasChanged |= joined != ranges[s][c];
                    ranges[s][c] = joined;
                }
            }
        }
        return new PlanBox(space, decisions, Array.ConvertAll(ranges, stage => new StateBox(stage)));
    }

    /// <summary>What is built stays at its size, and is built only in a year that allows it.</summary>
    private static void JoinStages(PlanSpace space, int c, LevelRange[] ranges)
    {
        foreach (Stage stage in Enumerable.Reverse(space.Stages))
        {
            if (stage.Parent is not { } parent)
                continue;
            LevelRange own = ranges[stage.Index];
            bool mayFollowUnbuilt = own.MayBeUnbuilt || (own.MayBeBuilt && space.CanBuild(c, stage));
            ranges[parent.Index] = ranges[parent.Index].Intersect(own with { MayBeUnbuilt = mayFollowUnbuilt });
        }
        foreach (Stage stage in space.Stages)
        {
            LevelRange before = stage.Parent is { } parent ? ranges[parent.Index] : LevelRange.Unbuilt;
            if (!before.MayBeUnbuilt || !space.CanBuild(c, stage))
                ranges[stage.Index] = ranges[stage.Index].Intersect(before);
        }
    }
}
