namespace Tierline.Studies;

/// <summary>Which of a number of nodes are connected, as lines are added. An island goes by its lowest node.</summary>
internal sealed class Islands(int count)
{
    private readonly int[] leader = [.. Enumerable.Range(0, count)];

    public int Of(int node)
    {
        while (leader[node] != node)
        {
            leader[node] = leader[leader[node]];
            node = leader[node];
        }
        return node;
    }

    /// <summary>False if the two were connected already.</summary>
    public bool Join(int first, int second)
    {
        int a = Of(first);
        int b = Of(second);
        leader[Math.Max(a, b)] = Math.Min(a, b);
        return a != b;
    }
}
