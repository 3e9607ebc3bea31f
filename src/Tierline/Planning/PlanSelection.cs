using Tierline.Markets;
using Tierline.Planning.Search;
using Tierline.Planning.SingleLevel;
using Tierline.Planning.Valuation;
using Tierline.Solvers;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>A plan and what is known of its quality. A plan that was given has no method, gap or value.</summary>
internal sealed record SelectedPlan(ExpansionPlan Plan)
{
    public PlanStatus Status { get; init; }

    public PlanMethod? Method { get; init; }

    public double? Gap { get; init; }

    /// <summary>Whether the plan was ranked by the imbalance from the local markets' bands.</summary>
    public bool CountsImbalance { get; init; }

    /// <summary>As <see cref="MarketValues"/> counts it, and to what precision.</summary>
    public (double Amount, double Precision)? Value { get; init; }

    public IReadOnlyList<SearchStep> Steps { get; init; } = [];

    /// <summary>What limits the proof.</summary>
    public IReadOnlyList<string> Caveats { get; init; } = [];
}

/// <summary>Level 1: finds a planner's best plan by the method that suits the study.</summary>
internal static class PlanSelection
{
    /// <summary>
    /// From this many new circuits on, Benders cuts are too weak beside one MILP, unless that MILP would be very large.
    /// </summary>
    private const int ManyNewCircuits = 4;

    private const long LargestAutomaticMilp = 300_000;

    /// <exception cref="InfeasibleStudyException">No plan is feasible.</exception>
    /// <exception cref="OperationCanceledException">It was stopped before any feasible plan was found.</exception>
    public static SelectedPlan Select(
        StudyMarkets markets,
        MarketValues values,
        PlanOptions options,
        Deadline deadline,
        IProgress<PlanProgress>? progress
    )
    {
        IndexedStudy study = markets.Study;
        bool suitsMilp =
            study.Lines.Count(line => line.IsNewCircuit) >= ManyNewCircuits
            && (long)(study.Blocks.Length - study.PeriodCount) * (study.Bidders.Length + (3 * study.Lines.Length))
                <= LargestAutomaticMilp;
        PlanMethod method =
            options.Method != PlanMethod.Auto ? options.Method
            : suitsMilp && !values.CountsImbalance ? PlanMethod.Milp
            : PlanMethod.Search;

        ExpansionPlan nothing = ExpansionPlan.Nothing(study),
            everything = ExpansionPlan.Everything(study);
        if (values.Diagnose(nothing, [1]) is { } baseYearFault)
            throw new InfeasibleStudyException($"{baseYearFault} Nothing can be built in year 1.");
        var incumbent = new Incumbent(values, options.Gap, progress);
        if (incumbent.Offer(nothing) is null)
            incumbent.Offer(everything);

        List<string> caveats = [];
        if (!everything.Built.Any())
            incumbent.Tighten(incumbent.Value);
        else if (method == PlanMethod.Misocp)
            caveats = MisocpMethod.Run(markets, values, incumbent, options, deadline);
        else if (method == PlanMethod.Milp)
            new MilpMethod(values, incumbent).Prove(deadline);
        else
            Search(values, incumbent, deadline, startFromMilp: suitsMilp && options.Method == PlanMethod.Auto);

        if (incumbent.Plan is not { } plan)
        {
            throw double.IsNegativeInfinity(incumbent.Bound)
                ? new InfeasibleStudyException(
                    $"{values.Diagnose(everything, values.PlanYears)} No plan is feasible; these figures are with every candidate built at its largest."
                )
                : new OperationCanceledException("The search was stopped before it found any feasible plan.");
        }
        if (!incumbent.IsProven && !deadline.HasPassed)
            throw new SolverException($"The {method} method ended without proving its plan.");
        return new SelectedPlan(plan)
        {
            Status = incumbent.IsProven ? PlanStatus.Optimal : deadline.Reason,
            Method = method,
            Gap = incumbent.Gap,
            CountsImbalance = values.CountsImbalance,
            Value = (incumbent.Value, incumbent.Precision),
            Steps = incumbent.Steps,
            Caveats = caveats,
        };
    }

    /// <exception cref="InvalidInputException">The method cannot solve this study.</exception>
    public static void CheckMethod(IndexedStudy study, PlanOptions options)
    {
        options.Validate();
        if (options.Method == PlanMethod.Milp && options.Planner == PlannerKind.Transco && study.Penalty > 0)
            throw new InvalidInputException(
                "options",
                "the MILP has no imbalance term, and this study charges imbalance. Use --method search, or --planner central.",
                column: "method"
            );
    }

    private static void Search(MarketValues values, Incumbent incumbent, Deadline deadline, bool startFromMilp)
    {
        if (startFromMilp)
            new MilpMethod(values, incumbent).Solve(deadline);
        if (incumbent.IsProven || deadline.HasPassed || double.IsNegativeInfinity(incumbent.Bound))
            return;
        using var search = new BranchAndCut(values, incumbent, deadline);
        search.Run();
    }
}
