using System.Diagnostics.CodeAnalysis;

namespace Tierline.Markets.Local;

/// <summary>
/// Remembers the latest answers by a digest of their questions, up to a total size. An answer must depend on nothing
/// but its question, so that what is remembered changes no result. Thread-safe.
/// </summary>
/// <param name="mostBytes">About how much memory the answers may take.</param>
/// <param name="bytesOf">About how much one takes.</param>
internal sealed class Memo<TAnswer>(long mostBytes, Func<TAnswer, int> bytesOf)
{
    private readonly Lock gate = new();

    // When the newer half is full, the older one is forgotten.
    private Dictionary<UInt128, TAnswer> newer = [];
    private Dictionary<UInt128, TAnswer> older = [];
    private long newerBytes;

    /// <summary>
    /// The answers, of which only those not remembered come from <paramref name="solve"/>, each once.
    /// </summary>
    public TAnswer[] Find<TQuestion>(
        IReadOnlyList<TQuestion> questions,
        Func<TQuestion, UInt128> keyOf,
        Func<IReadOnlyList<TQuestion>, TAnswer[]> solve
    )
    {
        UInt128[] keys = [.. questions.Select(keyOf)];
        Dictionary<UInt128, TAnswer> answers = [];
        OrderedDictionary<UInt128, TQuestion> unseen = [];
        for (int i = 0; i < keys.Length; i++)
        {
            if (TryRecall(keys[i], out TAnswer? answer))
                answers[keys[i]] = answer;
            else
                unseen.TryAdd(keys[i], questions[i]);
        }
        if (unseen.Count > 0)
        {
            foreach ((UInt128 key, TAnswer answer) in unseen.Keys.Zip(solve([.. unseen.Values])))
            {
                answers[key] = answer;
                Remember(key, answer);
            }
        }
        return Array.ConvertAll(keys, key => answers[key]);
    }

    private bool TryRecall(UInt128 key, [MaybeNullWhen(false)] out TAnswer answer)
    {
        lock (gate)
            return newer.TryGetValue(key, out answer) || older.TryGetValue(key, out answer);
    }

    private void Remember(UInt128 key, TAnswer answer)
    {
        lock (gate)
        {
            if (newerBytes > mostBytes / 2)
            {
                older = newer;
                newer = [];
                newerBytes = 0;
            }
            if (newer.TryAdd(key, answer))
                newerBytes += bytesOf(answer);
        }
    }
}
