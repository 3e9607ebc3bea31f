using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Analysis.Sweeps.Slurm;

/// <summary>
/// Runs a sweep's points as Slurm job arrays on a shared file system. The points' folders are the only record of what
/// is done.
/// </summary>
internal sealed class SlurmSweep(SweepFolder folder, SlurmOptions options, Action<string> report)
{
    public const int MostSubmissions = 3;

    /// <summary>A point takes about as long as Slurm takes to start a task, so tasks get several.</summary>
    private const int FewestPointsPerTask = 4;

    /// <summary>A large sweep must not flood the queue.</summary>
    private const int MostTasks = 200;

    /// <summary>Polls without an answer after which the controller is taken to be down. About ten minutes.</summary>
    private const int MostSilentPolls = 60;

    private const double PauseGrowth = 1.3;
    private const string Waiting = "PENDING";

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    /// <summary>What one task of an array does.</summary>
    /// <exception cref="InvalidInputException">
    /// The sweep or its study is no longer the one that was submitted.
    /// </exception>
    public static void RunTask(string sweepFolder, string jobName, int task, int threads)
    {
        var sweep = SweepDefinition.Read(sweepFolder);
        var submission = Submission.Read(sweepFolder, jobName);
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
        var runner = new PointRunner(files, sweep, sweepFolder);
        runner.Run(submission.Batches[task], threads, () => { }, CancellationToken.None);
    }

    /// <summary>Returns when every point has a record, or when it is stopped, having then cancelled its jobs.</summary>
    /// <exception cref="SlurmOutageException">Slurm does not answer, so jobs may be left.</exception>
    public void Run(int arrayLimit, CancellationToken stop)
    {
        List<Submission> earlier = [.. Submission.AllIn(folder.Path)];
        foreach (Submission stale in earlier.Where(job => job.SweepFingerprint != folder.Sweep.Fingerprint))
            stale.Slurm.Cancel(stale.JobName);
        Await(earlier, stop);

        for (int attempt = 0; attempt < MostSubmissions && !stop.IsCancellationRequested; attempt++)
        {
            List<int> points = folder.Unfinished();
            if (points.Count == 0)
                return;
            Await([Submit(points, TasksFor(points.Count, attempt, arrayLimit), stop)], stop);
        }
        if (!stop.IsCancellationRequested)
            GiveUpOnLostPoints();
    }

    private static void Cancel(List<Submission> submissions)
    {
        List<string> remedies = [];
        foreach (Submission job in submissions)
        {
            SlurmReply reply = job.Slurm.Cancel(job.JobName);
            if (!reply.Succeeded)
                remedies.Add($"({reply.Text}). Run 'scancel --name={job.JobName}' yourself");
        }
        if (remedies.Count > 0)
            throw new SlurmOutageException($"Slurm did not cancel the sweep's job {string.Join("; ", remedies)}.");
    }

    private int TasksFor(int points, int attempt, int arrayLimit)
    {
        // A point that kills its task takes the rest of the batch with it, so later attempts keep points apart.
        int perTask = options.PointsPerTask ?? (attempt == 0 ? FewestPointsPerTask : 1);
        int most = options.PointsPerTask is null ? Math.Min(arrayLimit, MostTasks) : arrayLimit;
        return Math.Min((points + perTask - 1) / perTask, most);
    }

    private void GiveUpOnLostPoints()
    {
        var runner = new PointRunner(folder.Files, folder.Sweep, folder.Path);
        string reason =
            $"Its Slurm task ended without a result {MostSubmissions} times. "
            + $"See the logs in the folder '{Submission.FolderName}'.";
        foreach (int lost in folder.Unfinished().Where(point => RecordOf(point).Status == PointStatus.Pending))
            runner.RecordFailure(lost, PointStatus.Failed, reason);
    }

    private PointRecord RecordOf(int point) => PointRunner.RecordOf(folder.Sweep, folder.Path, point);

    private Submission Submit(List<int> points, int tasks, CancellationToken stop)
    {
        Submission submission = Submission.Of(folder.Sweep, points, tasks) with { Cluster = options.Cluster };
        string script = Path.Combine(Submission.FolderName, "task.sh");
        folder.WriteText(script, SlurmClient.Script);
        submission.Write(folder.Path);
        try
        {
            submission.Slurm.Submit(submission, options, folder.Inside(script), folder.Path);
        }
        catch (InvalidInputException) when (stop.WaitHandle.WaitOne(FirstPause))
        {
            // Ctrl-C reaches sbatch too, perhaps after the job was accepted. It is cancelled by name like any other.
        }
        return submission;
    }

    /// <summary>Waits until the jobs have left the queue, or cancels them when it is stopped.</summary>
    private void Await(List<Submission> submissions, CancellationToken stop)
    {
        if (submissions.Count == 0)
            return;
        List<int> left = folder.Unfinished();
        TimeSpan pause = FirstPause;
        int silentPolls = 0;
        while (!stop.IsCancellationRequested)
        {
            List<SlurmReply> replies = submissions.ConvertAll(job => job.Slurm.Tasks(job.JobName));
            if (replies.Find(reply => !reply.Succeeded) is { } silence)
            {
                silentPolls++;
                ReportSilence(silence, silentPolls);
            }
            else if (replies.SelectMany(SlurmClient.States).ToList() is [_, ..] states)
            {
                silentPolls = 0;
                left.RemoveAll(point => RecordOf(point).IsFinished);
                ReportProgress(left.Count, states);
            }
            else
            {
                submissions.ForEach(job => job.Forget(folder.Path));
                return;
            }
            stop.WaitHandle.WaitOne(pause);
            pause = pause * PauseGrowth < LongestPause ? pause * PauseGrowth : LongestPause;
        }
        Cancel(submissions);
    }

    private void ReportSilence(SlurmReply reply, int polls)
    {
        if (polls > MostSilentPolls)
            throw new SlurmOutageException(
                $"Slurm no longer answers ({reply.Text}). The jobs were left as they are, and finished points are "
                    + "kept; run the same command again to pick them up."
            );
        report("Slurm does not answer; still trying");
    }

    private void ReportProgress(int pointsLeft, List<string> states)
    {
        int waiting = states.Count(state => state == Waiting);
        report(
            $"{folder.Sweep.Count - pointsLeft} of {folder.Sweep.Count} points done; "
                + $"{states.Count - waiting} tasks running, {waiting} waiting"
        );
    }
}
