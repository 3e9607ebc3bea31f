using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps;

/// <summary>
/// Plans points of a sweep on this machine, each into its own folder, whole or not at all. They share the parsed files
/// and any bands that they have in common.
/// </summary>
internal sealed class PointRunner(StudyFiles files, SweepDefinition sweep, string folder)
{
    private readonly BandMemo memo = new();

    /// <summary>Listed once, since the folder grows with every point.</summary>
    private readonly string[] leftovers = StagedFolder.LeftoversIn(folder);

    /// <summary>The point's record if it has one that is still true, and otherwise a pending one.</summary>
    public static PointRecord RecordOf(SweepDefinition sweep, string folder, int point)
    {
        string fingerprint = sweep.FingerprintOf(point);
        PointRecord? record = PointRecord.Read(Path.Combine(folder, sweep.FolderOf(point)));
        return record?.Fingerprint == fingerprint ? record : new PointRecord(fingerprint, PointStatus.Pending);
    }

    /// <summary>
    /// Runs those of the points that are not finished. When it is stopped, the points under way are abandoned.
    /// </summary>
    public void Run(IReadOnlyList<int> points, int threads, Action onPoint, CancellationToken stop) =>
        new Workers(threads).For(points.Count, job =>
        {
            if (!stop.IsCancellationRequested && !RecordOf(sweep, folder, points[job]).IsFinished)
                Run(points[job], Math.Max(1, threads / points.Count), stop);
            onPoint();
        });

    /// <summary>Leaves a record, and no results, in a point's folder.</summary>
    public void RecordFailure(int point, PointStatus status, string reason)
    {
        using StagedFolder staged = Stage(point);
        Commit(staged, new PointRecord(sweep.FingerprintOf(point), status, reason));
    }

    private static void Commit(StagedFolder staged, PointRecord record)
    {
        File.WriteAllText(Path.Combine(staged.Path, PointRecord.FileName), Json.Text(record.ToJson()));
        staged.Commit();
    }

    private StagedFolder Stage(int point) =>
        StagedFolder.ForResults(
            Path.Combine(folder, sweep.FolderOf(point)),
            _ => true,
            name => name == PointRecord.FileName || ResultWriter.IsResultFile(name),
            leftovers
        );

    private void Run(int point, int threads, CancellationToken stop)
    {
        try
        {
            LoadedStudy loaded = files.Load(sweep.Overrides(point));
            using StagedFolder staged = Stage(point);
            using var writer = new ResultWriter(staged.Path, loaded, sweep.Tables);
            PlanOutcome outcome = new PlanningRun(loaded, memo) { Stop = stop, Abort = stop }.Plan(
                sweep.Options with
                {
                    Threads = threads,
                    Appraise = false,
                },
                writer.Add
            );
            if (outcome.Selected.Status == PlanStatus.Cancelled)
                return;
            writer.Complete(outcome);
            Commit(staged, PointRecord.Of(sweep.FingerprintOf(point), outcome));
        }
        catch (Exception fault)
        {
            // One point's failure, of whatever kind, must not cost the others.
            PointStatus status = fault switch
            {
                InvalidInputException => PointStatus.Invalid,
                InfeasibleStudyException => PointStatus.Infeasible,
                OperationCanceledException => PointStatus.TimeLimit,
                _ => PointStatus.Failed,
            };
            if (!stop.IsCancellationRequested)
                RecordFailure(point, status, fault.Message.ReplaceLineEndings(" "));
        }
    }
}
