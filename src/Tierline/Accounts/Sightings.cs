using Tierline.Studies;

namespace Tierline.Accounts;

/// <summary>Counts the local markets in which something was seen, and names the first few.</summary>
internal sealed class Sightings
{
    private const int MostNamed = 3;

    private readonly List<string> first = [];

    public int Count { get; private set; }

    /// <summary>The description is asked for only if it will be shown.</summary>
    public void Add(Func<string> describe)
    {
        Count++;
        if (first.Count < MostNamed)
            first.Add(describe());
    }

    public override string ToString()
    {
        string others = Count > MostNamed ? "; and others" : "";
        return $"{Wording.Count(Count, "local market")}: {string.Join("; ", first)}{others}";
    }
}
