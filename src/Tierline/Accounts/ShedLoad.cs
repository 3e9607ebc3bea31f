using Tierline.Markets;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Accounts;

/// <summary>
/// Shed energy by the place or the cause that it is put down to, over all years and as a mean over futures.
/// </summary>
/// <param name="name">Says what a key stands for.</param>
internal sealed class ShedLoad<TKey>(Func<TKey, string> name)
    where TKey : notnull
{
    private const int MostNamed = 3;

    private readonly OrderedDictionary<TKey, Shedding> entries = [];

    public bool IsEmpty => entries.Count == 0;

    public double Mwh => entries.Values.Sum(shed => shed.Mwh);

    public void Add(TKey key, BlockOutcome outcome, double mwh)
    {
        Shedding known = entries.GetValueOrDefault(key, new Shedding(0, outcome.Study, outcome.Block));
        entries[key] = known with { Mwh = known.Mwh + mwh };
    }

    /// <summary>The largest few.</summary>
    public override string ToString()
    {
        string Describe(TKey key, Shedding shed) =>
            $"{Number(Math.Round(shed.Mwh, 3))} MWh {name(key)} (first in {shed.Future.Describe(shed.First)})";
        return List(
            entries.OrderByDescending(entry => entry.Value.Mwh).Select(entry => Describe(entry.Key, entry.Value)),
            MostNamed
        );
    }

    private readonly record struct Shedding(double Mwh, IndexedStudy Future, Block First);
}
