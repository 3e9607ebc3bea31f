using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>What an import did not carry over, or had to change, by name and count.</summary>
internal sealed class ImportNotes
{
    private readonly OrderedDictionary<string, int> leftOut = [],
        changed = [];

    public IEnumerable<(string What, int Count)> LeftOutItems => leftOut.Select(pair => (pair.Key, pair.Value));

    public IEnumerable<(string What, int Count)> ChangedItems => changed.Select(pair => (pair.Key, pair.Value));

    public IEnumerable<string> Lines =>
        LeftOutItems
            .Select(item => $"Not carried over: {item.What} ({Wording.Number(item.Count)})")
            .Concat(ChangedItems.Select(item => $"Changed: {item.What} ({Wording.Number(item.Count)})"));

    public void LeftOut(string what, int count = 1) => Add(leftOut, what, count);

    public void LeftOutIf(bool condition, string what) => Add(leftOut, what, condition ? 1 : 0);

    public void Changed(string what, int count = 1) => Add(changed, what, count);

    public void NegativeLoad(bool isNegative) =>
        Changed("negative loads, made generators that must run at price 0", isNegative ? 1 : 0);

    private static void Add(OrderedDictionary<string, int> tally, string what, int count)
    {
        if (count > 0)
            tally[what] = tally.GetValueOrDefault(what) + count;
    }
}

/// <summary>Makes names unique by numbering repeats.</summary>
internal sealed class UniqueNames
{
    private readonly Dictionary<string, int> uses = [];

    public string Take(string name)
    {
        string unique = name;
        while (!uses.TryAdd(unique, 1))
            unique = $"{name}#{++uses[name]}";
        return unique;
    }
}
