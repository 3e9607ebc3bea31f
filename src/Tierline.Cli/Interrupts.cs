using System.Runtime.InteropServices;

namespace Tierline.Cli;

/// <summary>
/// Ctrl-C. The first stops the search, whose best plan is then written; the second abandons the run; the third is left
/// to the system.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private readonly CancellationTokenSource stop = new(),
        abort = new();
    private PosixSignalRegistration? registration;

    public CancellationToken Stop => stop.Token;

    public CancellationToken Abort => abort.Token;

    /// <summary>Whether the running command has anything to save. If not, the first Ctrl-C ends the process.</summary>
    public bool AreHandled { get; set; }

    public static Interrupts FromSignals()
    {
        var interrupts = new Interrupts();
        interrupts.registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
            signal.Cancel = interrupts.AreHandled && interrupts.Raise()
        );
        return interrupts;
    }

    /// <summary>False once both interrupts have been used.</summary>
    public bool Raise()
    {
        if (abort.IsCancellationRequested)
            return false;
        (stop.IsCancellationRequested ? abort : stop).Cancel();
        return true;
    }

    public void Dispose()
    {
        registration?.Dispose();
        stop.Dispose();
        abort.Dispose();
    }
}
