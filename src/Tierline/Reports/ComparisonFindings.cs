using Tierline.Analysis.Comparisons;
using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Reports.Phrases;
using static Tierline.Studies.Wording;

namespace Tierline.Reports;

/// <summary>What a comparison shows, in the sentences that the terminal and the report share.</summary>
internal sealed class ComparisonFindings(Comparison comparison)
{
    /// <summary>A difference below this is shown as 0.</summary>
    private const double HalfACent = 0.005;

    public string Verdict
    {
        get
        {
            if (comparison.CostOfIgnoringLocalMarkets is { } cost)
                return WithDoubt(VerdictOnPlanners(cost), Doubts(comparison.Plans)) + ".";
            return comparison.Plans.Count == 2 ? VerdictOnTwo(comparison.Plans[1]) : VerdictOnMany();
        }
    }

    public string Proofs
    {
        get
        {
            if (comparison.IsOfPlanners)
                return string.Join(' ', comparison.Plans.Select(plan => Proof(plan.Outcome)));
            if (comparison.Status != PlanStatus.Optimal)
                return $"NOT proven optimal: {Joined([.. comparison.Plans.Where(IsInDoubt).Select(NameWithGap)])}.";
            double? widest = comparison.Plans.Max(plan => plan.Outcome.Selected.Gap);
            return IsLoose(widest)
                ? $"Each design's plan is proven to be near the best for its planner (at worst, {Gap(widest)})."
                : "Each design's plan is proven optimal for its planner.";
        }
    }

    /// <summary>For each design but the first, what it changes and for whom.</summary>
    public IEnumerable<string> WhoPays
    {
        get
        {
            foreach (string sentence in Others.Select(WhoPaysFor).OfType<string>())
                yield return sentence;
            if (Others.Any(plan => !plan.Design.IsAsSecureAs(comparison.First.Design)))
                yield return "Outages have no price here, so this shows what security costs and not what it is worth.";
        }
    }

    /// <summary>What several plans have to say alike is said once.</summary>
    public IEnumerable<string> Notices =>
        All.SelectMany(plan =>
                plan.Outcome.Caveats.Concat(plan.Outcome.Warnings).Select(text => (plan.Design.Name, text))
            )
            .GroupBy(notice => notice.text, notice => notice.Name)
            .Select(names => $"{Joined([.. names])}: {names.Key}")
            .Concat(comparison.Infeasibility is { } why ? [$"{Comparison.NothingName}: {why}"] : []);

    public IEnumerable<ComparedPlan> Others => comparison.Plans.Skip(1);

    public IEnumerable<ComparedPlan> All =>
        comparison.Nothing is { } nothing ? comparison.Plans.Append(nothing) : comparison.Plans;

    private string Currency => comparison.Study.Currency;

    /// <summary>What society gains by this design in place of the first.</summary>
    private double ForSociety(ComparedPlan plan)
    {
        DesignFigures difference = comparison.DifferenceOf(plan);
        return comparison.ClearsAlike ? difference.NetBenefit!.Value : difference.OnLikeTerms!.Society;
    }

    /// <summary>Why a difference from the first design is not proven, or null if both plans are.</summary>
    public string? DoubtOfDifference(ComparedPlan plan) =>
        IsInDoubt(comparison.First) ? Doubts([comparison.First, plan]) : Doubt(plan.Outcome.Selected);

    private static string? Doubts(IEnumerable<ComparedPlan> plans)
    {
        static string Described(ComparedPlan plan) => $"{Gap(plan.Outcome.Selected.Gap)} for {plan.Design.Name}";
        string[] doubts = [.. plans.Where(IsInDoubt).Select(Described)];
        return doubts.Length > 0 ? Joined(doubts) : null;
    }

    private static bool IsZero(double money) => Math.Abs(money) < HalfACent;

    private static bool IsInDoubt(ComparedPlan plan) => Doubt(plan.Outcome.Selected) is not null;

    public static string Name(ComparedPlan plan) => Quote(plan.Design.Name);

    private static string NameWithGap(ComparedPlan plan) => $"{Name(plan)} ({Gap(plan.Outcome.Selected.Gap)})";

    public static IReadOnlyList<Investment> Investments(ComparedPlan plan) => plan.Outcome.Selected.Plan.Investments;

    private bool HasFirstsPlan(ComparedPlan plan) => Investments(plan).SequenceEqual(Investments(comparison.First));

    private string Amount(double amount) => RoundMoney(Math.Abs(amount), Currency);

    private string VerdictOnPlanners(double cost)
    {
        if (HasFirstsPlan(comparison.Plans[1]))
        {
            return "The company and a central planner choose the same plan, "
                + "so ignoring the local markets costs nothing here";
        }
        if (cost >= 0)
            return $"Ignoring the local markets leads to a different plan, and costs {Amount(cost)} of welfare";
        string centralIsBetter = $"The central planner's plan is better by {Amount(cost)}";
        return comparison.Study.Objective == PlanObjective.Expected
            ? $"{centralIsBetter}, which is within what the company's search left open"
            : $"{centralIsBetter} in the mean, which neither planner maximises";
    }

    private string VerdictOnMany()
    {
        double most = comparison.Plans.Max(ForSociety);
        double least = comparison.Plans.Min(ForSociety);
        string Those(double gain) =>
            Joined([.. comparison.Plans.Where(plan => IsZero(ForSociety(plan) - gain)).Select(Name)]);
        string verdict = IsZero(most - least)
            ? $"Society does equally well under all {comparison.Plans.Count} designs"
            : $"Society does best under {Those(most)}, and worst, by {Amount(most - least)}, under {Those(least)}";
        string condition = Others.Any(RestsOnPenalty) ? ", if imbalance costs just its penalty" : "";
        return WithDoubt(verdict + condition, Doubts(comparison.Plans)) + ".";
    }

    private string VerdictOnTwo(ComparedPlan other)
    {
        string builds = HasFirstsPlan(other) ? "the same plan" : "another plan";
        string verdict =
            $"With {Name(other)} in place of {Name(comparison.First)}, {builds} is built "
            + $"and society {Fares(ForSociety(other))}";
        if (RestsOnPenalty(other))
        {
            double atBusPrices = comparison.DifferenceOf(other).OnLikeTerms!.SocietyAtBusPrices;
            verdict +=
                " if imbalance costs just its penalty; "
                + $"it {Fares(atBusPrices)} if imbalance is energy at the bus price";
        }
        return WithDoubt(verdict, DoubtOfDifference(other)) + ".";
    }

    private string Fares(double gain) =>
        IsZero(gain) ? "does equally well" : $"{(gain < 0 ? "loses" : "gains")} {Amount(gain)}";

    /// <summary>
    /// Under the paper's order, extra imports cost a feeder the penalty, and nobody is paid to make them.
    /// </summary>
    public bool RestsOnPenalty(ComparedPlan plan) =>
        !comparison.ClearsAlike && !IsZero(comparison.DifferenceOf(plan).OnLikeTerms!.ImbalanceUnderpayment);

    /// <summary>Null if nobody gains or loses.</summary>
    private string? WhoPaysFor(ComparedPlan plan)
    {
        DesignFigures difference = comparison.DifferenceOf(plan);
        LikeTerms alike = difference.OnLikeTerms!;
        bool isAfterFee = plan.Design.ClearsLike(comparison.First.Design) && difference.ConsumersGain is not null;
        (string Who, double? Gain)[] parties = isAfterFee
            ?
            [
                ("the company", difference.ProfitGain),
                ("consumers", difference.ConsumersGain),
                ("others", difference.OthersGain),
            ]
            :
            [
                ("the company", alike.Company),
                ("consumers", alike.Consumers),
                ("generators", alike.Generators),
                ("those on feeders", alike.Feeders),
            ];
        string[] changes =
        [
            .. parties
                .Where(party => !IsZero(party.Gain!.Value))
                .Select(party => $"{Amount(party.Gain!.Value)} {(party.Gain > 0 ? "more" : "less")} for {party.Who}"),
        ];
        string sentence = $"{Name(plan)} means {Joined(changes)}, {(isAfterFee ? "after" : "before")} the fee";
        return changes.Length == 0 ? null : WithDoubt(sentence, DoubtOfDifference(plan)) + ".";
    }
}
