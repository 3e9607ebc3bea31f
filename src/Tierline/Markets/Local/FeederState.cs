using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>
/// The worst breach of a voltage or line limit, in per unit or MW, and the node at or above which it lies.
/// </summary>
internal readonly record struct LimitBreach(double Amount, int Node, bool IsVoltage)
{
    public string Describe(IndexedFeeder feeder) =>
        IsVoltage
            ? $"the voltage at node {Wording.Quote(feeder.Tree.Nodes[Node])} is {Wording.Number(Amount)} per unit outside its limits"
            : $"{feeder.DescribeLine(Node)} is {Wording.Number(Amount)} MW over its rating";
}

/// <summary>
/// The branch-flow variables of a feeder, by node. Power is what leaves the parent towards the node; at the root it is
/// the import.
/// </summary>
internal sealed class FeederState(IndexedFeeder feeder)
{
    private const int MostSweeps = 1000;

    /// <summary>On squared voltages: a few roundings.</summary>
    private const double SweepTolerance = 1e-13;

    public double[] Mw { get; } = new double[feeder.NodeCount];

    public double[] Mvar { get; } = new double[feeder.NodeCount];

    public double[] CurrentSquared { get; } = new double[feeder.NodeCount];

    public double[] VoltageSquared { get; } = new double[feeder.NodeCount];

    public double LossesMw =>
        Enumerable.Range(0, feeder.NodeCount).Sum(node => feeder.Resistance[node] * CurrentSquared[node]);

    /// <summary>
    /// The AC power flow for these withdrawals by node, by backward and forward sweeps. Null if the voltage collapses.
    /// </summary>
    public static FeederState? PowerFlow(IndexedFeeder feeder, double[] withdrawnMw, double[] withdrawnMvar)
    {
        var state = new FeederState(feeder);
        Array.Fill(state.VoltageSquared, feeder.Source.RootVoltage * feeder.Source.RootVoltage);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double change = state.Sweep(withdrawnMw, withdrawnMvar, withLosses: true);
            if (change <= SweepTolerance)
                return state;
            if (!double.IsFinite(change))
                break;
        }
        return null;
    }

    /// <summary>The same without losses, whose voltages are the linear bound (2i).</summary>
    public static FeederState Lossless(IndexedFeeder feeder, double[] withdrawnMw, double[] withdrawnMvar)
    {
        var state = new FeederState(feeder);
        state.VoltageSquared[0] = feeder.Source.RootVoltage * feeder.Source.RootVoltage;
        state.Sweep(withdrawnMw, withdrawnMvar, withLosses: false);
        return state;
    }

    public LimitBreach WorstBreach()
    {
        LimitBreach worst = default;
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            double voltage = Math.Sqrt(Math.Max(0, VoltageSquared[node]));
            double outside = Math.Max(feeder.Source.MinVoltage - voltage, voltage - feeder.Source.MaxVoltage);
            double overload =
                Math.Max(Mw[node], (feeder.Resistance[node] * CurrentSquared[node]) - Mw[node])
                - feeder.CapacityMw[node];
            if (Math.Max(outside, overload) > worst.Amount)
                worst = new LimitBreach(Math.Max(outside, overload), node, IsVoltage: outside > overload);
        }
        return worst;
    }

    /// <summary>Returns the largest change of a squared voltage, or infinity if one is no longer positive.</summary>
    private double Sweep(double[] withdrawnMw, double[] withdrawnMvar, bool withLosses)
    {
        int[] parent = feeder.Tree.Parent;
        double[] r = feeder.Resistance,
            x = feeder.Reactance,
            p = Mw,
            q = Mvar,
            l = CurrentSquared,
            v = VoltageSquared;
        withdrawnMw.CopyTo(p, 0);
        withdrawnMvar.CopyTo(q, 0);
        for (int n = parent.Length - 1; n > 0; n--)
        {
            l[n] = withLosses ? ((p[n] * p[n]) + (q[n] * q[n])) / v[n] : 0;
            p[n] += r[n] * l[n];
            q[n] += x[n] * l[n];
            p[parent[n]] += p[n];
            q[parent[n]] += q[n];
        }
        double change = 0;
        for (int n = 1; n < parent.Length; n++)
        {
            double next = v[parent[n]] - (2 * ((r[n] * p[n]) + (x[n] * q[n]))) + (feeder.ImpedanceSquared(n) * l[n]);
            change = next > 0 ? Math.Max(change, Math.Abs(next - v[n])) : double.PositiveInfinity;
            v[n] = next;
        }
        return change;
    }
}
