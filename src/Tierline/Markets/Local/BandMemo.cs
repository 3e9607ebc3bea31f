using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Tierline.Solvers.Conic;

namespace Tierline.Markets.Local;

/// <summary>
/// What studies that differ only in their settings can share: the solver's elimination orders, and the bands of markets
/// that are the same in both. The studies must have the same tables. Thread-safe.
/// </summary>
internal sealed class BandMemo
{
    private const int MostBands = 2_000_000;

    private readonly ConcurrentDictionary<(string Feeder, UInt128 Terms), SolvedBand> bands = new();

    public ConicSolver Solver { get; } = new();

    /// <summary>The bands of the markets, of which only those not seen before go to <paramref name="solve"/>.</summary>
    public SolvedBand[] Find(
        IReadOnlyList<LocalMarket> markets,
        Tolerances tolerances,
        Func<IReadOnlyList<LocalMarket>, SolvedBand[]> solve
    )
    {
        (string, UInt128)[] keys = [.. markets.Select(market => KeyOf(market, tolerances))];
        var found = new SolvedBand[markets.Count];
        int[] missing = [.. Enumerable.Range(0, found.Length).Where(i => !bands.TryGetValue(keys[i], out found[i]))];
        bool hasRoom = missing.Length > 0 && bands.Count < MostBands;
        foreach ((int i, SolvedBand band) in missing.Zip(solve(Array.ConvertAll(missing, i => markets[i]))))
        {
            found[i] = band;
            if (hasRoom)
                bands[keys[i]] = band;
        }
        return found;
    }

    /// <summary>A digest of every number outside the tables that enters a band's problems.</summary>
    private static (string, UInt128) KeyOf(LocalMarket market, Tolerances tolerances)
    {
        Studies.Study study = market.Study.Source;
        double[] terms =
        [
            market.Study.Penalty,
            study.ReactivePrice,
            study.ValueOfLostLoad,
            (int)study.LocalPhysics,
            tolerances.TypicalPrice,
            market.NominationRange().Most,
            .. MemoryMarshal.Cast<Studies.Indexed.LocalBid, double>(market.Bids),
        ];
        return (
            market.Feeder.Source.Name,
            BitConverter.ToUInt128(SHA256.HashData(MemoryMarshal.AsBytes(terms.AsSpan())))
        );
    }
}
