using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Tierline.Solvers.Scip;

/// <summary>One SCIP instance.</summary>
internal sealed class ScipHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle() => ScipApi.Free(ref handle) == ScipApi.Okay;
}

/// <summary>The part of SCIP 10's C API that is used.</summary>
internal static partial class ScipApi
{
    public const int Okay = 1;

    private const string Library = NativeLibraries.Scip;

    [LibraryImport(Library, EntryPoint = "SCIPcreate")]
    public static partial int Create(out ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPfree")]
    public static partial int Free(ref nint scip);

    [LibraryImport(Library, EntryPoint = "SCIPincludeDefaultPlugins")]
    public static partial int IncludeDefaultPlugins(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPsetMessagehdlrQuiet")]
    public static partial void SetQuiet(ScipHandle scip, uint quiet);

    [LibraryImport(Library, EntryPoint = "SCIPreadParams", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int ReadSettings(ScipHandle scip, string path);

    [LibraryImport(Library, EntryPoint = "SCIPreadProb", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int ReadProblem(ScipHandle scip, string path, string extension);

    [LibraryImport(Library, EntryPoint = "SCIPsolve")]
    public static partial int Solve(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPinterruptSolve")]
    public static partial int Interrupt(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetStage")]
    public static partial int GetStage(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetStatus")]
    public static partial int GetStatus(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetBestSol")]
    public static partial nint GetBestSolution(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetPrimalbound")]
    public static partial double GetPrimalBound(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPgetDualbound")]
    public static partial double GetDualBound(ScipHandle scip);

    [LibraryImport(Library, EntryPoint = "SCIPfindVar", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint FindVariable(ScipHandle scip, string name);

    [LibraryImport(Library, EntryPoint = "SCIPgetSolVal")]
    public static partial double GetValue(ScipHandle scip, nint solution, nint variable);
}
