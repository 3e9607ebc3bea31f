using Tierline.Accounts;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>
/// The way from a study to an outcome: bands, plan, clearing, accounts, appraisal. Plans made by one run share its
/// bands.
/// </summary>
internal sealed class PlanningRun(LoadedStudy loaded, BandMemo? memo = null)
{
    private readonly StudyMarkets markets = new(loaded.Study, memo);

    public IProgress<PlanProgress>? Progress { get; init; }

    /// <summary>Ends the search and the appraisal. The best plan so far is still cleared.</summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Ends everything, by an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Abort { get; init; }

    private IndexedStudy Study => loaded.Study;

    /// <summary>
    /// Finds the planner's plan and settles it, showing each cleared block to <paramref name="observe"/> in order.
    /// </summary>
    public PlanOutcome Plan(PlanOptions options, Action<BlockOutcome> observe)
    {
        PlanSelection.CheckMethod(Study, options);
        var deadline = new Deadline(options.TimeLimit, Stop);
        var workers = new Workers(options.Threads);
        using var values = new MarketValues(markets, countsImbalance: options.Planner == PlannerKind.Transco, workers);
        if (values.CountsImbalance)
        {
            Progress?.Report(new PlanProgress(PlanPhase.Bands));
            markets.Bands.Fill(Study.Blocks, workers, Abort);
        }
        Progress?.Report(new PlanProgress(PlanPhase.Search));
        return Settle(PlanSelection.Select(markets, values, options, deadline, Progress), options, values, observe);
    }

    /// <summary>The same for a plan that is given.</summary>
    public PlanOutcome Evaluate(ExpansionPlan plan, PlanOptions options, Action<BlockOutcome> observe)
    {
        options.Validate();
        return Settle(new SelectedPlan(plan), options, null, observe);
    }

    private PlanOutcome Settle(
        SelectedPlan selected,
        PlanOptions options,
        MarketValues? searched,
        Action<BlockOutcome> observe
    )
    {
        Progress?.Report(new PlanProgress(PlanPhase.Clearing, selected.Plan.Investments, Gap: selected.Gap));
        var workers = new Workers(options.Threads);
        var ledger = new Ledger(Study, selected.Plan);
        var health = new MarketHealth(Study);
        SequentialClearing.Run(
            markets,
            selected.Plan,
            workers,
            ledger.Add + new Action<BlockOutcome>(health.Add) + observe,
            Abort
        );
        AccountSheet[] years = ledger.Close();
        return new PlanOutcome
        {
            Selected = selected,
            Options = options,
            Years = years,
            Totals = AccountSheet.PresentValue(years, Study.Discount),
            MeanPrices = [.. Enumerable.Range(1, Study.Years).Select(ledger.MeanPrice)],
            Volumes = [.. ledger.Volumes()],
            Gains = Incidence.Gains(Study, selected.Plan, ledger),
            Appraisals = options.Appraise ? Appraise(selected, searched, workers) : null,
            Health = health,
            InputWarnings = [.. loaded.Warnings.Select(warning => warning.ToString())],
            Warnings = [.. health.Warnings()],
            Caveats =
            [
                .. selected.Caveats,
                .. selected.CountsImbalance && Study.Candidates.Length > 0 ? health.Caveats() : [],
                .. Disagreement(selected, years),
            ],
        };
    }

    private List<LineAppraisal>? Appraise(SelectedPlan selected, MarketValues? searched, Workers workers)
    {
        Progress?.Report(new PlanProgress(PlanPhase.Appraisal, selected.Plan.Investments, Gap: selected.Gap));
        // The search's warm solvers and remembered years serve again, unless it left out an imbalance that counts.
        using MarketValues? fresh =
            searched is not null && (searched.CountsImbalance || Study.Penalty == 0)
                ? null
                : new MarketValues(markets, countsImbalance: true, workers);
        return Appraisal.OfEachLine(fresh ?? searched!, selected.Plan, Stop);
    }

    /// <summary>
    /// The search and the final clearing value the plan by different solvers and formulations, and must agree.
    /// </summary>
    private IEnumerable<string> Disagreement(SelectedPlan selected, AccountSheet[] years)
    {
        if (selected.Value is not var (ranked, precision))
            yield break;
        double fixedDemand = Study
            .Blocks.Skip(Study.PeriodCount)
            .Sum(block =>
                Study.Weight(block)
                * Study.Source.ValueOfLostLoad
                * Study.Bidders.Where(bidder => bidder.IsFixed).Sum(bidder => Study.WholesaleBid(bidder, block).MaxMw)
            );
        double cleared =
            years
                .Select(
                    (year, t) =>
                        t == 0
                            ? 0
                            : Study.Discount(t + 1)
                                * (year.WholesaleWelfare + (selected.CountsImbalance ? 0 : year.ImbalanceCost))
                )
                .Sum() - fixedDemand;
        if (Math.Abs(cleared - ranked) > (10 * precision) + (1e-11 * fixedDemand))
            yield return $"The search valued the plan {Wording.Number(Math.Abs(cleared - ranked))} apart from its final clearing, probably because some bids almost tie. The gap is uncertain by that much.";
    }
}
