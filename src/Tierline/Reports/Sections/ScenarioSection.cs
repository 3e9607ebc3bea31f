using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>How the plan fares in each scenario, and what the uncertainty costs.</summary>
internal sealed class ScenarioSection(ReportedPlan plan)
{
    private const int MostAssetsNamed = 8;
    private const string CutShort = "its search was cut short";

    /// <summary>A table of more scenarios against each other could not be read.</summary>
    private const int MostCrossed = 12;

    private readonly ScenarioAppraisal? appraisal = plan.Outcome.Scenarios;

    private IReadOnlyList<Scenario> Scenarios => plan.Source.Scenarios;

    private IEnumerable<int> Futures => Enumerable.Range(0, Scenarios.Count);

    /// <summary>Null without scenarios.</summary>
    public TextTable? Outcomes =>
        Scenarios.Count == 0
            ? null
            : TextTable.Of(
                Futures,
                new("Scenario", future => Scenarios[future].Name) { IsText = true },
                new("Probability", future => Percent(Scenarios[future].Probability)),
                new(plan.InMoney("Discounted cost"), future => Money(TotalsOf(future).InvestmentCost)),
                new(plan.InMoney("Net benefit"), future => Money(TotalsOf(future).NetBenefit)),
                new(plan.InMoney("Regret"), Regret) { IsShown = appraisal is not null }
            );

    /// <summary>What planning for the mean future would lose, and what foresight would be worth.</summary>
    public IEnumerable<string> Findings
    {
        get
        {
            if (appraisal is null)
                yield break;
            if (appraisal.MeanFuture is { } mean)
                yield return $"Planning for the mean future alone {WithDoubt(LossOf(mean), DoubtOf(mean))}.";
            string? doubt = plan.Doubt ?? Futures.Select(DoubtOf).FirstOrDefault(gap => gap is not null);
            string worth = WithDoubt(plan.RoundMoney(appraisal.ValueOfForesight), doubt);
            yield return plan.IsGiven
                ? $"Each scenario's own best plan would do better than this one by {worth}, as a mean."
                : $"Knowing the future from the start would be worth {worth}.";
            if (plan.Outcome.Options.Planner == PlannerKind.Central)
                yield return "These figures and the regrets are a central planner's: market welfare less investment.";
            if (plan.Doubt is null && IsLoose(plan.Outcome.Options.Gap))
            {
                yield return "These figures and the regrets are differences between plans that are each proven only "
                    + $"to a gap of {Rate(plan.Outcome.Options.Gap)}, so the small ones mean little.";
            }
        }
    }

    public IEnumerable<string> InBrief
    {
        get
        {
            if (Scenarios.Count < 2 || !plan.BuildsAnything || plan.Outcome.Totals.NetBenefit is null)
                return [];
            double NetBenefit(int future) => TotalsOf(future).NetBenefit ?? 0;
            string In(int future) => $"{plan.RoundMoney(NetBenefit(future))} in {Scenarios[future].Name}";
            string range = $"from {In(Futures.MinBy(NetBenefit))} to {In(Futures.MaxBy(NetBenefit))}";
            return [$"Over the {Scenarios.Count} scenarios, the net benefit runs {range}."];
        }
    }

    /// <summary>How plans are ranked over the scenarios, and when they may part ways.</summary>
    public static string Rule(ReportedPlan plan)
    {
        Study study = plan.Source;
        string objective = study.Objective switch
        {
            PlanObjective.Cvar =>
                $"a mix of the mean benefit and, with a weight of {Rate(study.RiskWeight)}, the mean over the worst "
                    + $"{Rate(study.TailShare)} of outcomes",
            PlanObjective.Regret => "their largest regret",
            PlanObjective.WeightedRegret => "their largest regret times its probability",
            _ => "their mean benefit",
        };
        string timing = plan.Study.KnownFrom is { } year
            ? $"From {Wording.Year(study, year)} the scenario is known, and what is built may depend on it."
            : "One plan serves them all.";
        return $"Plans are ranked by {objective}. {timing}";
    }

    public void AddTo(HtmlPage page)
    {
        if (Outcomes is not { } outcomes)
            return;
        string regret = appraisal is null
            ? ""
            : " Regret is how much more the planner would have gained with that scenario's own best plan.";
        page.Section("scenarios", "Scenarios", Rule(plan) + regret, () =>
        {
            page.Table("scenario-outcomes", outcomes);
            if (appraisal is not null)
                AddOwnPlans(page, appraisal);
            page.Subheading("How the scenarios differ");
            TextTable differences = TextTable.Of(
                Scenarios,
                new("Scenario", scenario => scenario.Name) { IsText = true },
                new("Assumes", AssumptionsSection.Describe) { IsText = true }
            );
            page.Table("scenario-assumptions", differences);
        });
    }

    private AccountSheet TotalsOf(int future) => plan.Outcome.ScenarioAccounts[future].Totals;

    private string Regret(int future) => WithDoubt(Money(appraisal!.Regrets[future]), DoubtOf(future));

    private string? DoubtOf(int future) => appraisal!.OwnBest[future] is { IsProven: false } own ? Gap(own.Gap) : null;

    private string? DoubtOf(MeanFuturePlan mean) => plan.Doubt ?? (mean.IsProven ? null : CutShort);

    private string LossOf(MeanFuturePlan mean) =>
        mean.Loss switch
        {
            null => "gives a plan that is infeasible in some scenario",
            < 0 and double gain when Money(gain) != "0" => $"would do better by {plan.RoundMoney(-gain)}",
            double loss => Money(loss) == "0" ? "would lose nothing" : $"would lose {plan.RoundMoney(loss)}",
        };

    private void AddOwnPlans(HtmlPage page, ScenarioAppraisal known)
    {
        page.List("uncertainty", Findings);
        int[] shown = [.. Futures.OrderByDescending(f => Scenarios[f].Probability).Take(MostCrossed).Order()];
        string NameOf(int future) => WithDoubt($"Best for {Scenarios[future].Name}", DoubtOf(future));
        string Builds(ExpansionPlan own) =>
            Wording.Plan(plan.Source, ScenarioResult.RowsOf(own).Select(row => row.ToInvestment()), MostAssetsNamed);
        string[] Row(string name, double?[] benefits) =>
            [name, .. shown.Select(future => benefits[future] is { } benefit ? Money(benefit) : Infeasible(future))];

        page.Subheading("Each scenario's own best plan, tried in the others");
        page.Note(
            plan.InMoney("The planner's benefit over building nothing, discounted")
                + (shown.Length < Scenarios.Count ? $". These are the {shown.Length} likeliest scenarios." : ".")
        );
        var crossed = new TextTable(
            ["Plan", .. shown.Select(future => $"In {Scenarios[future].Name}")],
            [.. shown.Select(future => Row(NameOf(future), known.OwnBest[future].Benefits))]
        )
        {
            Totals = [Row(WithDoubt("This plan", plan.Doubt), known.Benefits)],
        };
        page.Table("own-plans-tried", crossed);

        List<string[]> plans = [.. shown.Select(f => new[] { NameOf(f), Builds(known.OwnBest[f].Plan) })];
        if (known.MeanFuture is { } mean)
            plans.Add([WithDoubt("Best for the mean future", mean.IsProven ? null : CutShort), Builds(mean.Plan)]);
        page.Table("own-plans", new TextTable(["Plan", "Builds"], plans, TextColumns: 2));
    }

    /// <summary>Where building nothing is infeasible, no plan has a benefit over it.</summary>
    private string Infeasible(int future) => TotalsOf(future).NetBenefit is null ? "n/a" : "infeasible";
}
