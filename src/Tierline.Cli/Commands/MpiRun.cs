using System.Runtime.InteropServices;
using Tierline.Analysis;
using Tierline.Formats.StudyFolders;
using Tierline.Markets.Concurrency;
using Tierline.Planning;
using Tierline.Solvers.Mpi;
using Tierline.Studies;

namespace Tierline.Cli.Commands;

/// <summary>
/// What <c>--mpi</c> adds to a command: only rank 0 speaks and writes, and the launcher's signals count.
/// </summary>
internal static class MpiRun
{
    /// <summary>SIGUSR2. Open MPI's launcher takes Ctrl-C as an order to kill, but passes this on.</summary>
    private static readonly PosixSignal StopSignal = (PosixSignal)(OperatingSystem.IsMacOS() ? 31 : 12);

    /// <param name="invocation">The same on every rank.</param>
    /// <param name="options">The same.</param>
    /// <param name="plan">What rank 0 does.</param>
    /// <param name="load">How the others read the study, in silence.</param>
    public static ExitCode Run(
        Invocation invocation,
        PlanOptions options,
        Func<Ranks, ExitCode> plan,
        Func<LoadedStudy> load
    )
    {
        var job = MpiJob.Join(options);
        using PosixSignalRegistration? registration = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(StopSignal, signal =>
            {
                signal.Cancel = true;
                invocation.Interrupts.StopSearch();
            });
        return job.Rank == 0 ? Lead(invocation, job, plan) : Serve(invocation, job, load);
    }

    private static ExitCode Lead(Invocation invocation, MpiJob job, Func<Ranks, ExitCode> plan)
    {
        ExitCode PlanAndCount(Ranks ranks)
        {
            ExitCode code = plan(ranks);
            string megabytes = Wording.Number(Math.Round(ranks.Traffic.Bytes / 1e6, 1));
            string letters = Wording.Number(ranks.Traffic.Letters);
            invocation.Screen.Note(
                $"{Wording.Count(ranks.Count, "rank")} exchanged {letters} messages of {megabytes} MB in all."
            );
            return code;
        }

        const string ended =
            "The job was ended from outside, as it is when a rank is lost. Earlier results are untouched.";
        invocation.Interrupts.OnTerminate = () => invocation.Screen.Warn([ended]);
        return job.Lead(PlanAndCount, invocation.Interrupts.StopSearch);
    }

    /// <summary>One rank speaks for all of them if rank 0 is lost.</summary>
    private static ExitCode Serve(Invocation invocation, MpiJob job, Func<LoadedStudy> load)
    {
        invocation.Interrupts.OnAbandon = null;
        try
        {
            job.Serve(load, invocation.Interrupts.Stop);
            return ExitCode.Done;
        }
        catch (MpiException loss)
        {
            if (job.Rank == 1)
                invocation.Screen.Warn([$"Rank 1 gives up. {loss.Message}"]);
            return ExitCode.Fault;
        }
    }
}
