using Tierline.Planning;
using Tierline.Reports;
using Tierline.Reports.Html;
using Tierline.Reports.Sections;
using Tierline.Studies.Indexed;
using static Tierline.Reports.Phrases;

namespace Tierline.Cli.Terminal;

/// <summary>What to build, when, at what cost, for what gain, and how sure that is.</summary>
internal static class PlanSummary
{
    private const int MostOverloads = 3;

    public static Page Of(IndexedStudy study, PlanOutcome outcome)
    {
        var plan = new ReportedPlan(study, outcome);
        var decision = new DecisionSection(plan);
        Page page = new Page()
            .Heading($"{study.Source.Name}: {decision.Headline}")
            .Text(Proof(outcome))
            .Notices(outcome.Caveats.Concat(outcome.Warnings));
        void AddPart(string heading, TextTable? table, IEnumerable<string> sentences)
        {
            List<string> said = [.. sentences];
            if (table is null && said.Count == 0)
                return;
            page.Text().Heading(heading);
            if (table is not null)
                page.Table(table);
            page.Sentences(said);
        }

        AddPart(
            "How far the study's own periods were off",
            null,
            ReducedStudyFindings.Of(study.Source, outcome.Reduced)
        );
        if (plan.BuildsAnything)
            AddPart("What to build", new PlanTable(plan).Brief, decision.Advice);
        var money = new MoneySection(plan);
        AddPart(money.BriefHeading, money.Brief, []);
        var gains = new GainsSection(plan);
        AddPart(WithCurrency("Who gains, against building nothing", plan.Currency), gains.ByParty, gains.ConsumersLoss);
        AddPart($"What else changes, over {plan.Horizon}", new IndicatorSection(plan).Changes, []);
        var scenarios = new ScenarioSection(plan);
        AddPart("In each scenario", scenarios.Outcomes, scenarios.Findings);
        var alternatives = new AlternativesSection(plan);
        AddPart("The runners-up", alternatives.Ranking, alternatives.Findings);
        var security = new SecuritySection(plan);
        AddPart("If one line fails", security.Overloads(MostOverloads), security.Verdict);
        return page;
    }
}
