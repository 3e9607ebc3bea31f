using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Markets.Concurrency;
using Tierline.Planning;
using Tierline.Planning.Spread;
using Tierline.Solvers.Mpi;
using Tierline.Studies;

namespace Tierline.Analysis;

/// <summary>One process's part in a plan that is spread over several. Rank 0 plans, and the others serve it.</summary>
internal sealed class MpiJob(IMessagePort port, int threads, TimeSpan patience)
{
    private const string PatienceVariable = "TIERLINE_MPI_PATIENCE";
    private const double UsualPatienceSeconds = 60;

    public int Rank => port.Rank;

    /// <exception cref="InvalidInputException">The method cannot be spread.</exception>
    /// <exception cref="MpiException">MPI cannot start.</exception>
    public static MpiJob Join(PlanOptions options)
    {
        if (options.Method is PlanMethod.Milp or PlanMethod.Misocp)
            throw new InvalidInputException("options", "only the search can be spread over ranks.", column: "method");
        TimeSpan patience = ReadPatience();
        return new MpiJob(MpiWorld.Join(), options.Threads, patience);
    }

    /// <summary>Fails unless every rank has the same program and study as this one.</summary>
    public static void CallRoll(Ranks ranks, LoadedStudy loaded, CancellationToken cancellation)
    {
        byte[] call = new RollCall(FingerprintOf(loaded)).Pack();
        Task<byte[]>[] answers = [.. Enumerable.Range(1, ranks.Count - 1).Select(rank => ranks.Post(rank, call))];
        foreach (Task<byte[]> answer in answers)
            ranks.Await(answer, cancellation);
    }

    /// <summary>As rank 0, does the work, and then ends the other ranks whatever came of it.</summary>
    /// <param name="work">Given the other ranks.</param>
    /// <param name="onStop">Called when another rank is told to stop the search.</param>
    public T Lead<T>(Func<Ranks, T> work, Action onStop)
    {
        using var ranks = new Ranks(port, threads, patience, onStop);
        try
        {
            return work(ranks);
        }
        finally
        {
            if (ranks.Dismiss())
                port.Leave();
        }
    }

    /// <summary>As any other rank, does errands until rank 0 has no more.</summary>
    /// <param name="load">Reads the study. If it fails, rank 0 is told.</param>
    /// <param name="stop">Is passed on to rank 0.</param>
    /// <exception cref="MpiException">A rank was lost.</exception>
    public void Serve(Func<LoadedStudy> load, CancellationToken stop)
    {
        RankStudy Read()
        {
            LoadedStudy loaded = load();
            return new RankStudy(loaded.Study, FingerprintOf(loaded));
        }

        using var server = new RankServer(port, threads, patience, Read);
        using (stop.Register(server.AskToStop))
            server.Serve();
        port.Leave();
    }

    private static string FingerprintOf(LoadedStudy loaded)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (string text in StudyWriter.Contents(loaded.Source).Prepend(ResultJson.Version))
            hash.AppendData(Encoding.UTF8.GetBytes($"{text}\n"));
        return Convert.ToHexString(hash.GetHashAndReset());
    }

    private static TimeSpan ReadPatience()
    {
        if (Environment.GetEnvironmentVariable(PatienceVariable) is not [_, ..] text)
            return TimeSpan.FromSeconds(UsualPatienceSeconds);
        bool isNumber = double.TryParse(text, CultureInfo.InvariantCulture, out double seconds);
        return isNumber && seconds is >= 1 and <= 1e6
            ? TimeSpan.FromSeconds(seconds)
            : throw new InvalidInputException(PatienceVariable, $"expected 1 s or more, found {Wording.Quote(text)}.");
    }
}
