using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks the large tables block by block: the plan's markets and, where it is stored, that of building nothing.
/// </summary>
internal sealed class ClearingChecks : IDisposable
{
    private const string NothingContext = "with nothing built, ";

    private readonly Audit audit;
    private readonly ClearingTables planTables;
    private readonly ClearingTables nothingTables;
    private readonly WholesaleChecks withPlan;
    private readonly WholesaleChecks? withNothing;
    private readonly LocalChecks local;

    public ClearingChecks(Study study, string folder, Audit audit)
    {
        this.audit = audit;
        planTables = new ClearingTables(folder, prefix: "");
        nothingTables = new ClearingTables(folder, prefix: "nothing_");
        withPlan = new WholesaleChecks(study, planTables, audit);
        local = new LocalChecks(study, planTables, audit);
        if (nothingTables.AnyExists)
            withNothing = new WholesaleChecks(study, nothingTables, audit);
    }

    /// <inheritdoc cref="LocalChecks.FlaggedInexact"/>
    public int FlaggedInexact => local.FlaggedInexact;

    public FutureSums[] Check(Future[] futures)
    {
        FutureSums[] sums = Array.ConvertAll(futures, Check);
        audit.Context = "";
        withPlan.End();
        withNothing?.End();
        Study study = futures[0].Study;
        if (withNothing is not null && study.MarketOrder == MarketOrder.LocalFirst && !study.Feeders.IsEmpty)
            audit.LeaveUnproven(
                "the local markets with nothing built, of which only the limits of the bids are checked"
            );
        return sums;
    }

    public void Dispose()
    {
        planTables.Dispose();
        nothingTables.Dispose();
    }

    private FutureSums Check(Future future)
    {
        var sums = new FutureSums(future, storesNothingBuilt: withNothing is not null);
        Future unbuilt = future with { Built = new Dictionary<string, Expansion>() };
        foreach (int year in future.ModelledYears)
        {
            foreach (Period period in future.Study.Periods)
            {
                audit.Cancellation.ThrowIfCancellationRequested();
                WholesaleBlock planned = CheckPlanned(new Moment(future, year, period), sums.WithPlan(year));
                if (withNothing is not null)
                    CheckUnbuilt(withNothing, new Moment(unbuilt, year, period), planned, sums.WithNothing(year)!);
            }
            audit.Context = $"{future.Describe(year)}: ";
            withPlan.EndYear(future, year);
            audit.Context = NothingContext + audit.Context;
            withNothing?.EndYear(unbuilt, year);
        }
        return sums;
    }

    private WholesaleBlock CheckPlanned(Moment moment, YearSums sums)
    {
        audit.Context = $"{moment}: ";
        WholesaleBlock block = withPlan.Check(moment, sums);
        local.Check(block, sums);
        foreach (TradingFeeder feeder in block.Feeders)
            sums.AddImbalance(moment, feeder, feeder.Exchange);
        return block;
    }

    private void CheckUnbuilt(WholesaleChecks checks, Moment moment, WholesaleBlock planned, YearSums sums)
    {
        audit.Context = $"{NothingContext}{moment}: ";
        WholesaleBlock block = checks.Check(moment, sums);
        foreach ((TradingFeeder feeder, TradingFeeder underPlan) in block.Feeders.Zip(planned.Feeders))
            sums.AddImbalance(moment, feeder, underPlan.Exchange);
    }
}
