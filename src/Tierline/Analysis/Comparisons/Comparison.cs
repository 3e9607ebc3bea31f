using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis.Comparisons;

/// <summary>A design with its plan, cleared and accounted.</summary>
/// <param name="Design">The design.</param>
/// <param name="Outcome">Its plan.</param>
/// <param name="Surpluses">As <see cref="LikeTermsLedger"/> counts them.</param>
internal sealed record ComparedPlan(Design Design, PlanOutcome Outcome, LikeTerms Surpluses);

/// <summary>
/// Does one side's work, and keeps what it likes of the blocks that <paramref name="settle"/> shows to its observer.
/// </summary>
internal delegate PlanOutcome SideKeeper(Design side, Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> settle);

/// <summary>
/// The best plan under each design, and building nothing under the first, which all are measured from.
/// </summary>
internal sealed record Comparison(IReadOnlyList<ComparedPlan> Plans)
{
    public const string NothingFolder = "nothing";
    public const string NothingName = "Nothing built";

    /// <summary>Null if it is infeasible.</summary>
    public ComparedPlan? Nothing { get; private init; }

    /// <summary>Why building nothing is infeasible, if it is.</summary>
    public string? Infeasibility { get; private init; }

    public ComparedPlan First => Plans[0];

    public Study Study => First.Design.Study;

    public PlanStatus Status => Plans.Max(plan => plan.Outcome.Selected.Status);

    /// <summary>Whether it is of <see cref="Design.Planners"/>.</summary>
    public bool IsOfPlanners => !First.Design.IsNamed;

    /// <summary>If so, all net benefits have one measure and one baseline. If not, only like terms compare.</summary>
    public bool ClearsAlike => Plans.All(plan => plan.Design.ClearsLike(First.Design));

    /// <summary>
    /// The discounted wholesale welfare that the central planner gives up by not looking at the local markets. Null
    /// unless that is all that sets the plans apart.
    /// </summary>
    public double? CostOfIgnoringLocalMarkets =>
        IsOfPlanners && Study.SurplusShare == 1 ? -DifferenceOf(Plans[1]).NetBenefit : null;

    /// <exception cref="InfeasibleStudyException">No plan is feasible under one of the designs.</exception>
    public static Comparison Run(IReadOnlyList<Design> designs, PlanOptions options, SideKeeper keep)
    {
        List<ComparedPlan> plans = [.. designs.Select(design => Plan(design, options, keep))];
        Design nothing = designs[0] with { Name = NothingName, Folder = NothingFolder };
        PlanOptions plain = options with { Planner = nothing.Planner, Appraise = false };
        try
        {
            return new Comparison(plans)
            {
                Nothing = Settle(nothing, keep, (run, observe) =>
                    run.Evaluate(Strategy.Nothing(nothing.Loaded.Study), plain, observe)
                ),
            };
        }
        catch (InfeasibleStudyException infeasible)
        {
            return new Comparison(plans) { Infeasibility = infeasible.Message };
        }
    }

    public DesignFigures FiguresOf(ComparedPlan plan)
    {
        PlanOutcome outcome = plan.Outcome;
        double? GainOf(Func<Party, bool> isMeant) =>
            outcome.Totals.NetBenefit is null
                ? null
                : outcome.Gains.Where(gain => isMeant(gain.Party)).Sum(gain => gain.AfterFee);
        return new DesignFigures
        {
            InvestmentCost = outcome.Totals.InvestmentCost,
            NetBenefit = outcome.Totals.NetBenefit,
            ProfitGain = outcome.Totals.ProfitGain,
            ConsumersGain = GainOf(party => party == Party.Consumers),
            OthersGain = GainOf(party => party is not (Party.Consumers or Party.Company)),
            OnLikeTerms = Nothing is null ? null : plan.Surpluses.Less(Nothing.Surpluses),
        };
    }

    /// <summary>
    /// Its figures less the first design's. Some are known even where building nothing is infeasible.
    /// </summary>
    public DesignFigures DifferenceOf(ComparedPlan plan)
    {
        DesignFigures own = FiguresOf(plan);
        DesignFigures first = FiguresOf(First);
        double? welfare = plan.Design.ClearsLike(First.Design)
            ? plan.Outcome.Totals.WholesaleWelfare - First.Outcome.Totals.WholesaleWelfare
            : null;
        return new DesignFigures
        {
            InvestmentCost = own.InvestmentCost - first.InvestmentCost,
            NetBenefit = (own.NetBenefit - first.NetBenefit) ?? welfare,
            ProfitGain = own.ProfitGain - first.ProfitGain,
            ConsumersGain = own.ConsumersGain - first.ConsumersGain,
            OthersGain = own.OthersGain - first.OthersGain,
            OnLikeTerms = plan.Surpluses.Less(First.Surpluses),
        };
    }

    private static ComparedPlan Plan(Design design, PlanOptions options, SideKeeper keep)
    {
        try
        {
            return Settle(design, keep, (run, observe) => run.Plan(options with { Planner = design.Planner }, observe));
        }
        catch (InfeasibleStudyException infeasible) when (design.IsNamed)
        {
            throw new InfeasibleStudyException($"Under the design {Wording.Quote(design.Name)}: {infeasible.Message}");
        }
    }

    private static ComparedPlan Settle(
        Design side,
        SideKeeper keep,
        Func<PlanningRun, Action<BlockOutcome>, PlanOutcome> settle
    )
    {
        var ledger = new LikeTermsLedger();
        PlanOutcome outcome = keep(side, (run, observe) => settle(run, observe + ledger.Add));
        return new ComparedPlan(side, outcome, ledger.Close(outcome.Totals));
    }
}
