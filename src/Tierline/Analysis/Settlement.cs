using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning;
using Tierline.Planning.Spread;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>Clears every market of every future under a selected plan, and does the accounts.</summary>
internal sealed class Settlement(IndexedStudy study, StudyMarkets[] futures, SelectedPlan selected)
{
    /// <summary>Told of the number of blocks that have been cleared, and of all that there are.</summary>
    public Action<int, int>? OnProgress { get; init; }

    /// <summary>Shows each cleared block to <paramref name="observe"/> in order, one future after another.</summary>
    /// <exception cref="InfeasibleStudyException">A market cannot clear under the plan.</exception>
    public PlanOutcome Run(PlanOptions options, Workers workers, Action<BlockOutcome> observe, CancellationToken abort)
    {
        int blockCount = futures.Sum(future => future.Study.Blocks.Length);
        int cleared = 0;
        double curveTolerance = 0;
        bool keepsNothingBuilt = options.Appraise && selected.Plan.Built.Any();
        var health = new MarketHealth(study);
        OutageScreening? screening = options.Appraise && !study.IsSecure ? new(study, futures[0].Grids) : null;
        List<Ledger> ledgers = [];
        List<string> caveats = [.. selected.Caveats];
        foreach ((int f, StudyMarkets markets) in futures.Index())
        {
            ExpansionPlan plan = selected.Plan.Plans[f];
            var ledger = new Ledger(markets.Study, plan);
            double value = -plan.PresentCost;
            void Tally(CaseOutcome outcome)
            {
                value += ValueOf(outcome.Case, outcome.Cleared);
                curveTolerance += markets.Study.Probability * outcome.Case.Weight * outcome.CurveTolerance;
            }

            var runs = new SpreadClearing(markets, f, plan, workers, abort);
            var clearing = new SequentialClearing(markets.Study, runs.Clear) { OnCase = Tally };
            clearing.Run(workers, block =>
            {
                ledger.Add(block);
                health.Add(block);
                screening?.Add(block, plan);
                observe(block with { KeepsNothingBuilt = keepsNothingBuilt });
                OnProgress?.Invoke(++cleared, blockCount);
            });
            ledgers.Add(ledger);
            caveats.AddRange(Disagreement(f, value));
        }
        if (selected.Stake is { CountsImbalance: true } && study.Candidates.Length > 0)
            caveats.AddRange(health.Caveats());
        return Account(options, ledgers, health, caveats) with
        {
            OutageScreen = screening?.Result(),
            CurveTolerance = study.IsLocalFirst ? curveTolerance : null,
        };
    }

    private PlanOutcome Account(PlanOptions options, List<Ledger> ledgers, MarketHealth health, List<string> caveats)
    {
        ScenarioResult[] accounts = [.. ledgers.Select(ledger => AccountsOf(ledger, options.Planner))];
        AccountSheet MeanSheet(int t) =>
            AccountSheet.WeightedSum([.. accounts.Select(future => (future.Years[t], future.Probability))]);
        double MeanPrice(int t) => accounts.Sum(future => future.Probability * future.MeanPrices[t]);

        AccountSheet[] years = [.. Enumerable.Range(0, study.Years).Select(MeanSheet)];
        var totals = AccountSheet.PresentValue(years, study.Discount);
        var indicators = new Indicators(study, ledgers);
        return new PlanOutcome
        {
            Selected = selected,
            Options = options,
            Years = years,
            Totals = totals,
            MeanPrices = [.. Enumerable.Range(0, study.Years).Select(MeanPrice)],
            Volumes = Volumes.Of(study, ledgers),
            Gains = Incidence.Gains(study, ledgers),
            Indicators = indicators.ByYear(),
            IndicatorTotals = indicators.Totals(totals),
            ScenarioAccounts = study.HasScenarios ? accounts : [],
            Appraisals = null,
            Health = health,
            InputWarnings = [],
            Warnings = [.. health.Warnings()],
            Caveats = caveats,
        };
    }

    private ScenarioResult AccountsOf(Ledger ledger, PlannerKind planner)
    {
        AccountSheet[] years = ledger.Close();
        var totals = AccountSheet.PresentValue(years, study.Discount);
        double? benefit = planner == PlannerKind.Central ? ledger.MarketBenefit : totals.ProfitGain;
        return new ScenarioResult(ledger.Study.Scenario?.Name ?? "", ledger.Study.Probability, totals, years, benefit)
        {
            MeanPrices = [.. Enumerable.Range(1, study.Years).Select(ledger.MeanPrice)],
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
        if (apart > Incumbent.Agreement * selected.Precision)
        {
            yield return $"The search valued the plan {Wording.Number(apart)} apart from its final clearing, probably "
                + "because some bids almost tie. The gap is uncertain by that much.";
        }
    }
}
