namespace Tierline.Studies.Indexed;

/// <summary>One expansion of a strategy, and the scenario in which alone it is built, if there is one.</summary>
internal sealed record PlanRow(IndexedCandidate Candidate, Choice Choice, string? Scenario)
{
    public Investment ToInvestment() =>
        new(Candidate.Name, Choice.Year, Choice.SizeMw) { Kind = Candidate.Source.Kind, Scenario = Scenario };
}

/// <summary>
/// A plan for each of a study's futures. They agree on all that is built before the scenario is known. Immutable.
/// </summary>
internal sealed class Strategy(IndexedStudy study, ExpansionPlan[] plans)
{
    /// <summary>In the order of <see cref="IndexedStudy.Futures"/>.</summary>
    public IReadOnlyList<ExpansionPlan> Plans => plans;

    /// <summary>The discounted payments inside the horizon, as a mean over the futures.</summary>
    public double PresentCost =>
        study.HasScenarios
            ? plans.Zip(study.Futures, (plan, future) => future.Probability * plan.PresentCost).Sum()
            : plans[0].PresentCost;

    /// <summary>What is common to all futures by year, and then what each adds.</summary>
    public IEnumerable<PlanRow> Built
    {
        get
        {
            bool IsCommon(Choice choice) => study.KnownFrom is not { } known || choice.Year < known;

            IEnumerable<PlanRow> Rows(ExpansionPlan plan, string? scenario) =>
                plan
                    .Built.Where(row => IsCommon(row.Choice) == (scenario is null))
                    .Select(row => new PlanRow(row.Candidate, row.Choice, scenario));

            IEnumerable<PlanRow> contingent = study.Source.Scenarios.SelectMany((s, f) => Rows(plans[f], s.Name));
            return Rows(plans[0], null).Concat(contingent);
        }
    }

    public IReadOnlyList<Investment> Investments => [.. Built.Select(row => row.ToInvestment())];

    /// <summary>The sum of a figure over what is built, as a mean over the futures.</summary>
    public double MeanOver(Func<PlanRow, double> figure)
    {
        double ChanceOf(PlanRow row) =>
            row.Scenario is null
                ? 1
                : study.Source.Scenarios.Single(scenario => scenario.Name == row.Scenario).Probability;
        return Built.Sum(row => ChanceOf(row) * figure(row));
    }

    public static Strategy Nothing(IndexedStudy study) => Common(study, ExpansionPlan.Nothing(study));

    /// <summary>One plan, whatever happens.</summary>
    public static Strategy Common(IndexedStudy study, ExpansionPlan plan) =>
        new(study, Array.ConvertAll(study.Futures, _ => plan));

    /// <summary>The same with one choice for a candidate in every future.</summary>
    public Strategy With(int candidate, Choice choice) =>
        new(study, Array.ConvertAll(plans, plan => plan.With(candidate, choice)));
}
