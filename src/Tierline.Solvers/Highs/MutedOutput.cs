using System.Runtime.InteropServices;

namespace Tierline.Solvers.Highs;

/// <summary>
/// While one of these is alive, what C code prints goes nowhere. HiGHS 1.12's MILP solver has a stray <c>printf</c>
/// that no option silences, and it would land in the middle of JSON output. Only the C library's stream is swapped, so
/// .NET's console is untouched. It does nothing on Windows.
/// </summary>
internal sealed unsafe partial class MutedOutput : IDisposable
{
    private static readonly Lock Gate = new();
    private static readonly nint* Stream = FindStream();
    private static nint original,
        nowhere;
    private static int users;

    public MutedOutput()
    {
        lock (Gate)
        {
            if (Stream is null || users++ > 0)
                return;
            (original, nowhere) = (*Stream, nowhere == 0 ? Open("/dev/null", "w") : nowhere);
            *Stream = nowhere == 0 ? original : nowhere;
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            if (Stream is not null && --users == 0)
                *Stream = original;
        }
    }

    private static nint* FindStream() =>
        !OperatingSystem.IsWindows()
        && NativeLibrary.TryGetExport(
            NativeLibrary.GetMainProgramHandle(),
            OperatingSystem.IsMacOS() ? "__stdoutp" : "stdout",
            out nint address
        )
            ? (nint*)address
            : null;

    [LibraryImport("libc", EntryPoint = "fopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Open(string path, string mode);
}
