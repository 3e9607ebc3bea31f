using System.Runtime.InteropServices;

namespace Tierline.Solvers;

/// <summary>Ends the process while a native solver may be running. It is here because all native calls are.</summary>
internal static partial class ProcessEnd
{
    /// <summary>
    /// An ordinary exit would run the solvers' destructors under their own threads, to hang or crash.
    /// </summary>
    public static void Now(int exitCode)
    {
        if (!OperatingSystem.IsWindows())
            ExitWithoutHandlers(exitCode);
        Environment.Exit(exitCode);
    }

    [LibraryImport("libc", EntryPoint = "_exit")]
    private static partial void ExitWithoutHandlers(int exitCode);
}
