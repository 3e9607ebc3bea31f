namespace Tierline.Solvers.Sparse;

/// <summary>
/// The symbolic half of a sparse LDL factorisation: a minimum-degree order, the pattern of L, and the place of every
/// update. Numeric values live in one array of <see cref="SlotCount"/>: L's entries column by column, then the diagonal
/// by node. Immutable, so one plan serves every thread.
/// </summary>
internal sealed class EliminationPlan
{
    private readonly int[] stepOfNode;

    /// <summary>Plans for a symmetric matrix with these entries off its diagonal. Repeats are allowed.</summary>
    /// <remarks>
    /// With <paramref name="leavesFirst"/>, steps that do not depend on each other come together, so that a processor
    /// can overlap them. The fill is the same.
    /// </remarks>
    public EliminationPlan(int size, IEnumerable<(int First, int Second)> entries, bool leavesFirst = false)
    {
        (int[] order, List<int>[] columns) = MinimumDegree(size, entries);
        Order = leavesFirst ? ByHeight(order, columns) : order;
        stepOfNode = new int[size];
        Start = new int[size + 1];
        for (int step = 0; step < size; step++)
        {
            stepOfNode[Order[step]] = step;
            Start[step + 1] = Start[step] + columns[Order[step]].Count;
        }

        Node = new int[Start[size]];
        for (int step = 0; step < size; step++)
        {
            columns[Order[step]].CopyTo(Node, Start[step]);
            Array.Sort(Node, Start[step], Start[step + 1] - Start[step]);
        }

        List<int> targets = [];
        for (int step = 0; step < size; step++)
        {
            for (int i = Start[step]; i < Start[step + 1]; i++)
            {
                for (int j = Start[step]; j <= i; j++)
                    targets.Add(Slot(Node[i], Node[j]));
            }
        }
        Target = [.. targets];
    }

    /// <summary>The node eliminated at each step.</summary>
    public int[] Order { get; }

    /// <summary>Where each step's column of L begins.</summary>
    public int[] Start { get; }

    /// <summary>The row, as a node, of each entry of L.</summary>
    public int[] Node { get; }

    /// <summary>For each step and each pair j ≤ i of its entries, the slot that their product is taken from.</summary>
    public int[] Target { get; }

    public int Size => Order.Length;

    public int SlotCount => Node.Length + Size;

    public int Slot(int first, int second)
    {
        if (first == second)
            return Node.Length + first;
        (int step, int other) =
            stepOfNode[first] < stepOfNode[second] ? (stepOfNode[first], second) : (stepOfNode[second], first);
        return Array.BinarySearch(Node, Start[step], Start[step + 1] - Start[step], other);
    }

    /// <summary>The order, and each node's neighbours at the moment of its elimination.</summary>
    private static (int[] Order, List<int>[] Neighbours) MinimumDegree(
        int size,
        IEnumerable<(int First, int Second)> entries
    )
    {
        var neighbours = new List<int>[size];
        for (int node = 0; node < size; node++)
            neighbours[node] = [];
        foreach ((int first, int second) in entries)
            Join(neighbours, first, second);

        long Priority(int node) => ((long)neighbours[node].Count * size) + node;
        var queue = new PriorityQueue<int, long>();
        for (int node = 0; node < size; node++)
            queue.Enqueue(node, Priority(node));

        List<int> order = [];
        bool[] eliminated = new bool[size];
        while (queue.TryDequeue(out int node, out long priority))
        {
            if (eliminated[node] || priority != Priority(node))
                continue;
            eliminated[node] = true;
            order.Add(node);
            List<int> clique = neighbours[node];
            for (int i = 0; i < clique.Count; i++)
            {
                neighbours[clique[i]].Remove(node);
                for (int j = 0; j < i; j++)
                    Join(neighbours, clique[i], clique[j]);
            }
            foreach (int neighbour in clique)
                queue.Enqueue(neighbour, Priority(neighbour));
        }
        return ([.. order], neighbours);
    }

    /// <summary>The nodes by the longest chain of steps that each must wait for.</summary>
    private static int[] ByHeight(int[] order, List<int>[] neighbours)
    {
        int[] height = new int[order.Length];
        foreach (int node in order)
        {
            foreach (int later in neighbours[node])
                height[later] = Math.Max(height[later], height[node] + 1);
        }
        return [.. order.OrderBy(node => height[node]).ThenBy(node => neighbours[node].Count)];
    }

    private static void Join(List<int>[] neighbours, int first, int second)
    {
        (int fewer, int more) = neighbours[first].Count <= neighbours[second].Count ? (first, second) : (second, first);
        if (first == second || neighbours[fewer].Contains(more))
            return;
        neighbours[first].Add(second);
        neighbours[second].Add(first);
    }
}
