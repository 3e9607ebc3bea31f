using System.Collections.Concurrent;
using MemoryPack;
using Tierline.Markets;
using Tierline.Markets.Concurrency;
using Tierline.Solvers.Mpi;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Spread;

/// <summary>A study as one rank has read it, and what must be the same on all.</summary>
internal sealed record RankStudy(IndexedStudy Study, string Fingerprint);

/// <summary>The life of a rank other than 0: it takes errands from rank 0 until it is dismissed.</summary>
internal sealed class RankServer : IDisposable
{
    private readonly Courier courier;
    private readonly Workers workers;
    private readonly Lazy<RankStudy> study;
    private readonly Lazy<ErrandRunner> runner;
    private readonly BlockingCollection<Letter> inbox = [];
    private readonly ConcurrentDictionary<long, CancellationTokenSource> series = [];
    private readonly CancellationTokenSource ended = new();
    private volatile MpiException? loss;

    /// <param name="port">That of this rank.</param>
    /// <param name="threads">Those of this rank.</param>
    /// <param name="patience">If rank 0 is silent for this long, it is lost.</param>
    /// <param name="read">Reads the study. If it fails, rank 0 is told once it asks.</param>
    public RankServer(IMessagePort port, int threads, TimeSpan patience, Func<RankStudy> read)
    {
        courier = new Courier(port, patience)
        {
            OnLetter = (_, letter) => Read(letter),
            OnLoss = Lose,
            IsAnyoneIdle = () => workers!.HasIdle,
        };
        workers = new Workers(threads) { OnIdle = courier.Nudge };
        study = new Lazy<RankStudy>(read);
        runner = new Lazy<ErrandRunner>(() => new ErrandRunner(study.Value.Study, port.Rank, port.Size, workers));
        courier.Start();
    }

    /// <summary>Returns once rank 0 has said farewell.</summary>
    /// <exception cref="MpiException">A rank was lost.</exception>
    public void Serve()
    {
        workers.Serve(Jobs());
        if (loss is not null)
            throw loss;
        courier.Send(0, new Letter(LetterKind.Farewell));
        courier.WaitForFarewells();
    }

    /// <summary>Passes a Ctrl-C on to rank 0.</summary>
    public void AskToStop() => courier.Send(0, new Letter(LetterKind.Stop));

    public void Dispose()
    {
        courier.Dispose();
        inbox.Dispose();
        ended.Dispose();
    }

    private void Read(Letter letter)
    {
        if (inbox.IsAddingCompleted)
            return;
        if (letter.Kind == LetterKind.EndSeries)
            SeriesOf(letter.Number).Cancel();
        if (letter.Kind == LetterKind.Abandon)
            Lose(new MpiException("Another rank was lost."));
        else if (letter.Kind == LetterKind.Farewell)
            End();
        else
            inbox.Add(letter);
    }

    private void Lose(MpiException fault)
    {
        loss = fault;
        End();
    }

    private void End()
    {
        ended.Cancel();
        inbox.CompleteAdding();
    }

    private CancellationTokenSource SeriesOf(long number) =>
        series.GetOrAdd(number, _ => CancellationTokenSource.CreateLinkedTokenSource(ended.Token));

    private IEnumerable<Action> Jobs()
    {
        foreach (Letter letter in inbox.GetConsumingEnumerable())
        {
            if (letter.Kind == LetterKind.Errand)
            {
                yield return () => Reply(letter);
            }
            else if (runner.IsValueCreated)
            {
                // What was cancelled must have ended before anything else touches its markets.
                workers.WaitForServed();
                runner.Value.Forget(letter.Number);
            }
        }
    }

    private void Reply(Letter asked)
    {
        Letter reply;
        try
        {
            reply = new Letter(
                LetterKind.Answer,
                asked.Number,
                Do(MemoryPackSerializer.Deserialize<Errand>(asked.Body)!)
            );
        }
        catch (Exception fault)
        {
            reply = new Letter(LetterKind.Failure, asked.Number, MemoryPackSerializer.Serialize(Failure.Of(fault)));
        }
        courier.Send(0, reply);
    }

    private byte[] Do(Errand errand) =>
        errand switch
        {
            YearErrand year => runner.Value.Answer(year, SeriesOf(year.Series.Number).Token),
            RunErrand run => runner.Value.Clear(run, ended.Token),
            RollCall call when call.Fingerprint == study.Value.Fingerprint => [],
            _ => throw new MpiException("It has another version of the study or of Tierline than rank 0."),
        };
}
