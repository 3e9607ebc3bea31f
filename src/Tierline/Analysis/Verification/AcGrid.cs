using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>The AC lines that are in service in a year, and what the loss of each does to the others.</summary>
internal sealed class AcGrid
{
    /// <summary>What may be left unbalanced at a bus of each MW that is sent: a few roundings.</summary>
    private const double Balanced = 1e-13;

    /// <summary>Each pass sends what the last one left unbalanced. Only tiny reactances need a second.</summary>
    private const int MostPasses = 3;

    /// <summary>
    /// If less goes around a line, such as a closed switch, that part has too few digits to be scaled up.
    /// </summary>
    private const double LeastAround = 1e-3;

    private readonly int busCount;
    private readonly int lineCount;
    private readonly GridBranch[] branches;
    private readonly Dictionary<int, GridBranch> branchOfLine;
    private readonly StarMesh mesh;
    private readonly HashSet<int> splitting;

    /// <summary>The lines are positions in the study's table.</summary>
    public AcGrid(Study study, int[] lines)
    {
        var buses = study.BusNames.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
        GridBranch BranchOf(int position)
        {
            Line line = study.Lines[position];
            return new GridBranch(position, buses[line.FromBus], buses[line.ToBus], 1 / line.ReactancePu);
        }

        Lines = lines;
        busCount = buses.Count;
        lineCount = study.Lines.Length;
        branches = Array.ConvertAll(lines, BranchOf);
        branchOfLine = branches.ToDictionary(branch => branch.Line);
        mesh = new StarMesh(busCount, branches);
        splitting = FindSplitting();
    }

    public int[] Lines { get; }

    public bool Has(int line) => branchOfLine.ContainsKey(line);

    /// <summary>Whether its loss would split an island.</summary>
    public bool Splits(int line) => splitting.Contains(line);

    /// <summary>
    /// By line, the share of a lost line's flow that it takes over; the lost line's own is -1. The loss must not split
    /// an island. Of a MW that is sent between the line's ends, the part that goes around it spreads over the other
    /// lines just as it would if the line were gone, so one factored grid serves nearly every outage.
    /// </summary>
    public double[] SharesAfterLossOf(int lost)
    {
        GridBranch gone = branchOfLine[lost];
        double[] shares = FlowsOfOneMw(gone, branches, mesh);
        double aroundMw = 1 - shares[lost];
        if (Math.Abs(aroundMw) < LeastAround)
        {
            GridBranch[] others = Array.FindAll(branches, branch => branch.Line != lost);
            shares = FlowsOfOneMw(gone, others, new StarMesh(busCount, others));
            aroundMw = 1;
        }
        for (int line = 0; line < shares.Length; line++)
            shares[line] /= aroundMw;
        shares[lost] = -1;
        return shares;
    }

    /// <summary>By line, when a MW is sent from one end of a line to the other through a grid.</summary>
    private double[] FlowsOfOneMw(GridBranch across, GridBranch[] grid, StarMesh factored)
    {
        double[] flows = new double[lineCount];
        double[] unsent = new double[busCount];
        unsent[across.From] = 1;
        unsent[across.To] = -1;
        for (int pass = 0; pass < MostPasses && Array.Exists(unsent, mw => Math.Abs(mw) > Balanced); pass++)
        {
            double[] angles = [.. unsent];
            factored.Solve(angles);
            foreach (GridBranch branch in grid)
            {
                double mw = branch.Susceptance * (angles[branch.From] - angles[branch.To]);
                flows[branch.Line] += mw;
                unsent[branch.From] -= mw;
                unsent[branch.To] += mw;
            }
        }
        return flows;
    }

    /// <summary>The lines of a spanning forest that lie on none of the loops which the other lines close.</summary>
    private HashSet<int> FindSplitting()
    {
        TreeBus[] forest = SpanningForest();
        HashSet<int> inForest = [.. forest.Select(bus => bus.LineToParent).OfType<int>()];
        HashSet<int> onNoLoop = [.. inForest];
        foreach (GridBranch closing in branches.Where(branch => !inForest.Contains(branch.Line)))
        {
            int[] ends = [closing.From, closing.To];
            while (ends[0] != ends[1])
            {
                int deeper = forest[ends[0]].Depth > forest[ends[1]].Depth ? 0 : 1;
                TreeBus bus = forest[ends[deeper]];
                onNoLoop.Remove(bus.LineToParent!.Value);
                ends[deeper] = bus.Parent;
            }
        }
        return onNoLoop;
    }

    private TreeBus[] SpanningForest()
    {
        ILookup<int, GridBranch> leaving = branches
            .Concat(branches.Select(branch => branch with { From = branch.To, To = branch.From }))
            .ToLookup(branch => branch.From);
        Dictionary<int, TreeBus> reached = [];
        for (int root = 0; root < busCount; root++)
        {
            if (!reached.TryAdd(root, new TreeBus(root, LineToParent: null, Depth: 0)))
                continue;
            var open = new Queue<int>([root]);
            while (open.TryDequeue(out int bus))
            {
                foreach (GridBranch branch in leaving[bus])
                {
                    if (reached.TryAdd(branch.To, new TreeBus(bus, branch.Line, reached[bus].Depth + 1)))
                        open.Enqueue(branch.To);
                }
            }
        }
        return [.. Enumerable.Range(0, busCount).Select(bus => reached[bus])];
    }

    /// <summary>A root is its own parent.</summary>
    private readonly record struct TreeBus(int Parent, int? LineToParent, int Depth);
}
