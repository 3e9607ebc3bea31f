using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>How a sweep is put on a cluster.</summary>
/// <param name="TaskCommand">
/// The program and arguments that call <see cref="SlurmSweep.RunTask"/>, to which the folder and the job's name are
/// added.
/// </param>
/// <param name="SbatchOptions">Passed on as they are.</param>
/// <param name="PointsPerTask">Null spreads the points over a sensible number of tasks.</param>
internal sealed record SlurmOptions(
    IReadOnlyList<string> TaskCommand,
    IReadOnlyList<string> SbatchOptions,
    int? PointsPerTask
);

/// <summary>
/// Runs a sweep's points as Slurm job arrays on a shared file system. The points' folders are the only record of what
/// is done.
/// </summary>
internal sealed class SlurmSweep(SweepFolder folder, SlurmOptions options, Action<string> report)
{
    public const int MostSubmissions = 3;

    /// <summary>
    /// A point takes about as long as Slurm takes to start a task, so tasks get several, and a large sweep does not
    /// flood the queue.
    /// </summary>
    private const int FewestPointsPerTask = 4,
        MostTasks = 200;

    /// <summary>Polls without an answer after which the controller is taken to be down. About ten minutes.</summary>
    private const int MostSilentPolls = 60;

    private static readonly TimeSpan FirstPoll = TimeSpan.FromMilliseconds(500),
        SlowestPoll = TimeSpan.FromSeconds(10);

    /// <summary>What one task of an array does.</summary>
    /// <exception cref="InvalidInputException">
    /// The sweep or its study is no longer the one that was submitted.
    /// </exception>
    public static void RunTask(string sweepFolder, string jobName, int task, int threads)
    {
        (SweepDefinition sweep, Submission submission) = (
            SweepDefinition.Read(sweepFolder),
            Submission.Read(sweepFolder, jobName)
        );
        var files = new StudyFiles(sweep.Study.Folder);
        if (
            submission.SweepFingerprint != sweep.Fingerprint
            || files.Origin(sweep.Study.Overrides).Sha256 != sweep.Study.Sha256
            || task >= submission.Batches.Length
        )
            throw new InvalidInputException(
                sweep.Study.Folder,
                "the study, the sweep or the version of Tierline is not the one that this job was submitted for."
            );
        new PointRunner(files, sweep, sweepFolder).Run(
            submission.Batches[task],
            threads,
            () => { },
            CancellationToken.None
        );
    }

    /// <summary>Returns when every point has a record, or when it is stopped, having then cancelled its jobs.</summary>
    public void Run(int arrayLimit, CancellationToken stop)
    {
        List<Submission> earlier = [.. Submission.AllIn(folder.Path)];
        foreach (
            Submission stale in earlier.Where(submission => submission.SweepFingerprint != folder.Sweep.Fingerprint)
        )
            SlurmClient.Cancel(stale.JobName);
        Await(earlier, stop);

        for (
            int attempt = 0;
            attempt < MostSubmissions && !stop.IsCancellationRequested && folder.Unfinished() is [_, ..] points;
            attempt++
        )
        {
            // A point that kills its task takes the rest of the batch with it, so later attempts keep points apart
            // where they can.
            int perTask = options.PointsPerTask ?? (attempt == 0 ? FewestPointsPerTask : 1);
            int tasks = Math.Min(
                (points.Count + perTask - 1) / perTask,
                options.PointsPerTask is null ? Math.Min(arrayLimit, MostTasks) : arrayLimit
            );
            Await([Submit(points, tasks, stop)], stop);
        }

        var runner = new PointRunner(folder.Files, folder.Sweep, folder.Path);
        foreach (
            int lost in stop.IsCancellationRequested
                ? []
                : folder
                    .Unfinished()
                    .Where(point =>
                        PointRunner.RecordOf(folder.Sweep, folder.Path, point).Status == PointStatus.Pending
                    )
        )
            runner.RecordFailure(
                lost,
                PointStatus.Failed,
                $"Its Slurm task ended without a result {MostSubmissions} times. See the logs in the folder '{Submission.FolderName}'."
            );
    }

    private Submission Submit(List<int> points, int tasks, CancellationToken stop)
    {
        var submission = Submission.Of(folder.Sweep, points, tasks);
        string script = Path.Combine(Submission.FolderName, "task.sh");
        folder.WriteText(script, SlurmClient.Script);
        submission.Write(folder.Path);
        try
        {
            SlurmClient.Submit(
                submission.JobName,
                tasks,
                folder.Inside(Submission.FolderName),
                options.SbatchOptions,
                folder.Inside(script),
                [.. options.TaskCommand, folder.Path, submission.JobName]
            );
        }
        catch (InvalidInputException) when (stop.WaitHandle.WaitOne(FirstPoll))
        {
            // Ctrl-C reaches sbatch too, perhaps after the job was accepted. It is cancelled by name like any other.
        }
        return submission;
    }

    private void Await(List<Submission> submissions, CancellationToken stop)
    {
        List<int> left = folder.Unfinished();
        TimeSpan pause = FirstPoll;
        for (int silent = 0; submissions.Count > 0; pause = pause * 1.3 < SlowestPoll ? pause * 1.3 : SlowestPoll)
        {
            if (stop.IsCancellationRequested)
            {
                if (submissions.FindAll(submission => !SlurmClient.Cancel(submission.JobName)) is [var missed, ..])
                    throw new IOException($"scancel failed. Run 'scancel --name={missed.JobName}' yourself.");
                return;
            }
            string[]?[] answers = [.. submissions.Select(submission => SlurmClient.Tasks(submission.JobName))];
            if ((silent = answers.Contains(null) ? silent + 1 : 0) > MostSilentPolls)
                throw new IOException(
                    "Slurm no longer answers. The jobs were left as they are; run the same command again to pick them up."
                );
            string[] states = [.. answers.SelectMany(answer => answer ?? [])];
            if (silent == 0 && states.Length == 0)
                break;
            left.RemoveAll(point => PointRunner.RecordOf(folder.Sweep, folder.Path, point).IsFinished);
            report(
                $"{folder.Sweep.Count - left.Count} of {folder.Sweep.Count} points done; {states.Count(state => state != "PENDING")} tasks running, {states.Count(state => state == "PENDING")} waiting"
            );
            stop.WaitHandle.WaitOne(pause);
        }
        submissions.ForEach(submission => submission.Forget(folder.Path));
    }
}
