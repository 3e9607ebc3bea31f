namespace Tierline.Studies.Indexed;

/// <summary>
/// A feeder as a tree, per unit on 1 MVA so that powers stay in MW. A line goes by the node that it leads to.
/// </summary>
internal sealed class IndexedFeeder
{
    public IndexedFeeder(Feeder source, int bus, RootedTree tree, int[] bidders, IEnumerable<FeederNode> nodes)
    {
        (Source, Bus, Tree, Bidders) = (source, bus, tree, bidders);
        (Resistance, Reactance, CapacityMw) = (new double[NodeCount], new double[NodeCount], new double[NodeCount]);
        OwnNodes = [.. nodes];
        double baseOhm = source.BaseKv * source.BaseKv;
        for (int node = 1; node < NodeCount; node++)
        {
            FeederLine line = tree.LineTo(node);
            (Resistance[node], Reactance[node], CapacityMw[node]) = (
                line.ResistanceOhm / baseOhm,
                line.ReactanceOhm / baseOhm,
                line.CapacityMw ?? double.PositiveInfinity
            );
        }
    }

    public Feeder Source { get; }

    /// <summary>The nodes of its network that have limits or shunts of their own.</summary>
    public FeederNode[] OwnNodes { get; }

    public int Bus { get; }

    public RootedTree Tree { get; }

    /// <summary>Positions in <see cref="IndexedStudy.Bidders"/>.</summary>
    public int[] Bidders { get; }

    public double[] Resistance { get; }

    public double[] Reactance { get; }

    public double[] CapacityMw { get; }

    public int NodeCount => Tree.Parent.Length;

    public double LowestNomination => -(Source.ExportLimitMw ?? double.PositiveInfinity);

    public double HighestNomination => Source.ImportLimitMw ?? double.PositiveInfinity;

    public double ImpedanceSquared(int node) =>
        (Resistance[node] * Resistance[node]) + (Reactance[node] * Reactance[node]);

    public string DescribeLine(int node) =>
        $"the line from {Wording.Quote(Tree.Nodes[Tree.Parent[node]])} to {Wording.Quote(Tree.Nodes[node])}";
}
