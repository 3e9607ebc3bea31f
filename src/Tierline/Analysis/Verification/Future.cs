using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>The study as it is in one scenario, or by itself if it has none, and what is built there.</summary>
/// <param name="Study">With no scenarios of its own.</param>
/// <param name="Scenario">Its name, or empty.</param>
/// <param name="Probability">1 without scenarios.</param>
/// <param name="Built">By the asset's name.</param>
internal sealed record Future(
    Study Study,
    string Scenario,
    double Probability,
    IReadOnlyDictionary<string, Expansion> Built
)
{
    /// <summary>The years in which markets clear.</summary>
    public int[] ModelledYears { get; } = ModelledYearsOf(Study);

    public IEnumerable<int> AllYears => Enumerable.Range(1, Study.Years);

    public double HoursPerYear { get; } = Study.Periods.Sum(period => period.Hours);

    /// <summary>Each with nothing built yet.</summary>
    public static Future[] AllOf(Study study)
    {
        Dictionary<string, Expansion> nothing = [];
        return study.Scenarios.IsEmpty
            ? [new Future(study, "", 1, nothing)]
            : [.. study.Scenarios.Select(one => new Future(study.In(one), one.Name, one.Probability, nothing))];
    }

    public static int[] ModelledYearsOf(Study study) =>
        [.. study.ModelledYears.IsEmpty ? Enumerable.Range(1, study.Years) : study.ModelledYears.Select(study.YearOf)];

    public static double Discount(Study study, int year) => 1 / Math.Pow(1 + study.DiscountRate, year - 1);

    public Figure PresentValue(Func<int, Figure> ofYear) =>
        Figure.Sum(AllYears.Select(year => Discount(Study, year) * ofYear(year)));

    /// <summary>The modelled year whose markets a year repeats.</summary>
    public int ModelledYearOf(int year) => ModelledYears.Last(modelled => modelled <= year);

    /// <summary>Whether or not the asset is there in that year.</summary>
    public double AddedMw(AssetKind kind, string asset, int year) =>
        Built.GetValueOrDefault(asset) is { } built && built.Candidate.Kind == kind && built.Year <= year
            ? built.AddedMw
            : 0;

    /// <summary>As it stands before a mismatch.</summary>
    public string Describe(int year) =>
        (Scenario.Length > 0 ? $"scenario {Wording.Quote(Scenario)}, " : "") + $"year {Study.Shown(year)}";
}
