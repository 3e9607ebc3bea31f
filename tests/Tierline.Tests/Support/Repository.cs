using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>The files of the checkout, and the optional things that some tests need.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Whether this is the full run, in which no tool may be missing and nothing is cut short.</summary>
    public static bool HasAllTools => Environment.GetEnvironmentVariable("TIERLINE_ALL_TOOLS") is [_, ..] and not "0";

    private static bool IsCi =>
        HasAllTools || "true".Equals(Environment.GetEnvironmentVariable("CI"), StringComparison.OrdinalIgnoreCase);

    public static string At(params string[] parts) => Path.Combine([Root, .. parts]);

    public static string Example(string name) => At("examples", name);

    public static string Case(string name) => At("tests", "cases", name);

    public static Study Load(string caseName) => StudyFolder.Load(Case(caseName));

    /// <summary>
    /// A path among other people's files and the large cases, which are not part of the project. Skips the test without
    /// them, except in CI, where they lie beside the checkout unless the variable says otherwise.
    /// </summary>
    public static string Reference(string path)
    {
        string? folder = Environment.GetEnvironmentVariable("TIERLINE_REFERENCE_DATA");
        Assert.SkipWhen(
            string.IsNullOrEmpty(folder) && !IsCi,
            "TIERLINE_REFERENCE_DATA is not set, so the tests on public files and classic benchmarks are skipped."
        );
        string found = Path.Combine(string.IsNullOrEmpty(folder) ? Path.GetFullPath(At("..", "shared")) : folder, path);
        Assert.True(Path.Exists(found), $"The reference data {found} is missing. Set TIERLINE_REFERENCE_DATA.");
        return found;
    }

    /// <summary>Skips the test if a tool is missing, unless CI has promised that all are there.</summary>
    public static void Need(bool isPresent, string what)
    {
        Assert.False(!isPresent && HasAllTools, $"{what} is missing.");
        Assert.SkipUnless(isPresent, $"{what} is not available, so this test is skipped.");
    }

    public static string? OnPath(params string[] names) =>
        names
            .SelectMany(name =>
                (Environment.GetEnvironmentVariable("PATH") ?? "")
                    .Split(Path.PathSeparator)
                    .Select(folder => Path.Combine(folder, name))
            )
            .FirstOrDefault(File.Exists);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Tierline.slnx")) ? folder.FullName : FindRoot(folder.Parent!);
}
