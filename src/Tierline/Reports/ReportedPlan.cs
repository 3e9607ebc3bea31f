using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Reports;

/// <summary>One expansion, and the scenarios in which alone it is built. It has none if it is built in all.</summary>
internal sealed record Work(IndexedCandidate Candidate, Choice Choice, IReadOnlyList<string> Scenarios)
{
    public bool IsConditional => Scenarios.Count > 0;

    public double CapitalCost => Candidate.Cost(Choice.SizeMw);

    /// <summary>The present value of its payments inside the horizon.</summary>
    public double DiscountedCost => Candidate.PresentCost(Choice.Year).At(Choice.SizeMw);
}

/// <summary>A settled plan with its study: what every part of a report or summary is made from.</summary>
internal sealed class ReportedPlan(IndexedStudy study, PlanOutcome outcome)
{
    public IndexedStudy Study => study;

    public Study Source => study.Source;

    public PlanOutcome Outcome => outcome;

    public string Currency => Source.Currency;

    /// <summary>Those that are built whatever happens by year, and then the others by year.</summary>
    public IReadOnlyList<Work> Works { get; } = WorksOf(study, outcome.Selected.Plan);

    public bool BuildsAnything => Works.Count > 0;

    public bool IsGiven => outcome.Selected.Method is null;

    /// <summary>Its gap, if it is not proven.</summary>
    public string? Doubt => Phrases.Doubt(outcome.Selected);

    public bool HasConditions => Works.Any(work => work.IsConditional);

    /// <summary>"2026 to 2040", or without a base year "15 years".</summary>
    public string Horizon =>
        Source.BaseYear is null ? Wording.Count(study.Years, "year") : Phrases.Years(Source, 1, study.Years);

    /// <summary>Every year of the horizon, as people are shown it.</summary>
    public string[] YearNames => Phrases.YearNames(Source, Enumerable.Range(1, study.Years));

    /// <summary>A sentence, with its leading space, for figures that are means over the scenarios.</summary>
    public string MeansNote => study.HasScenarios ? " Figures are means over the scenarios, by probability." : "";

    public string RoundMoney(double amount) => Phrases.RoundMoney(amount, Currency);

    /// <summary>The heading of a column of money.</summary>
    public string InMoney(string heading) => Phrases.WithCurrency(heading, Currency);

    /// <summary>Scenarios that build the same thing in the same year share one work.</summary>
    private static List<Work> WorksOf(IndexedStudy study, Strategy plan)
    {
        Work Join(IGrouping<(IndexedCandidate Candidate, Choice Choice), PlanRow> same)
        {
            string[] scenarios = [.. same.Select(row => row.Scenario).OfType<string>()];
            return new Work(
                same.Key.Candidate,
                same.Key.Choice,
                scenarios.Length < study.Futures.Length ? scenarios : []
            );
        }
        return
        [
            .. plan
                .Built.GroupBy(row => (row.Candidate, row.Choice))
                .Select(Join)
                .OrderBy(work => (work.IsConditional, work.Choice.Year)),
        ];
    }
}
