using Tierline.Studies.Validation;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Indexed;

/// <summary>When a candidate is built and by how much. The default is not at all.</summary>
internal readonly record struct Choice(int Year, double SizeMw)
{
    public bool IsBuilt => SizeMw > 0;
}

/// <summary>A choice for every candidate of a study. Immutable.</summary>
internal sealed class ExpansionPlan(IndexedStudy study, Choice[] choices)
{
    public IReadOnlyList<Choice> Choices => choices;

    /// <summary>The discounted payments inside the horizon.</summary>
    public double PresentCost =>
        Built.Sum(row => row.Candidate.Cost(row.Choice.SizeMw) * row.Candidate.PresentShare(row.Choice.Year));

    /// <summary>By year, and within a year in the order of the candidates.</summary>
    public IEnumerable<(IndexedCandidate Candidate, Choice Choice)> Built =>
        study.Candidates.Zip(choices).Where(row => row.Second.IsBuilt).OrderBy(row => row.Second.Year);

    public IReadOnlyList<Investment> Investments =>
        [.. Built.Select(row => new Investment(row.Candidate.Source.Line, row.Choice.Year, row.Choice.SizeMw))];

    public static ExpansionPlan Nothing(IndexedStudy study) => new(study, new Choice[study.Candidates.Length]);

    /// <summary>Every candidate at its largest, as early as it may be built.</summary>
    public static ExpansionPlan Everything(IndexedStudy study) =>
        new(
            study,
            Array.ConvertAll(study.Candidates, c =>
                c.FirstYear <= study.Years ? new Choice(c.FirstYear, c.Sizes[^1]) : default
            )
        );

    /// <summary>
    /// The plan of these investments. What the study does not allow is added to <paramref name="findings"/>.
    /// </summary>
    public static ExpansionPlan From(IndexedStudy study, IReadOnlyList<Investment> investments, Findings findings)
    {
        const double sameSize = 1e-8;
        var positions = study.Candidates.Index().ToDictionary(row => row.Item.Source.Line, row => row.Index);
        HashSet<string> names = [.. positions.Keys];
        var chosen = new Choice[study.Candidates.Length];
        findings.NamesAreUnique("plan", "line", investments.Select(investment => investment.Line));
        foreach ((int row, Investment investment) in investments.Index())
        {
            var at = new Place("plan", row);
            if (!findings.IsKnown(at, "line", investment.Line, names, "a line of candidates.csv"))
                continue;
            IndexedCandidate candidate = study.Candidates[positions[investment.Line]];
            findings.IsBetween(
                at,
                "year",
                investment.Year,
                candidate.FirstYear,
                study.Years,
                " A line is built between its earliest year, never before year 2, and the horizon."
            );
            double size = candidate.Sizes.MinBy(offered => Math.Abs(offered - investment.AddedMw));
            if (!(Math.Abs(size - investment.AddedMw) <= sameSize * Math.Max(1, size)))
                findings.Error(
                    at,
                    "added_mw",
                    $"expected one of the candidate's sizes ({List(candidate.Sizes.Select(Number))}), found {Number(investment.AddedMw)}."
                );
            chosen[positions[investment.Line]] = new Choice(investment.Year, size);
        }
        return new ExpansionPlan(study, chosen);
    }

    public ExpansionPlan With(int candidate, Choice choice)
    {
        Choice[] changed = [.. choices];
        changed[candidate] = choice;
        return new ExpansionPlan(study, changed);
    }

    /// <summary>The capacity that each candidate has gained by a year.</summary>
    public double[] AddedMw(int year) => Array.ConvertAll(choices, choice => choice.Year <= year ? choice.SizeMw : 0);

    public double CostPaidIn(int year) =>
        Built.Sum(row => row.Candidate.Cost(row.Choice.SizeMw) * row.Candidate.SharePaid(row.Choice.Year, year));
}
