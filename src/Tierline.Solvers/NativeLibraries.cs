using System.Reflection;
using System.Runtime.InteropServices;

namespace Tierline.Solvers;

/// <summary>Finds the bundled HiGHS and SCIP, whose file names carry a version that differs by platform.</summary>
internal static class NativeLibraries
{
    public const string Highs = "highs";
    public const string Scip = "scip";

    private static readonly Lazy<bool> Registration = new(() =>
    {
        NativeLibrary.SetDllImportResolver(typeof(NativeLibraries).Assembly, Resolve);
        return true;
    });

    /// <summary>Must run before the first native call. Thread-safe.</summary>
    public static void Register() => _ = Registration.Value;

    private static nint Resolve(string library, Assembly assembly, DllImportSearchPath? searchPath)
    {
        if (library == Highs)
            return Load(FileName("libhighs.so.1", "libhighs.1.dylib", "highs.dll"));
        if (library != Scip)
            return 0;
        Load(FileName("libz.so.1", "libz.1.dylib", "zlib1.dll"));
        return Load(FileName("libscip.so.10.0", "libscip.10.0.dylib", "libscip.dll"));
    }

    private static string FileName(string linux, string macOS, string windows) =>
        OperatingSystem.IsWindows() ? windows
        : OperatingSystem.IsMacOS() ? macOS
        : linux;

    private static nint Load(string file)
    {
        string platform =
            FileName("linux", "osx", "win")
            + "-"
            + RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
        string[] folders =
        [
            Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native"),
            AppContext.BaseDirectory,
        ];
        string path = folders.Select(folder => Path.Combine(folder, file)).FirstOrDefault(File.Exists)
            ?? throw new SolverException(
                $"The solver library {file} for {platform} is missing from {AppContext.BaseDirectory}."
            );
        return NativeLibrary.Load(path);
    }
}
