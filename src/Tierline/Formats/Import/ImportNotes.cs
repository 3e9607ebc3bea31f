using Tierline.Studies;

namespace Tierline.Formats.Import;

/// <summary>What an import did not carry over or had to change, by name and count, with what that does.</summary>
internal sealed class ImportNotes
{
    private readonly OrderedDictionary<string, int> leftOut = [];
    private readonly OrderedDictionary<string, int> changed = [];
    private readonly OrderedDictionary<string, string> effects = [];

    public IEnumerable<(string What, int Count)> LeftOutItems => leftOut.Select(pair => (pair.Key, pair.Value));

    public IEnumerable<(string What, int Count)> ChangedItems => changed.Select(pair => (pair.Key, pair.Value));

    /// <summary>What an item does to the answer, where its name does not say.</summary>
    public IReadOnlyDictionary<string, string> Effects => effects;

    public IEnumerable<string> Lines =>
        LeftOutItems
            .Select(item => Line("Not carried over", item.What, item.Count))
            .Concat(ChangedItems.Select(item => Line("Changed", item.What, item.Count)));

    public void LeftOut(string what, int count = 1, string? effect = null) => Add(leftOut, what, count, effect);

    public void LeftOutIf(bool condition, string what, string? effect = null) =>
        LeftOut(what, condition ? 1 : 0, effect);

    public void Changed(string what, int count = 1, string? effect = null) => Add(changed, what, count, effect);

    public void ChangedIf(bool condition, string what, string? effect = null) =>
        Changed(what, condition ? 1 : 0, effect);

    public void NegativeLoad(bool isNegative) =>
        ChangedIf(isNegative, "negative loads, made generators that must run at price 0");

    private void Add(OrderedDictionary<string, int> tally, string what, int count, string? effect)
    {
        if (count <= 0)
            return;
        tally[what] = tally.GetValueOrDefault(what) + count;
        if (effect is not null)
            effects[what] = effect;
    }

    private string Line(string heading, string what, int count)
    {
        string line = $"{heading}: {what} ({Wording.Number(count)})";
        return Wording.Printable(effects.TryGetValue(what, out string? effect) ? $"{line}: {effect}" : line);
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
