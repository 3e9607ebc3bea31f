using System.Runtime.InteropServices;
using static Tierline.Solvers.Highs.HighsHandle;

namespace Tierline.Solvers.Highs;

/// <summary>While this is alive, a token ends the simplex and interior-point solves of one HiGHS instance.</summary>
internal sealed unsafe class Interruption : IDisposable
{
    private readonly CancellationToken cancellation;
    private GCHandle<Interruption> self;

    public Interruption(HighsHandle highs, CancellationToken cancellation)
    {
        this.cancellation = cancellation;
        self = new GCHandle<Interruption>(this);
        Check(HighsApi.SetCallback(highs, &Callback, GCHandle<Interruption>.ToIntPtr(self)));
        Check(HighsApi.StartCallback(highs, HighsApi.SimplexInterruptCallback));
        Check(HighsApi.StartCallback(highs, HighsApi.IpmInterruptCallback));
    }

    public void Dispose() => self.Dispose();

    [UnmanagedCallersOnly]
    private static void Callback(int type, nint message, nint output, int* interrupt, nint state) =>
        *interrupt = GCHandle<Interruption>.FromIntPtr(state).Target.cancellation.IsCancellationRequested ? 1 : 0;
}
