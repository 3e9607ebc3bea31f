using System.Security.Cryptography;
using Tierline.Solvers;
using Tierline.Solvers.Highs;

namespace Tierline.Cli.Commands;

/// <summary>
/// Loads the system's hashing and HiGHS on another thread while a study is read, which saves a tenth of a short run.
/// Disposing waits for it, so that the process never ends in the middle of loading.
/// </summary>
internal sealed class LibraryPreload : IDisposable
{
    private readonly Task loading = Task.Run(Load);

    public void Dispose() => loading.GetAwaiter().GetResult();

    private static void Load()
    {
        SHA256.HashData([]);
        try
        {
            HighsHandle.Open().Dispose();
        }
        catch (SolverException)
        {
            // A command that needs the solver meets this again, and reports it.
        }
    }
}
