using Tierline.Markets;
using Tierline.Markets.Concurrency;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Spread;

/// <summary>The final clearing of one future's runs of cases, each on its rank.</summary>
internal sealed class SpreadClearing(
    StudyMarkets markets,
    int future,
    ExpansionPlan plan,
    Workers workers,
    CancellationToken cancellation
)
{
    private readonly Placement placement = new(markets.Study, future, workers.Ranks?.Count ?? 1);

    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public List<CaseOutcome> Clear(int number, OperatingCase[] run)
    {
        int rank = placement.OfRun(number);
        if (rank == 0 || workers.Ranks is not { } ranks)
            return new RunClearing(markets, plan, cancellation).Clear(run, workers);
        Task<byte[]> reply = ranks.Post(rank, new RunErrand(future, number, [.. plan.Choices]).Pack());
        PackedCase[] cleared = PackedArray.Unpack<PackedCase>(ranks.Await(reply, cancellation));
        return [.. cleared.Zip(run, (packed, operatingCase) => packed.Unpack(markets.Study, operatingCase))];
    }
}
