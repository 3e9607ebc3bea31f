namespace Tierline.Planning.Valuation;

/// <summary>Remembers answers by what each candidate has gained, and forgets them all once it is full.</summary>
internal sealed class StateCache<T>(int capacity)
{
    private readonly Dictionary<double[], T> known = new(new SameFigures());

    /// <summary>The array is kept, so it must not change.</summary>
    public T Get(double[] addedMw, Func<double[], T> find)
    {
        if (known.TryGetValue(addedMw, out T? answer))
            return answer;
        answer = find(addedMw);
        if (known.Count >= capacity)
            known.Clear();
        known[addedMw] = answer;
        return answer;
    }

    private sealed class SameFigures : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] figures)
        {
            var hash = default(HashCode);
            for (int c = 0; c < figures.Length; c++)
            {
                if (figures[c] != 0)
                    hash.Add((c, figures[c]));
            }
            return hash.ToHashCode();
        }
    }
}
