using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>Clears every market of every future under a selected plan, and does the accounts.</summary>
internal sealed class Settlement(IndexedStudy study, StudyMarkets[] futures, SelectedPlan selected)
{
    /// <summary>The search and the final clearing may differ by this many times the precision.</summary>
    private const double Agreement = 10;

    /// <summary>Told of the number of blocks that have been cleared, and of all that there are.</summary>
    public Action<int, int>? OnProgress { get; init; }

    /// <summary>Shows each cleared block to <paramref name="observe"/> in order, one future after another.</summary>
    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public PlanOutcome Run(PlanOptions options, Workers workers, Action<BlockOutcome> observe, CancellationToken abort)
    {
        int blockCount = futures.Sum(future => future.Study.Blocks.Length);
        int cleared = 0;
        var health = new MarketHealth(study);
        List<Ledger> ledgers = [];
        List<string> caveats = [.. selected.Caveats];
        foreach ((int f, StudyMarkets markets) in futures.Index())
        {
            ExpansionPlan plan = selected.Plan.Plans[f];
            var ledger = new Ledger(markets.Study, plan);
            double value = -plan.PresentCost;
            var clearing = new SequentialClearing(markets, plan, abort)
            {
                OnCase = (operatingCase, outcome) => value += ValueOf(operatingCase, outcome),
            };
            clearing.Run(workers, block =>
            {
                ledger.Add(block);
                health.Add(block);
                observe(block);
                OnProgress?.Invoke(++cleared, blockCount);
            });
            ledgers.Add(ledger);
            caveats.AddRange(Disagreement(f, value));
        }
        if (selected.Stake is { CountsImbalance: true } && study.Candidates.Length > 0)
            caveats.AddRange(health.Caveats());

        AccountSheet[] years = AccountSheet.Mean(ledgers.ConvertAll(ledger => ledger.Close()), study.Futures);
        return new PlanOutcome
        {
            Selected = selected,
            Options = options,
            Years = years,
            Totals = AccountSheet.PresentValue(years, study.Discount),
            MeanPrices = [.. Enumerable.Range(1, study.Years).Select(ledgers[0].MeanPrice)],
            Volumes = [.. ledgers[0].Volumes()],
            Gains = Incidence.Gains(futures[0].Study, selected.Plan.Plans[0], ledgers[0]),
            Appraisals = null,
            Health = health,
            InputWarnings = [],
            Warnings = [.. health.Warnings()],
            Caveats = caveats,
        };
    }

    /// <summary>As <see cref="MarketValues"/> counts it.</summary>
    private double ValueOf(OperatingCase operatingCase, ClearedCase cleared) =>
        operatingCase.Year > 1 && selected.Stake is { } stake
            ? operatingCase.Weight * stake.In(cleared.Totals, cleared.Rent)
            : 0;

    /// <summary>
    /// The search and the final clearing value the plan by different solvers and forms, and must agree.
    /// </summary>
    private IEnumerable<string> Disagreement(int future, double cleared)
    {
        if (selected.Values is not { } ranked)
            yield break;
        double apart = Math.Abs(cleared - ranked[future].Amount);
        if (apart > Agreement * selected.Precision)
        {
            yield return $"The search valued the plan {Wording.Number(apart)} apart from its final clearing, probably "
                + "because some bids almost tie. The gap is uncertain by that much.";
        }
    }
}
