using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Support;

/// <summary>The files of the checkout, and the optional things that some tests need.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string At(params string[] parts) => Path.Combine([Root, .. parts]);

    public static string Example(string name) => At("examples", name);

    public static string Case(string name) => At("tests", "cases", name);

    public static Study Load(string caseName) => StudyFolder.Load(Case(caseName));

    /// <summary>
    /// A path among other people's files and the large cases, which are not part of the project. Skips the test without
    /// them.
    /// </summary>
    public static string Reference(string path)
    {
        string? folder = Environment.GetEnvironmentVariable("TIERLINE_REFERENCE_DATA");
        Assert.SkipWhen(
            string.IsNullOrEmpty(folder),
            "TIERLINE_REFERENCE_DATA is not set, so the tests on public files and classic benchmarks are skipped."
        );
        return Path.Combine(folder, path);
    }

    /// <summary>Skips the test if a tool is missing, unless CI has promised that all are there.</summary>
    public static void Need(bool isPresent, string what)
    {
        Assert.False(
            !isPresent && Environment.GetEnvironmentVariable("TIERLINE_ALL_TOOLS") == "1",
            $"{what} is missing."
        );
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
