using Tierline.Markets;
using Tierline.Markets.Wholesale.Fast;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>How much the valuation of a study may keep.</summary>
/// <param name="KeepsSolvers">Whether every case keeps a warm solver between questions.</param>
/// <param name="StatesPerYear">The most answers that each year of each future remembers.</param>
internal sealed record MemoryBudget(bool KeepsSolvers, int StatesPerYear)
{
    private const double MostSolverBytes = 2e9;

    /// <summary>In the fast form, for each bid and line of each block.</summary>
    private const double BytesPerItem = 165;

    private const double MostRememberedBytes = 400e6;

    private const int FewestStates = 256;

    public static MemoryBudget Of(StudyMarkets[] futures)
    {
        IndexedStudy study = futures[0].Study;
        double blocks = futures.Sum(future => future.Study.Blocks.Length);
        double items = study.Bidders.Length + study.Lines.Length;
        double BasisBytes(IndexedStudy future) =>
            future.Timeline.Cases.Sum(operatingCase => ShiftFactorMarket.BasisBytes(future, operatingCase));
        // HiGHS needs several times the memory of the fast form, and some for each instance.
        bool isFast = futures[0].Grids.ShiftFactorsOf(study.Years) is not null;
        double solverBytes = isFast
            ? (BytesPerItem * blocks * items) + futures.Sum(future => BasisBytes(future.Study))
            : BytesPerItem * blocks * ((12 * items) + 2400);

        double years = futures.Length * study.Timeline.ModelledYears.Length;
        double bytesPerState = (8 * ((blocks / years) + study.Candidates.Length)) + 200;
        return new MemoryBudget(
            solverBytes <= MostSolverBytes,
            Math.Max(FewestStates, (int)(MostRememberedBytes / years / bytesPerState))
        );
    }
}
