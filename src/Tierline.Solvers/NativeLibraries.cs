using System.Diagnostics.CodeAnalysis;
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

    private static string Platform =>
        $"{ByPlatform("linux", "osx", "win")}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    /// <summary>Must run before the first native call. Thread-safe.</summary>
    public static void Register() => _ = Registration.Value;

    /// <summary>Loads a library from the first of the folders that has it.</summary>
    /// <exception cref="SolverException">None has it, or the system lacks something that it needs.</exception>
    public static nint Load(string file, IReadOnlyList<string> folders)
    {
        string path = folders.Select(folder => Path.Combine(folder, file)).FirstOrDefault(File.Exists)
            ?? throw new SolverException(
                $"The solver library {file} for {Platform} is missing from {folders[0]}. Copy the program with its "
                    + "runtimes folder."
            );
        try
        {
            return NativeLibrary.Load(path);
        }
        catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
        {
            string needs = ByPlatform(
                "It needs a Linux with glibc and libstdc++ 6.1 or newer.",
                "Check that macOS has not quarantined it.",
                "It needs the Microsoft Visual C++ runtime: install https://aka.ms/vs/17/release/vc_redist.x64.exe."
            );
            string cause = fault.Message.ReplaceLineEndings(" ").Trim();
            throw new SolverException($"The solver library {path} cannot be loaded. {needs} ({cause})");
        }
    }

    private static nint Resolve(string library, Assembly assembly, DllImportSearchPath? searchPath)
    {
        if (library == Highs)
            return Load(ByPlatform("libhighs.so.1", "libhighs.1.dylib", "highs.dll"), Folders());
        if (library != Scip)
            return 0;
        Load(ByPlatform("libz.so.1", "libz.1.dylib", "zlib1.dll"), Folders());
        return Load(ByPlatform("libscip.so.10.0", "libscip.10.0.dylib", "libscip.dll"), Folders());
    }

    private static string ByPlatform(string linux, string macOS, string windows) =>
        OperatingSystem.IsWindows() ? windows
        : OperatingSystem.IsMacOS() ? macOS
        : linux;

    /// <summary>
    /// A program has the solvers beside it. Scripts and notebooks run in a host that lives elsewhere, and load this
    /// assembly from a build's folder or from <c>lib/FRAMEWORK</c> in the package.
    /// </summary>
    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An empty location is passed over.")]
    private static List<string> Folders()
    {
        List<string> roots = [AppContext.BaseDirectory];
        if (Path.GetDirectoryName(typeof(NativeLibraries).Assembly.Location) is [_, ..] own)
        {
            roots.Add(own);
            if (new DirectoryInfo(own).Parent is { Name: "lib", Parent: { } package })
                roots.Add(package.FullName);
        }
        return [.. roots.SelectMany(root => new[] { Path.Combine(root, "runtimes", Platform, "native"), root })];
    }
}
