using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Tierline.Studies.Indexed;

/// <summary>
/// A feeder as a tree, per unit on 1 MVA so that powers stay in MW. A line goes by the node that it leads to. Its near
/// end is the one towards the root.
/// </summary>
internal sealed class IndexedFeeder
{
    public IndexedFeeder(Feeder source, int bus, RootedTree tree, int[] bidders, IEnumerable<FeederNode> nodes)
    {
        Source = source;
        Bus = bus;
        Tree = tree;
        Bidders = bidders;
        Resistance = ByNode(0);
        Reactance = ByNode(0);
        CapacityMw = ByNode(0);
        NearRatio = ByNode(1);
        FarRatio = ByNode(1);
        EndShuntMw = ByNode(0);
        ShuntMw = ByNode(0);
        ShuntMvar = ByNode(0);
        MinVoltage = ByNode(source.MinVoltage);
        MaxVoltage = ByNode(source.MaxVoltage);
        for (int node = 1; node < NodeCount; node++)
            AddLine(node);
        foreach (FeederNode node in nodes)
            AddNode(node);
        HasShunts = ShuntMw.Concat(ShuntMvar).Any(shunt => shunt != 0);
        NetworkDigest = DigestOfNetwork();
    }

    public Feeder Source { get; }

    public int Bus { get; }

    public RootedTree Tree { get; }

    /// <summary>Positions in <see cref="IndexedStudy.Bidders"/>.</summary>
    public int[] Bidders { get; }

    public double[] Resistance { get; }

    public double[] Reactance { get; }

    public double[] CapacityMw { get; }

    /// <summary>The squared voltage at the near end of a line's impedance, over that of the parent node.</summary>
    public double[] NearRatio { get; }

    /// <summary>The squared voltage at the far end of a line's impedance, over that of its node.</summary>
    public double[] FarRatio { get; }

    /// <summary>What a line's own shunt takes at each end of its impedance, at 1 per unit there.</summary>
    public double[] EndShuntMw { get; }

    /// <summary>What all the shunts at a node take at 1 per unit, those of its lines included.</summary>
    public double[] ShuntMw { get; }

    /// <summary>What all the shunts at a node give at 1 per unit, those of its lines included.</summary>
    public double[] ShuntMvar { get; }

    public bool HasShunts { get; }

    /// <summary>Per unit, by node. The root is held at its own voltage instead.</summary>
    public double[] MinVoltage { get; }

    public double[] MaxVoltage { get; }

    /// <summary>
    /// Equal for feeders whose networks have the same shape, physics and limits, whatever their names.
    /// </summary>
    public UInt128 NetworkDigest { get; }

    public int NodeCount => Tree.Parent.Length;

    public double RootVoltageSquared => Source.RootVoltage * Source.RootVoltage;

    public double LowestNomination => -(Source.ExportLimitMw ?? double.PositiveInfinity);

    public double HighestNomination => Source.ImportLimitMw ?? double.PositiveInfinity;

    public double ImpedanceSquared(int node) =>
        (Resistance[node] * Resistance[node]) + (Reactance[node] * Reactance[node]);

    public string DescribeLine(int node) =>
        $"the line from {Wording.Quote(Tree.Nodes[Tree.Parent[node]])} to {Wording.Quote(Tree.Nodes[node])}";

    private double[] ByNode(double value) => [.. Enumerable.Repeat(value, NodeCount)];

    private void AddLine(int node)
    {
        FeederLine line = Tree.LineTo(node);
        int parent = Tree.Parent[node];
        double baseOhm = Source.BaseKv * Source.BaseKv;
        Resistance[node] = line.ResistanceOhm / baseOhm;
        Reactance[node] = line.ReactanceOhm / baseOhm;
        CapacityMw[node] = line.CapacityMw ?? double.PositiveInfinity;

        double[] tappedEnd = line.FromNode == Tree.Nodes[parent] ? NearRatio : FarRatio;
        tappedEnd[node] = 1 / (line.TapRatio * line.TapRatio);

        EndShuntMw[node] = line.ShuntMw / 2;
        ShuntMw[parent] += NearRatio[node] * line.ShuntMw / 2;
        ShuntMw[node] += FarRatio[node] * line.ShuntMw / 2;
        ShuntMvar[parent] += NearRatio[node] * line.ShuntMvar / 2;
        ShuntMvar[node] += FarRatio[node] * line.ShuntMvar / 2;
    }

    private void AddNode(FeederNode own)
    {
        int node = Tree.IndexOf(own.Node);
        MinVoltage[node] = own.MinVoltage ?? Source.MinVoltage;
        MaxVoltage[node] = own.MaxVoltage ?? Source.MaxVoltage;
        ShuntMw[node] += own.ShuntMw;
        ShuntMvar[node] += own.ShuntMvar;
    }

    private UInt128 DigestOfNetwork()
    {
        double[] numbers =
        [
            Source.RootVoltage,
            .. Tree.Parent,
            .. Resistance,
            .. Reactance,
            .. CapacityMw,
            .. NearRatio,
            .. FarRatio,
            .. EndShuntMw,
            .. ShuntMw,
            .. ShuntMvar,
            .. MinVoltage,
            .. MaxVoltage,
        ];
        return XxHash128.HashToUInt128(MemoryMarshal.AsBytes(numbers.AsSpan()));
    }
}
