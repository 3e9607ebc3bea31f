using System.Diagnostics;
using Tierline.Cli.Terminal;
using Tierline.Formats.Results;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>
/// Keeps a long search's best plan in a file beside the folder of its results, from which a run that was lost can be
/// started again.
/// </summary>
internal sealed class BestPlanFile : IDisposable
{
    /// <summary>A run that is over within this time writes nothing.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>
    /// A search that ends within this time is as easily run again, so a failure leaves no file of it.
    /// </summary>
    private static readonly TimeSpan ShortSearch = TimeSpan.FromSeconds(30);

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly string path;
    private readonly bool hadEarlierFile;
    private readonly CancellationToken stop;
    private readonly Screen screen;
    private readonly CancellationTokenSource ended = new();
    private readonly Thread saver;
    private volatile IReadOnlyList<Investment> best = [];
    private IReadOnlyList<Investment> saved = [];
    private bool isSuperseded;
    private bool wasShort;

    /// <summary>A <paramref name="part"/> tells apart the searches whose results share a folder.</summary>
    public BestPlanFile(Invocation invocation, PlanOptions options, string resultFolder, string? part = null)
    {
        string stem = Path.TrimEndingDirectorySeparator(Path.GetFullPath(resultFolder));
        path = part is null ? $"{stem}.best-plan.csv" : $"{stem}.{part}.best-plan.csv";
        screen = invocation.Screen;
        stop = invocation.Interrupts.Stop;
        hadEarlierFile = File.Exists(path);
        if (hadEarlierFile && options.StartFrom is null)
            screen.Warn([
                $"An earlier run left its best plan in {path}, which this one will replace. See --start-from.",
            ]);

        // A timer would need a thread of the pool, which the search keeps busy.
        saver = new Thread(SaveUntilEnded) { IsBackground = true };
        saver.Start();
    }

    public void Note(PlanProgress progress)
    {
        best = progress.BestPlan ?? best;
        if (progress.Phase == PlanPhase.Clearing)
            wasShort = !stop.IsCancellationRequested && Stopwatch.GetElapsedTime(start) < ShortSearch;
    }

    /// <summary>
    /// The results now hold the plan, so the file goes. A search that was stopped before it found anything leaves that
    /// of an earlier run.
    /// </summary>
    public void ResultsAreWritten(PlanStatus status) => isSuperseded = status == PlanStatus.Optimal || best.Count > 0;

    public void Dispose()
    {
        ended.Cancel();
        saver.Join();
        ended.Dispose();
        if (isSuperseded || (wasShort && !hadEarlierFile))
            Attempt(() => File.Delete(path));
        else if (saved.Count > 0)
            screen.Warn([$"The best plan so far is in {path}. --start-from resumes from it."]);
    }

    /// <summary>The first Ctrl-C saves at once, since a second may follow.</summary>
    private void SaveUntilEnded()
    {
        while (true)
        {
            if (stop.IsCancellationRequested)
                ended.Token.WaitHandle.WaitOne(Interval);
            else
                WaitHandle.WaitAny([ended.Token.WaitHandle, stop.WaitHandle], Interval);
            if (ended.IsCancellationRequested || !Attempt(Save))
                return;
        }
    }

    private void Save()
    {
        IReadOnlyList<Investment> plan = best;
        if (plan.SequenceEqual(saved))
            return;
        PlanFile.Write(path, plan);
        saved = plan;
    }

    /// <summary>The run is worth more than this file.</summary>
    private bool Attempt(Action change)
    {
        try
        {
            change();
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            screen.Warn([$"The best plan so far cannot be kept up to date in {path}: {fault.Message}"]);
            return false;
        }
    }
}
