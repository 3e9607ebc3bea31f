using Tierline.Markets.Concurrency;
using Tierline.Planning.Valuation;

namespace Tierline.Planning.Spread;

/// <summary>The cases of one year, wherever they are held.</summary>
/// <param name="own">Those of this rank.</param>
/// <param name="holders">By case, its rank.</param>
/// <param name="ranks">The others.</param>
/// <param name="series">The valuation that asks.</param>
/// <param name="future">The year's future.</param>
internal sealed class SpreadYear(HeldCases own, int[] holders, Ranks ranks, Series series, int future)
{
    private readonly IGrouping<int, int>[] casesByRank =
    [
        .. Enumerable.Range(0, holders.Length).Where(k => holders[k] != 0).GroupBy(k => holders[k]),
    ];

    /// <summary>By case. This rank works on its own while the others work on theirs.</summary>
    public T[] Ask<T>(CaseQuestion<T> question, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        byte[] errand = new YearErrand(series, future, own.Year, question).Pack();
        Task<byte[]>[] replies = Array.ConvertAll(casesByRank, cases => ranks.Post(cases.Key, errand));
        var answers = new T[holders.Length];
        void Place(IEnumerable<int> cases, T[] given)
        {
            foreach ((int k, T answer) in cases.Zip(given))
                answers[k] = answer;
        }

        try
        {
            Place(own.Positions, own.Ask(question));
            foreach ((IGrouping<int, int> cases, Task<byte[]> reply) in casesByRank.Zip(replies))
                Place(cases, PackedArray.Unpack<T>(ranks.Await(reply, cancellation)));
            return answers;
        }
        catch (OperationCanceledException)
        {
            ranks.EndSeries(series.Number);
            throw;
        }
    }
}
