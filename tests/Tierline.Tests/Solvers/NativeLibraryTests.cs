using Tierline.Solvers;

namespace Tierline.Tests.Solvers;

public sealed class NativeLibraryTests : Scratch
{
    [Fact]
    public void AMissingSolverIsNamed() =>
        Assert.Contains($"is missing from {Folder}", Refusal(), StringComparison.Ordinal);

    [Fact]
    public void ASolverThatCannotBeLoadedSaysWhatTheSystemNeeds()
    {
        Write("solver.library", "not a library");
        string needs =
            OperatingSystem.IsWindows() ? "Visual C++ runtime"
            : OperatingSystem.IsMacOS() ? "quarantined"
            : "libstdc++";
        Assert.Contains(needs, Refusal(), StringComparison.Ordinal);
    }

    private string Refusal() =>
        Assert.Throws<SolverException>(() => NativeLibraries.Load("solver.library", [Folder])).Message;
}
