using Tierline.Studies.Indexed;

namespace Tierline.Markets;

/// <summary>
/// Has every block of one future cleared, in parallel, and hands the outcomes over in order without keeping them.
/// </summary>
/// <param name="study">The future.</param>
/// <param name="clearRun">Clears one of <see cref="RunsOf"/>, which it is given with its number.</param>
internal sealed class SequentialClearing(IndexedStudy study, Func<int, OperatingCase[], List<CaseOutcome>> clearRun)
{
    private const int MostBlocksPerRun = 12;
    private const int Lanes = 4;

    /// <summary>Runs are shortened until there are this many, so that threads and ranks finish together.</summary>
    private const int FewestRuns = 12;

    /// <summary>A run of cycles may have this many times as many blocks.</summary>
    private const int CycleFactor = 8;

    /// <summary>Told of each case, in order.</summary>
    public Action<CaseOutcome>? OnCase { get; init; }

    /// <summary>
    /// A run shares warm solvers and fills the vector lanes. Its length must not depend on the threads or the ranks, or
    /// ties could fall differently.
    /// </summary>
    public static OperatingCase[][] RunsOf(IndexedStudy study)
    {
        OperatingCase[] cases = [.. study.Timeline.Cases];
        int fillingLanes = Lanes / Math.Max(1, study.Feeders.Length);
        int blocks = Math.Clamp(Math.Max(study.Blocks.Length / FewestRuns, fillingLanes), 1, MostBlocksPerRun);
        bool hasCycles = cases.Length < study.Blocks.Length;
        int mostCycles = Math.Min(CycleFactor * blocks * cases.Length / study.Blocks.Length, cases.Length / FewestRuns);
        int cycles = Math.Clamp(mostCycles, 1, blocks);
        return [.. cases.Chunk(hasCycles ? cycles : blocks)];
    }

    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public void Run(Workers workers, Action<BlockOutcome> observe)
    {
        // A cycle's periods need not be neighbours in their table.
        Dictionary<int, BlockOutcome> early = [];
        int next = 0;
        void HandOver(List<CaseOutcome> run)
        {
            foreach (CaseOutcome outcome in run)
            {
                OnCase?.Invoke(outcome);
                foreach (BlockOutcome block in outcome.Blocks)
                    early[block.Block.Index] = block;
                for (; early.Remove(next, out BlockOutcome? ready); next++)
                    observe(ready);
            }
        }

        (int Number, OperatingCase[] Cases)[] runs = [.. RunsOf(study).Index()];
        workers.Stream(runs, run => clearRun(run.Number, run.Cases), HandOver);
    }
}
