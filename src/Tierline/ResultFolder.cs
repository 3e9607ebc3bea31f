using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Planning;

namespace Tierline;

/// <summary>Writes one plan's tables and report, whole or not at all.</summary>
internal static class ResultFolder
{
    /// <summary><paramref name="settle"/> does the work, and shows each cleared block to the observer that it is given.</summary>
    public static PlanOutcome Write(string path, LoadedStudy loaded, TableFormat tables, bool withReport, Func<Action<BlockOutcome>, PlanOutcome> settle)
    {
        using StagedFolder staged = ResultWriter.Stage(path);
        using var writer = new ResultWriter(staged.Path, loaded, tables);
        PlanOutcome outcome = settle(writer.Add);
        writer.Complete(outcome);
        staged.Commit();
        return outcome;
    }
}
