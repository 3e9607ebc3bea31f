using System.Runtime.InteropServices;

namespace Tierline.Solvers.Mpi;

/// <summary>
/// Sleeps for less than the millisecond that is the runtime's least. It is here because it is native.
/// </summary>
internal static partial class ShortSleep
{
    public static void For(TimeSpan time)
    {
        if (OperatingSystem.IsWindows())
            Thread.Sleep(time);
        else
            _ = Microseconds((uint)time.TotalMicroseconds);
    }

    [LibraryImport("libc", EntryPoint = "usleep")]
    private static partial int Microseconds(uint count);
}
