using System.Numerics;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>A feeder's network, from the study's records.</summary>
/// <param name="Feeder">The feeder.</param>
/// <param name="Tree">Its nodes and lines.</param>
/// <param name="OwnNodes">By name, those with limits or shunts of their own.</param>
internal sealed record FeederGrid(Feeder Feeder, RootedTree Tree, Dictionary<string, FeederNode> OwnNodes)
{
    public static FeederGrid[] AllOf(Study study)
    {
        ILookup<string, FeederLine> lines = study.FeederLines.ToLookup(line => line.Network);
        ILookup<string, FeederNode> nodes = study.FeederNodes.ToLookup(node => node.Network);
        return
        [
            .. study.Feeders.Select(feeder => new FeederGrid(
                feeder,
                new RootedTree(feeder.RootNode, lines[feeder.Network]),
                nodes[feeder.Network].ToDictionary(node => node.Node)
            )),
        ];
    }

    public double MinVoltage(int node) => OwnNodes.GetValueOrDefault(Tree.Nodes[node])?.MinVoltage ?? Feeder.MinVoltage;

    public double MaxVoltage(int node) => OwnNodes.GetValueOrDefault(Tree.Nodes[node])?.MaxVoltage ?? Feeder.MaxVoltage;

    /// <summary>Of the line to a node.</summary>
    public double CapacityMw(int node) => Tree.LineTo(node).CapacityMw ?? double.PositiveInfinity;

    /// <summary>Null if it has no solution.</summary>
    public PhasorFlow? FlowOf(IEnumerable<LocalTrade> trades)
    {
        var withdrawals = new Complex[Tree.Nodes.Count];
        foreach (LocalTrade trade in trades)
            withdrawals[trade.Node] += trade.Bid.Side * new Complex(trade.Mw, trade.Mvar);
        return PhasorFlow.Solve(Feeder, Tree, OwnNodes.Values, withdrawals);
    }
}
