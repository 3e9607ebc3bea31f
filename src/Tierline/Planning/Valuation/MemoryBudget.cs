using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>How much the valuation of a study may keep.</summary>
/// <param name="KeepsSolvers">Whether every case keeps a warm solver between questions.</param>
/// <param name="StatesPerYear">The most answers that each year of each future remembers.</param>
internal sealed record MemoryBudget(bool KeepsSolvers, int StatesPerYear)
{
    /// <summary>Bids and lines over all blocks, up to which solvers are kept. About two gigabytes.</summary>
    private const double MostKeptSize = 12e6;

    private const double MostRememberedBytes = 400e6;

    private const int FewestStates = 256;

    public static MemoryBudget Of(StudyMarkets[] futures)
    {
        IndexedStudy study = futures[0].Study;
        double blocks = futures.Sum(future => future.Study.Blocks.Length);
        double size = study.Bidders.Length + study.Lines.Length;
        // HiGHS needs several times the memory of the fast form, and some for each instance.
        bool isFast = futures[0].Grids.ShiftFactorsOf(study.Years) is not null;
        double keptSize = blocks * (isFast ? size : (12 * size) + 2400);

        double years = futures.Length * study.Timeline.ModelledYears.Length;
        double bytesPerState = (8 * ((blocks / years) + study.Candidates.Length)) + 200;
        return new MemoryBudget(
            keptSize <= MostKeptSize,
            Math.Max(FewestStates, (int)(MostRememberedBytes / years / bytesPerState))
        );
    }
}
