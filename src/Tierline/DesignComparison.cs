using Tierline.Analysis.Comparisons;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Planning;
using Tierline.Reports;
using Tierline.Studies;

namespace Tierline;

/// <summary>One design's part of a comparison.</summary>
/// <param name="Name">The design's.</param>
/// <param name="Result">Its plan, with all its markets.</param>
/// <param name="Figures">What it gains.</param>
/// <param name="Difference">Those figures less the first design's.</param>
public sealed record DesignResult(string Name, PlanResult Result, DesignFigures Figures, DesignFigures Difference);

/// <summary>The best plan under each of several designs, side by side. Immutable and thread-safe.</summary>
public sealed class DesignComparison
{
    private readonly Comparison comparison;
    private readonly Dictionary<string, PlanResult> resultByFolder;

    internal DesignComparison(Comparison comparison, Dictionary<string, PlanResult> resultByFolder)
    {
        this.comparison = comparison;
        this.resultByFolder = resultByFolder;
        Designs = [.. comparison.Plans.Select(ResultOf)];
    }

    /// <summary>In the order in which they were given.</summary>
    public IReadOnlyList<DesignResult> Designs { get; }

    /// <summary><see cref="PlanStatus.Optimal"/> only if every plan is proven.</summary>
    public PlanStatus Status => comparison.Status;

    /// <summary>
    /// Whether the markets clear the same way under all designs. If not, their net benefits have different measures and
    /// baselines, and only <see cref="DesignFigures.OnLikeTerms"/> compares them.
    /// </summary>
    public bool ClearsAlike => comparison.ClearsAlike;

    /// <summary>Writes the folder that <c>tierline compare</c> would, whole or not at all.</summary>
    /// <param name="path">A folder that is new, is empty or holds an earlier comparison.</param>
    /// <param name="withReport">Whether to write <c>report.html</c>.</param>
    /// <exception cref="InvalidInputException">The folder holds something else.</exception>
    /// <exception cref="IOException">It could not be written.</exception>
    public void Save(string path, bool withReport = true)
    {
        using StagedFolder staged = ComparisonFiles.Stage(path);
        foreach ((string folder, PlanResult result) in resultByFolder)
            result.Save(Path.Combine(staged.Path, folder), withReport: false);
        new ComparisonFiles(comparison).Write(staged.Path, TableFormat.Csv);
        if (withReport)
            new ComparisonReport(comparison).Write(Path.Combine(staged.Path, ResultWriter.ReportName));
        staged.Commit();
    }

    private DesignResult ResultOf(ComparedPlan plan) =>
        new(
            plan.Design.Name,
            resultByFolder[plan.Design.Folder],
            comparison.FiguresOf(plan),
            comparison.DifferenceOf(plan)
        );
}
