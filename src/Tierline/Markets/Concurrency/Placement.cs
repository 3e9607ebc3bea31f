using Tierline.Studies.Indexed;

namespace Tierline.Markets.Concurrency;

/// <summary>
/// Which rank holds each case of one future. A case stays with its rank, so it is asked the same questions in the same
/// order as in one process, and gives the same answers.
/// </summary>
internal sealed class Placement
{
    /// <summary>About the share of all work that only rank 0 can do. It holds fewer cases for that.</summary>
    private const double OwnShare = 0.12;

    private readonly Timeline timeline;
    private readonly int rankCount;
    private readonly int firstRun;
    private readonly int[] rankByBlock;

    /// <summary>The future is given by its position too, so that each starts where the one before ended.</summary>
    public Placement(IndexedStudy study, int future, int rankCount)
    {
        this.rankCount = rankCount;
        timeline = study.Timeline;
        OperatingCase[][] runs = SequentialClearing.RunsOf(study);
        firstRun = future * runs.Length;
        rankByBlock = new int[study.Blocks.Length];
        int place = future * runs.Sum(run => run.Length);
        foreach ((int r, OperatingCase[] run) in runs.Index())
        {
            foreach (OperatingCase operatingCase in run)
            {
                // The final clearing goes on with the curves that the search has refined.
                rankByBlock[operatingCase.Blocks[0].Index] = study.IsLocalFirst ? OfRun(r) : Spread(place++);
            }
        }
    }

    /// <summary>By case of a modelled year, its rank.</summary>
    public int[] OfYear(int year) =>
        Array.ConvertAll(timeline.CasesOf(year), operatingCase => rankByBlock[operatingCase.Blocks[0].Index]);

    /// <summary>The rank that gives a run of cases its final clearing.</summary>
    public int OfRun(int run) => Spread(firstRun + run);

    /// <summary>Rank 0 takes its share at even steps, and the others take turns.</summary>
    private int Spread(int place)
    {
        double share = Math.Max(0, (1.0 / rankCount) - OwnShare) / (1 - OwnShare);
        int ownBefore = (int)(place * share);
        bool isOwn = rankCount == 1 || (int)((place + 1) * share) > ownBefore;
        return isOwn ? 0 : 1 + ((place - ownBefore) % (rankCount - 1));
    }
}
