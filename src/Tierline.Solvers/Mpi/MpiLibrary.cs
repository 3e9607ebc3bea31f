using System.Globalization;
using System.Runtime.InteropServices;

namespace Tierline.Solvers.Mpi;

/// <summary>
/// The system's MPI, and the constants of its family. Handles are pointers in Open MPI, and integers in MPICH and its
/// kin (Intel, MVAPICH, Cray). Both travel in a register, so one signature serves.
/// </summary>
internal sealed class MpiLibrary
{
    public const string Variable = "TIERLINE_MPI_LIBRARY";

    private static readonly string[] OpenMpiFiles = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] MpichFiles = ["libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"];
    private static readonly string[] SizeVariables = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];

    private readonly nint handle;

    private MpiLibrary(nint handle, string file)
    {
        this.handle = handle;
        File = file;
        bool isOpenMpi = NativeLibrary.TryGetExport(handle, "ompi_mpi_comm_world", out nint world);
        World = isOpenMpi ? world : 0x44000000;
        Byte = isOpenMpi ? Export("ompi_mpi_byte") : 0x4c00010d;
        ErrorsReturn = isOpenMpi ? Export("ompi_mpi_errors_return") : 0x54000001;
        AnySource = isOpenMpi ? -1 : -2;
        SourceInStatus = isOpenMpi ? 0 : 2;
    }

    /// <summary>The number of processes that the launcher says it started, if it says.</summary>
    public static int? LaunchedCount =>
        SizeVariables
            .Select(Environment.GetEnvironmentVariable)
            .Select(text => int.TryParse(text, CultureInfo.InvariantCulture, out int count) ? count : (int?)null)
            .FirstOrDefault(count => count is not null);

    public string File { get; }

    public nint World { get; }

    public nint Byte { get; }

    public nint ErrorsReturn { get; }

    public int AnySource { get; }

    /// <summary>Which of the integers of an MPI_Status is the sender.</summary>
    public int SourceInStatus { get; }

    /// <summary>Loads the library that the user names, or else that of the launcher's family.</summary>
    /// <exception cref="MpiException">There is none.</exception>
    public static MpiLibrary Load()
    {
        string[] files = Environment.GetEnvironmentVariable(Variable) is [_, ..] named ? [named] : LikelyFiles();
        foreach (string file in files)
        {
            if (NativeLibrary.TryLoad(file, out nint handle))
                return new MpiLibrary(handle, file);
        }
        throw new MpiException(
            $"--mpi needs the system's MPI, and could load none of {string.Join(", ", files)}. Install MPICH or "
                + $"Open MPI, load its module, or name its library in {Variable}."
        );
    }

    /// <exception cref="MpiException">The library lacks it.</exception>
    public nint Export(string name) =>
        NativeLibrary.TryGetExport(handle, name, out nint address)
            ? address
            : throw new MpiException($"{File} is no MPI library that Tierline can use: it has no {name}.");

    /// <summary>Open MPI's launcher speaks PMIx, and MPICH's speaks PMI.</summary>
    private static string[] LikelyFiles() =>
        Environment.GetEnvironmentVariable("PMIX_RANK") is null
            ? [.. MpichFiles, .. OpenMpiFiles]
            : [.. OpenMpiFiles, .. MpichFiles];
}
