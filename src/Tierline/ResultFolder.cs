using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;
using Tierline.Reports;
using Tierline.Reports.Views;

namespace Tierline;

/// <summary>Writes one plan's tables and report.</summary>
internal static class ResultFolder
{
    /// <summary>
    /// Fills a staged folder, which the caller commits. <paramref name="settle"/> does the work, and shows each cleared
    /// block to the observer that it is given.
    /// </summary>
    public static PlanOutcome Fill(
        StagedFolder folder,
        LoadedStudy loaded,
        TableFormat tables,
        bool withReport,
        Func<Action<BlockOutcome>, PlanOutcome> settle
    )
    {
        using var writer = new ResultWriter(folder.Path, loaded, tables);
        BlockViews? views = withReport ? new BlockViews(loaded.Study) : null;
        PlanOutcome outcome = settle(block =>
        {
            writer.Add(block);
            views?.Add(block);
        });
        writer.Complete(outcome);
        if (views is not null)
            PlanReport.Write(Path.Combine(folder.Path, ResultWriter.ReportName), loaded.Study, outcome, views);
        return outcome;
    }
}
