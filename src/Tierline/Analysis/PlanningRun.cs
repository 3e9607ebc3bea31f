using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Markets.Concurrency;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>
/// The way from a study to an outcome: bands, plan, clearing, accounts, appraisal. Plans made by one run share its
/// local markets.
/// </summary>
internal sealed record PlanningRun
{
    private readonly LoadedStudy loaded;
    private readonly BandMemo memo;
    private readonly StudyMarkets[] futures;

    public PlanningRun(LoadedStudy loaded, BandMemo? memo = null)
    {
        this.loaded = loaded;
        this.memo = memo ?? new BandMemo();
        futures = StudyMarkets.OfFutures(loaded.Study, this.memo);
    }

    public IProgress<PlanProgress>? Progress { get; init; }

    /// <summary>
    /// Ends the search and the appraisal, as the time limit does. The best plan so far is still cleared.
    /// </summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Ends everything, by an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Abort { get; init; }

    /// <summary>Told of the number of blocks that have been cleared and of all that there are, on any thread.</summary>
    public Action<int, int>? OnClearing { get; init; }

    /// <summary>Whether the appraisal finds each scenario's own best plan, and so the regrets.</summary>
    public bool SearchesScenarios { get; init; } = true;

    private IndexedStudy Study => loaded.Study;

    /// <summary>
    /// Finds the planner's plan and settles it, showing each cleared block to <paramref name="observe"/>. Its cases are
    /// spread over the <paramref name="ranks"/>, if there are any.
    /// </summary>
    public PlanOutcome Plan(PlanOptions options, Action<BlockOutcome> observe, Ranks? ranks = null)
    {
        MethodLimits.Check(Study, options);
        using var deadline = new Deadline(options.TimeLimit, Stop);
        Workers workers = ranks?.Workers ?? new Workers(options.Threads);
        using var finder = new PlanFinder(Study, futures, options, workers, deadline);
        SelectedPlan selected = Select(finder, options, deadline);
        try
        {
            return Settle(selected, options, finder, deadline, observe);
        }
        catch (InfeasibleStudyException) when (selected is { Values: null, Status: not PlanStatus.Optimal })
        {
            throw new OperationCanceledException("The search was stopped before it found any feasible plan.");
        }
    }

    /// <summary>The same for a plan that is given.</summary>
    public PlanOutcome Evaluate(Strategy plan, PlanOptions options, Action<BlockOutcome> observe)
    {
        options.Validate();
        using var deadline = new Deadline(null, Stop);
        PlanOptions searching = options with
        {
            Method = PlanMethod.Auto,
            Planner = CanPlanForCompany ? options.Planner : PlannerKind.Central,
        };
        using var finder = new PlanFinder(Study, futures, searching, new Workers(options.Threads), deadline);
        return Settle(new SelectedPlan(plan), searching, finder, deadline, observe);
    }

    private bool CanPlanForCompany => !Study.IsLocalFirst || Study.Source.SurplusShare == 1;

    /// <summary>A run that is stopped before it has valued any plan keeps its start, or builds nothing.</summary>
    private SelectedPlan Select(PlanFinder finder, PlanOptions options, Deadline deadline)
    {
        Strategy[] starts = options.StartFrom is { } given ? [GivenPlan.StartOrThrow(Study, given)] : [];
        // Scenarios are still valued, since their objective may need the values or refuse the study.
        if (!Study.HasChoice && !Study.HasScenarios)
            return new SelectedPlan(Strategy.Nothing(Study)) { Method = finder.Method, Gap = 0 };
        try
        {
            if (finder.Values.Stake.CountsImbalance)
            {
                Progress?.Report(new PlanProgress(PlanPhase.Bands));
                finder.Values.FindBands();
            }
            Progress?.Report(new PlanProgress(PlanPhase.Search));
            return new PlanSelection(finder, options, deadline, Progress) { Starts = starts }.Select();
        }
        catch (OperationCanceledException)
            when (!Abort.IsCancellationRequested && (deadline.HasPassed || options.TimeLimit is not null))
        {
            Strategy unvalued = starts.FirstOrDefault() ?? Strategy.Nothing(Study);
            return new SelectedPlan(unvalued) { Status = deadline.Reason, Method = finder.Method };
        }
    }

    private PlanOutcome Settle(
        SelectedPlan selected,
        PlanOptions options,
        PlanFinder finder,
        Deadline deadline,
        Action<BlockOutcome> observe
    )
    {
        Progress?.Report(new PlanProgress(PlanPhase.Clearing, selected.Plan.Investments, Gap: selected.Gap));
        var settlement = new Settlement(Study, futures, selected) { OnProgress = OnClearing };
        PlanOutcome outcome = settlement.Run(options, finder.Values.Workers, observe, Abort) with
        {
            InputWarnings = [.. loaded.Warnings.Select(warning => warning.ToString())],
        };
        bool needsRegret =
            selected.Values is not null
            && Study.Source.Objective is PlanObjective.Regret or PlanObjective.WeightedRegret;
        if (Study.HasScenarios && needsRegret)
        {
            // The scenarios' own plans are known, and the regrets must be given even once time is up.
            using var values = new MarketValues(
                Study,
                futures,
                new ValuationRules(finder.Values.Stake, 0, Abort),
                finder.Values.Workers
            );
            outcome = outcome with
            {
                Scenarios = ScenarioAppraisal.Of(finder, selected.Plan, deadline.HasPassed ? values : finder.Values),
            };
        }
        return options.Appraise ? Appraise(outcome, finder, deadline) : outcome;
    }

    private PlanOutcome Appraise(PlanOutcome outcome, PlanFinder finder, Deadline deadline)
    {
        Strategy plan = outcome.Selected.Plan;
        Progress?.Report(new PlanProgress(PlanPhase.Appraisal, plan.Investments, Gap: outcome.Selected.Gap));
        try
        {
            deadline.Token.ThrowIfCancellationRequested();
            outcome = outcome with { Appraisals = AppraiseCandidates(plan, finder.Values, deadline) };
            if (!Study.HasScenarios || !SearchesScenarios)
                return outcome;
            outcome = outcome with
            {
                Scenarios = outcome.Scenarios ?? ScenarioAppraisal.Of(finder, plan, finder.Values),
            };
            return outcome with
            {
                Scenarios = outcome.Scenarios with { MeanFuture = PlanForMeanFuture(outcome, finder, deadline) },
            };
        }
        catch (OperationCanceledException) when (deadline.HasPassed && !Abort.IsCancellationRequested)
        {
            string what = outcome.Appraisals is null ? "The appraisal" : "The appraisal of the scenarios";
            return outcome with
            {
                Warnings = [.. outcome.Warnings, $"{what} was stopped. tierline evaluate makes it for this plan."],
            };
        }
    }

    /// <summary>The search's warm solvers and remembered years serve again, if it counted what society does.</summary>
    private List<LineAppraisal> AppraiseCandidates(Strategy plan, MarketValues searched, Deadline deadline)
    {
        Stake society = Stake.OfSociety(Study);
        if (searched.Stake == society)
            return new Appraisal(searched, plan).OfEachCandidate();
        using var values = new MarketValues(
            Study,
            futures,
            new ValuationRules(society, 0, deadline.Token),
            searched.Workers
        );
        return new Appraisal(values, plan).OfEachCandidate();
    }

    private MeanFuturePlan? PlanForMeanFuture(PlanOutcome outcome, PlanFinder finder, Deadline deadline)
    {
        bool lacksBaseline = outcome.Scenarios!.Benefits.Contains(null);
        if (Study.Source.Objective == PlanObjective.Cvar && lacksBaseline)
            return null;
        var mean = StudyMarkets.OfMeanFuture(Study, memo);
        using var meanFinder = new PlanFinder(mean.Study, [mean], outcome.Options, finder.Values.Workers, deadline);
        try
        {
            return ScenarioAppraisal.OfMeanFuture(finder, finder.Goal(), outcome.Selected.Plan, meanFinder);
        }
        catch (InfeasibleStudyException)
        {
            // The mean of feasible futures need not be one, if their periods differ.
            return null;
        }
    }
}
