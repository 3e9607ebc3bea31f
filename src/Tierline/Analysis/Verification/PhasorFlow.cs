using System.Numerics;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// A feeder's AC power flow in complex voltages and currents, worked out from the study's own records. It shares no
/// formula with the markets' branch-flow model. Per unit on 1 MVA.
/// </summary>
internal sealed class PhasorFlow
{
    private const int MostSweeps = 5000;

    /// <summary>The change of voltage at which the sweeps have converged: a few roundings.</summary>
    private const double Settled = 1e-13;

    private readonly RootedTree tree;
    private readonly Branch[] branches;
    private readonly Complex[] nodeAdmittances;

    /// <summary>By node, the current that it takes from its line, or at the root from the grid.</summary>
    private readonly Complex[] currents;

    private PhasorFlow(Feeder feeder, RootedTree tree, IEnumerable<FeederNode> ownNodes)
    {
        this.tree = tree;
        int count = tree.Nodes.Count;
        Voltages = [.. Enumerable.Repeat((Complex)feeder.RootVoltage, count)];
        currents = new Complex[count];
        branches = new Branch[count];
        for (int node = 1; node < count; node++)
            branches[node] = Branch.Of(tree.LineTo(node), tree.Nodes[node], feeder.BaseKv);
        nodeAdmittances = new Complex[count];
        foreach (FeederNode own in ownNodes)
            nodeAdmittances[tree.IndexOf(own.Node)] += new Complex(own.ShuntMw, own.ShuntMvar);
    }

    public Complex[] Voltages { get; }

    public Complex Import => Voltages[0] * Complex.Conjugate(currents[0]);

    /// <summary>Null if it does not converge.</summary>
    public static PhasorFlow? Solve(
        Feeder feeder,
        RootedTree tree,
        IEnumerable<FeederNode> ownNodes,
        Complex[] withdrawals
    )
    {
        var flow = new PhasorFlow(feeder, tree, ownNodes);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            flow.SumCurrents(withdrawals);
            if (flow.DropVoltages() < Settled)
                return flow;
        }
        return null;
    }

    /// <summary>The larger of the active powers that enter the line to a node at its two ends.</summary>
    public double LoadingMw(int node)
    {
        Complex atParent = Voltages[tree.Parent[node]] * Complex.Conjugate(CurrentFromParent(node));
        Complex atNode = -Voltages[node] * Complex.Conjugate(currents[node]);
        return Math.Max(atParent.Real, atNode.Real);
    }

    private void SumCurrents(Complex[] withdrawals)
    {
        for (int node = 0; node < currents.Length; node++)
        {
            Complex ofBidders = Complex.Conjugate(withdrawals[node] / Voltages[node]);
            currents[node] = ofBidders + (nodeAdmittances[node] * Voltages[node]);
        }
        for (int node = currents.Length - 1; node > 0; node--)
            currents[tree.Parent[node]] += CurrentFromParent(node);
    }

    /// <summary>Returns the largest change of a voltage.</summary>
    private double DropVoltages()
    {
        double change = 0;
        for (int node = 1; node < Voltages.Length; node++)
        {
            Branch branch = branches[node];
            Complex behindTap = Voltages[tree.Parent[node]] / branch.ParentTap;
            Complex next = branch.NodeTap * (behindTap - (branch.Impedance * SeriesCurrent(node)));
            change = Math.Max(change, Complex.Abs(next - Voltages[node]));
            Voltages[node] = next;
        }
        return change;
    }

    private Complex SeriesCurrent(int node)
    {
        Branch branch = branches[node];
        return (branch.NodeTap * currents[node]) + (branch.EndAdmittance * Voltages[node] / branch.NodeTap);
    }

    private Complex CurrentFromParent(int node)
    {
        Branch branch = branches[node];
        Complex behindTap = Voltages[tree.Parent[node]] / branch.ParentTap;
        return (SeriesCurrent(node) + (branch.EndAdmittance * behindTap)) / branch.ParentTap;
    }

    /// <summary>A π-section between two ideal transformers, of which one at most has a ratio other than 1.</summary>
    private readonly record struct Branch(Complex Impedance, Complex EndAdmittance, double ParentTap, double NodeTap)
    {
        public static Branch Of(FeederLine line, string node, double baseKv) =>
            new(
                new Complex(line.ResistanceOhm, line.ReactanceOhm) / (baseKv * baseKv),
                new Complex(line.ShuntMw, line.ShuntMvar) / 2,
                ParentTap: line.FromNode == node ? 1 : line.TapRatio,
                NodeTap: line.FromNode == node ? line.TapRatio : 1
            );
    }
}
