namespace Tierline.Studies.Indexed;

/// <summary>When a candidate is built and by how much. The default is not at all.</summary>
internal readonly record struct Choice(int Year, double SizeMw)
{
    public bool IsBuilt => SizeMw > 0;

    /// <summary>What has been added by a year.</summary>
    public double AddedMw(int year) => Year <= year ? SizeMw : 0;
}

/// <summary>A choice for every candidate, in one future. Immutable.</summary>
internal sealed class ExpansionPlan(IndexedStudy study, Choice[] choices)
{
    public IReadOnlyList<Choice> Choices => choices;

    /// <summary>The discounted payments inside the horizon.</summary>
    public double PresentCost => Built.Sum(row => row.Candidate.PresentCost(row.Choice.Year).At(row.Choice.SizeMw));

    /// <summary>By year, and within a year in the order of the candidates.</summary>
    public IEnumerable<(IndexedCandidate Candidate, Choice Choice)> Built =>
        study.Candidates.Zip(choices).Where(row => row.Second.IsBuilt).OrderBy(row => row.Second.Year);

    /// <summary>The rule between candidates that it breaks, in words, or null.</summary>
    public string? BrokenRule =>
        choices
            .Where(choice => choice.IsBuilt)
            .Select(choice => choice.Year)
            .Distinct()
            .Select(year => study.Rules.Broken(AddedMw(year)))
            .FirstOrDefault(rule => rule is not null);

    public static ExpansionPlan Nothing(IndexedStudy study) => new(study, new Choice[study.Candidates.Length]);

    /// <summary>Every candidate at its largest, as early as it may be built, whatever the rules between them.</summary>
    public static ExpansionPlan Everything(IndexedStudy study) =>
        new(
            study,
            Array.ConvertAll(study.Candidates, c => c.CanBeBuilt ? new Choice(c.BuildYears[0], c.Sizes[^1]) : default)
        );

    public ExpansionPlan With(int candidate, Choice choice)
    {
        Choice[] changed = [.. choices];
        changed[candidate] = choice;
        return new ExpansionPlan(study, changed);
    }

    /// <summary>The capacity that each candidate has gained by a year.</summary>
    public double[] AddedMw(int year) => Array.ConvertAll(choices, choice => choice.AddedMw(year));

    public double CostPaidIn(int year) =>
        Built.Sum(row => row.Candidate.Payment(row.Choice.Year, year).At(row.Choice.SizeMw));
}
