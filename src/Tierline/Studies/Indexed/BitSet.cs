namespace Tierline.Studies.Indexed;

/// <summary>An immutable set of positions below some count, equal to any other with the same members.</summary>
internal sealed class BitSet : IEquatable<BitSet>
{
    private const int WordBits = 64;

    private readonly ulong[] words;

    public BitSet(int count, Func<int, bool> isMember)
    {
        words = new ulong[(count + WordBits - 1) / WordBits];
        for (int position = 0; position < count; position++)
        {
            if (isMember(position))
                words[position / WordBits] |= 1UL << (position % WordBits);
        }
    }

    public bool this[int position] => (words[position / WordBits] & (1UL << (position % WordBits))) != 0;

    public bool IsSubsetOf(BitSet other)
    {
        for (int word = 0; word < words.Length; word++)
        {
            if ((words[word] & ~other.words[word]) != 0)
                return false;
        }
        return true;
    }

    public bool Equals(BitSet? other) => other is not null && words.AsSpan().SequenceEqual(other.words);

    public override bool Equals(object? obj) => Equals(obj as BitSet);

    public override int GetHashCode() => words.Aggregate(0, HashCode.Combine);
}
