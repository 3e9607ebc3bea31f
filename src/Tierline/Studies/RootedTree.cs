namespace Tierline.Studies;

/// <summary>
/// The nodes that a root reaches along feeder lines. The root is node 0, and every node comes after its parent.
/// </summary>
internal sealed class RootedTree
{
    private readonly Dictionary<string, int> indexOfNode;
    private readonly List<FeederLine> lines = [];

    public RootedTree(string root, IEnumerable<FeederLine> network)
    {
        ILookup<string, FeederLine> linesAt = network
            .SelectMany(line => new[] { (line.FromNode, line), (line.ToNode, line) })
            .ToLookup(end => end.Item1, end => end.line);
        List<string> nodes = [root];
        List<int> parent = [-1];
        indexOfNode = new() { [root] = 0 };
        for (int node = 0; node < nodes.Count; node++)
        {
            foreach (FeederLine line in linesAt[nodes[node]])
            {
                string other = line.FromNode == nodes[node] ? line.ToNode : line.FromNode;
                if (!indexOfNode.TryAdd(other, nodes.Count))
                    continue;
                nodes.Add(other);
                parent.Add(node);
                lines.Add(line);
            }
        }
        Nodes = nodes;
        Parent = [.. parent];
    }

    public IReadOnlyList<string> Nodes { get; }

    /// <summary>The next node towards the root, whose own is -1.</summary>
    public int[] Parent { get; }

    public int IndexOf(string node) => indexOfNode[node];

    /// <summary>The line from a node's parent to it.</summary>
    public FeederLine LineTo(int node) => lines[node - 1];
}
