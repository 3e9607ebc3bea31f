using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Reports.Sections;
using Tierline.Reports.Views;
using Tierline.Studies.Indexed;

namespace Tierline.Reports;

/// <summary>The report of one plan. A section that has nothing to say adds nothing.</summary>
internal static class PlanReport
{
    public static void Write(string path, IndexedStudy study, PlanOutcome outcome, BlockViews views)
    {
        var plan = new ReportedPlan(study, outcome);
        var page = new HtmlPage($"{study.Source.Name}: expansion plan")
        {
            Reminder = plan.Doubt is { } doubt ? $"For the best plan found, which is not proven ({doubt})." : null,
        };
        var gains = new GainsSection(plan);
        var scenarios = new ScenarioSection(plan);
        var alternatives = new AlternativesSection(plan);
        var money = new MoneySection(plan);
        var indicators = new IndicatorSection(plan);
        var security = new SecuritySection(plan);
        string[] inBrief =
        [
            .. ReducedStudyFindings.Of(study.Source, outcome.Reduced),
            .. money.InBrief,
            .. indicators.InBrief,
            .. gains.InBrief,
            .. security.InBrief(views.Outages),
            .. scenarios.InBrief,
            .. alternatives.Findings,
        ];

        new DecisionSection(plan).AddTo(page, inBrief);
        page.Contents();
        GridSection.AddTo(page, plan, views.Map);
        scenarios.AddTo(page);
        alternatives.AddTo(page);
        money.AddTo(page);
        gains.AddTo(page);
        indicators.AddTo(page);
        AppraisalSection.AddTo(page, plan);
        security.AddTo(page, views.Outages);
        GenerationSection.AddTo(page, plan, views.Mix);
        StorageSection.AddTo(page, plan, views.Storage);
        FeederSection.AddTo(page, plan, views.Feeders);
        ProofSection.AddTo(page, plan);
        AssumptionsSection.AddTo(page, plan);
        page.Write(path);
    }

    public static Tile MoneyTile(string label, string key, double? amount, string currency, string note) =>
        new(label, amount is { } value ? Phrases.RoundMoney(value, currency) : "n/a", key, amount, note);
}
