using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Grid;

/// <summary>
/// The lines that lie on no loop. A spanning forest is grown, and every line outside it marks the tree's path between
/// its ends.
/// </summary>
internal sealed class Bridges
{
    private readonly bool[] isBridge;

    public Bridges(int busCount, IndexedLine[] lines, BitSet tiedLines)
    {
        int[] tied = [.. Enumerable.Range(0, lines.Length).Where(l => tiedLines[l])];
        Step?[] towardsRoot = GrowForest(busCount, lines, tied);
        isBridge = new bool[lines.Length];
        foreach (Step step in towardsRoot.OfType<Step>())
            isBridge[step.Line] = true;

        int Depth(int bus) => towardsRoot[bus]?.Depth ?? 0;
        foreach (int closing in Array.FindAll(tied, l => !isBridge[l]))
        {
            int near = lines[closing].From;
            int far = lines[closing].To;
            while (near != far)
            {
                if (Depth(near) > Depth(far))
                    (near, far) = (far, near);
                Step step = towardsRoot[far]!;
                isBridge[step.Line] = false;
                far = step.Parent;
            }
        }
    }

    public bool this[int line] => isBridge[line];

    private static Step?[] GrowForest(int busCount, IndexedLine[] lines, int[] tied)
    {
        ILookup<int, int> linesAt = tied.SelectMany(l =>
                new[] { (Bus: lines[l].From, Line: l), (Bus: lines[l].To, Line: l) }
            )
            .ToLookup(end => end.Bus, end => end.Line);
        var towardsRoot = new Step?[busCount];
        bool[] isReached = new bool[busCount];
        var queue = new Queue<int>();
        foreach (int root in Enumerable.Range(0, busCount).Where(bus => !isReached[bus]))
        {
            isReached[root] = true;
            queue.Enqueue(root);
            while (queue.TryDequeue(out int bus))
            {
                foreach (int l in linesAt[bus])
                {
                    int other = lines[l].From == bus ? lines[l].To : lines[l].From;
                    if (isReached[other])
                        continue;
                    isReached[other] = true;
                    towardsRoot[other] = new Step(l, bus, (towardsRoot[bus]?.Depth ?? 0) + 1);
                    queue.Enqueue(other);
                }
            }
        }
        return towardsRoot;
    }

    private sealed record Step(int Line, int Parent, int Depth);
}
