using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>A flow as a linear function of a block's variables.</summary>
/// <param name="PerPoint">Do not change it.</param>
/// <param name="CirculatingMw">What phase shifters drive when nothing is traded.</param>
internal sealed record FlowRow(double[] PerPoint, double CirculatingMw);

/// <summary>
/// A grid without its new circuits, with its angles eliminated. Those circuits are links, each with a row that ties its
/// flow to the angles once it is built, so one factorisation serves every plan. A block's variables are its
/// <see cref="TradingPoints"/>, and then the angles of the islands that a new circuit could join to another.
/// Thread-safe.
/// </summary>
internal sealed class ShiftFactors
{
    private const int MostBusesOnStack = 4096;

    private readonly IndexedLine[] lines;
    private readonly Topology topology;
    private readonly Branch[] branches;
    private readonly double[] shiftInjections;
    private readonly double[] shiftAngles;

    /// <summary>By bus, the variable that holds its island's angle, if it has one.</summary>
    private readonly int?[] angleVariables;
    private readonly FlowRow?[] flowRows;
    private readonly FlowRow?[] mismatchRows;

    private ShiftFactors(IndexedStudy study, Topology topology)
    {
        this.topology = topology;
        lines = study.Lines;
        Points = new TradingPoints(study);
        branches = [.. lines.Select((line, l) => BranchOf(line, topology.TiedLines[l], study.Source.BaseMva))];
        int[] floating = FloatingIslands();
        angleVariables = Array.ConvertAll(topology.IslandOf, island =>
            floating.Contains(island) ? Points.Count + Array.IndexOf(floating, island) : (int?)null
        );
        VariableCount = Points.Count + floating.Length;
        Balances =
        [
            .. topology.References.Select(island => OverPoints(bus => topology.IslandOf[bus] == island ? 1 : 0)),
        ];
        flowRows = new FlowRow[lines.Length];
        mismatchRows = new FlowRow[lines.Length];

        shiftInjections = new double[study.Buses.Length];
        foreach (Branch branch in branches.Where((_, l) => topology.TiedLines[l]))
        {
            shiftInjections[branch.From] += branch.ShiftMw;
            shiftInjections[branch.To] -= branch.ShiftMw;
        }
        shiftAngles = [.. shiftInjections];
        topology.SolveAngles(shiftAngles);
    }

    public TradingPoints Points { get; }

    public int VariableCount { get; }

    /// <summary>For each island, the row that must come to zero.</summary>
    public double[][] Balances { get; }

    public BitSet TiedLines => topology.TiedLines;

    /// <summary>Null if the susceptance matrix cannot be factored safely.</summary>
    public static ShiftFactors? TryCreate(IndexedStudy study, Topology topology) =>
        topology.IsWellConditioned ? new ShiftFactors(study, topology) : null;

    /// <summary>The flow on a line that is tied or is a link.</summary>
    public FlowRow Flow(int line) => LazyInitializer.EnsureInitialized(ref flowRows[line], () => FindFlow(line));

    /// <summary>What the angles drive through a new circuit, less its flow.</summary>
    public FlowRow Mismatch(int circuit) =>
        LazyInitializer.EnsureInitialized(ref mismatchRows[circuit], () => FindMismatch(circuit));

    /// <summary>Every line's flow, and by link the <see cref="Mismatch"/> of those that are new circuits.</summary>
    public void Flows(ReadOnlySpan<double> variables, double networkScale, Span<double> flows, Span<double> mismatches)
    {
        int busCount = shiftInjections.Length;
        Span<double> angles = busCount <= MostBusesOnStack ? stackalloc double[busCount] : new double[busCount];
        for (int bus = 0; bus < busCount; bus++)
            angles[bus] = networkScale * shiftInjections[bus];
        foreach (Withdrawal withdrawal in Points.Withdrawals)
            angles[withdrawal.Bus] -= withdrawal.Mw * variables[withdrawal.Point];
        topology.SolveAngles(angles);
        for (int bus = 0; VariableCount > Points.Count && bus < busCount; bus++)
            angles[bus] += angleVariables[bus] is { } variable ? variables[variable] : 0;

        for (int l = 0; l < branches.Length; l++)
            flows[l] = branches[l].DrivenMw(angles, networkScale);
        for (int link = 0; link < Points.Links.Length; link++)
        {
            int l = Points.Links[link];
            double flow = variables[Points.FirstLink + link];
            mismatches[link] = flows[l] - flow;
            flows[l] = flow;
        }
    }

    private static Branch BranchOf(IndexedLine line, bool isTied, double baseMva)
    {
        double susceptance = isTied || line.IsNewCircuit ? 1 / line.Source.ReactancePu : 0;
        return new Branch(line.From, line.To, susceptance, susceptance * baseMva * line.ShiftRad);
    }

    /// <summary>
    /// The islands that new circuits join, but for the first of them, against which the others float.
    /// </summary>
    private int[] FloatingIslands() =>
        [
            .. lines
                .Where(line => line.IsNewCircuit && topology.IslandOf[line.From] != topology.IslandOf[line.To])
                .SelectMany(line => new[] { topology.IslandOf[line.From], topology.IslandOf[line.To] })
                .Distinct()
                .Order()
                .Skip(1),
        ];

    private FlowRow FindFlow(int line)
    {
        int link = Array.BinarySearch(Points.Links, line);
        if (link < 0)
            return Driven(line);
        double[] row = new double[VariableCount];
        row[Points.FirstLink + link] = 1;
        return new FlowRow(row, 0);
    }

    private FlowRow FindMismatch(int circuit)
    {
        FlowRow row = Driven(circuit);
        Branch branch = branches[circuit];
        row.PerPoint[Points.FirstLink + Array.BinarySearch(Points.Links, circuit)] -= 1;
        if (angleVariables[branch.From] is { } from)
            row.PerPoint[from] += branch.Susceptance;
        if (angleVariables[branch.To] is { } to)
            row.PerPoint[to] -= branch.Susceptance;
        return row;
    }

    private FlowRow Driven(int line)
    {
        Branch branch = branches[line];
        double[] angles = topology.Transfer(line);
        return new FlowRow(OverPoints(bus => -branch.Susceptance * angles[bus]), branch.DrivenMw(shiftAngles, 1));
    }

    /// <summary>Turns an effect per MW withdrawn at each bus into an effect per unit of each variable.</summary>
    private double[] OverPoints(Func<int, double> effect)
    {
        double[] row = new double[VariableCount];
        foreach (Withdrawal withdrawal in Points.Withdrawals)
            row[withdrawal.Point] += withdrawal.Mw * effect(withdrawal.Bus);
        return row;
    }

    private readonly record struct Branch(int From, int To, double Susceptance, double ShiftMw)
    {
        public double DrivenMw(ReadOnlySpan<double> angles, double networkScale) =>
            (Susceptance * (angles[From] - angles[To])) - (networkScale * ShiftMw);
    }
}
