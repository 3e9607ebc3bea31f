using System.Runtime.InteropServices;
using Tierline.Formats;
using Tierline.Solvers;

namespace Tierline.Cli;

/// <summary>
/// Ctrl-C. The first stops the search, whose best plan is then written. The second ends the process, whatever it is
/// doing.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    /// <summary>What a shell reports of a process that SIGINT ended, and SIGTERM.</summary>
    private const int Interrupted = 130;
    private const int Terminated = 143;

    /// <summary>How long abandoned work gets to unwind by itself.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource stop = new();
    private readonly CancellationTokenSource abort = new();
    private readonly List<PosixSignalRegistration> registrations = [];
    private int raised;

    public CancellationToken Stop => stop.Token;

    public CancellationToken Abort => abort.Token;

    /// <summary>Whether the running command has anything to save. If not, the first Ctrl-C ends the process.</summary>
    public bool AreHandled { get; set; }

    /// <summary>Has the last word, where the process is ended under work that did not stop.</summary>
    public Action? OnAbandon { get; set; }

    /// <summary>Has the last word, where the process is told to terminate.</summary>
    public Action? OnTerminate { get; set; }

    public static Interrupts FromSignals()
    {
        var interrupts = new Interrupts();
        interrupts.registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, interrupts.OnCtrlC));
        interrupts.registrations.Add(
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => interrupts.OnTerminateSignal())
        );
        return interrupts;
    }

    /// <summary>Cancels <see cref="Stop"/>, and from the second time on <see cref="Abort"/> too.</summary>
    public void Raise()
    {
        if (Interlocked.Increment(ref raised) > 1)
            abort.Cancel();
        stop.Cancel();
    }

    /// <summary>Cancels <see cref="Stop"/>, and does not count as a Ctrl-C.</summary>
    public void StopSearch() => stop.Cancel();

    public void Dispose()
    {
        registrations.ForEach(registration => registration.Dispose());
        stop.Dispose();
        abort.Dispose();
    }

    /// <summary>Clears up before the signal ends the process. A container's first process has to end itself.</summary>
    private static void LeaveToSystem(int exitCode)
    {
        StagedFolder.AbandonAll();
        var fallback = new Thread(() =>
        {
            Thread.Sleep(Grace);
            ProcessEnd.Now(exitCode);
        });
        fallback.Start();
    }

    private void OnTerminateSignal()
    {
        OnTerminate?.Invoke();
        LeaveToSystem(Terminated);
    }

    /// <summary>The runtime gives each of these signals a thread of its own, so this may wait.</summary>
    private void OnCtrlC(PosixSignalContext signal)
    {
        if (!AreHandled)
        {
            LeaveToSystem(Interrupted);
            return;
        }
        signal.Cancel = true;
        Raise();
        if (!abort.IsCancellationRequested)
            return;
        Thread.Sleep(Grace);
        StagedFolder.AbandonAll();
        try
        {
            OnAbandon?.Invoke();
        }
        finally
        {
            ProcessEnd.Now((int)ExitCode.Stopped);
        }
    }
}
