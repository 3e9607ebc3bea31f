namespace Tierline.Analysis.Verification;

/// <summary>Sums by key. A key to which nothing was added has the sum zero.</summary>
internal sealed class Tally<TKey>
    where TKey : notnull
{
    private readonly Dictionary<TKey, Figure> sums = [];

    public IEnumerable<TKey> Keys => sums.Keys;

    public Figure this[TKey key] => sums.GetValueOrDefault(key);

    public void Add(TKey key, Figure amount) => sums[key] = this[key] + amount;

    public Figure Total(Func<TKey, bool> counts) => Figure.Sum(Keys.Where(counts).Select(key => sums[key]));
}
