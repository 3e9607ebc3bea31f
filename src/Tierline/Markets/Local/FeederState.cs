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
            ? $"the voltage at node {Wording.Quote(feeder.Tree.Nodes[Node])} is "
                + $"{Wording.Number(Amount)} per unit outside its limits"
            : $"{feeder.DescribeLine(Node)} is {Wording.Number(Amount)} MW over its rating";
}

/// <summary>
/// The branch-flow variables of a feeder, by node. Power is what enters a line's impedance at its near end; at the root
/// it is the import.
/// </summary>
internal sealed class FeederState(IndexedFeeder feeder)
{
    private const int MostSweeps = 1000;

    /// <summary>On squared voltages: a few roundings.</summary>
    private const double SweepTolerance = 1e-13;

    /// <summary>
    /// Squared current that the sweeps add to one line. The root has no line, so by default there is none.
    /// </summary>
    private (int Node, double CurrentSquared) invented;

    public double[] Mw { get; } = new double[feeder.NodeCount];

    public double[] Mvar { get; } = new double[feeder.NodeCount];

    public double[] CurrentSquared { get; } = new double[feeder.NodeCount];

    public double[] VoltageSquared { get; } = new double[feeder.NodeCount];

    /// <summary>In the lines and the shunts.</summary>
    public double LossesMw
    {
        get
        {
            double losses = 0;
            for (int node = 0; node < feeder.NodeCount; node++)
            {
                losses += feeder.Resistance[node] * CurrentSquared[node];
                losses += feeder.ShuntMw[node] * VoltageSquared[node];
            }
            return losses;
        }
    }

    /// <summary>No flow, and the root's voltage everywhere.</summary>
    public static FeederState Flat(IndexedFeeder feeder)
    {
        var state = new FeederState(feeder);
        Array.Fill(state.VoltageSquared, feeder.RootVoltageSquared);
        return state;
    }

    /// <summary>
    /// The AC power flow for these withdrawals by node, by backward and forward sweeps. Null if the voltage collapses.
    /// </summary>
    public static FeederState? PowerFlow(IndexedFeeder feeder, double[] withdrawnMw, double[] withdrawnMvar)
    {
        FeederState state = Flat(feeder);
        return state.Settle(withdrawnMw, withdrawnMvar, withLosses: true) ? state : null;
    }

    /// <summary>
    /// The same with more current on one line than its power needs, which is a point of the relaxation.
    /// </summary>
    public static FeederState? WithInventedCurrent(
        IndexedFeeder feeder,
        double[] withdrawnMw,
        double[] withdrawnMvar,
        (int Node, double CurrentSquared) invented
    )
    {
        FeederState state = Flat(feeder);
        state.invented = invented;
        return state.Settle(withdrawnMw, withdrawnMvar, withLosses: true) ? state : null;
    }

    /// <summary>The same without series losses, whose voltages are the linear bound (2i).</summary>
    public static FeederState Lossless(IndexedFeeder feeder, double[] withdrawnMw, double[] withdrawnMvar)
    {
        FeederState state = Flat(feeder);
        // Only shunts make these flows depend on the voltages.
        if (feeder.HasShunts)
            state.Settle(withdrawnMw, withdrawnMvar, withLosses: false);
        else
            state.Sweep(withdrawnMw, withdrawnMvar, withLosses: false);
        return state;
    }

    public LimitBreach WorstBreach()
    {
        LimitBreach worst = default;
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            double voltage = Math.Sqrt(Math.Max(0, VoltageSquared[node]));
            double outside = Math.Max(feeder.MinVoltage[node] - voltage, voltage - feeder.MaxVoltage[node]);
            double overload = Math.Max(NearEndMw(node), FarEndMw(node)) - feeder.CapacityMw[node];
            if (Math.Max(outside, overload) > worst.Amount)
                worst = new LimitBreach(Math.Max(outside, overload), node, IsVoltage: outside > overload);
        }
        return worst;
    }

    /// <summary>Whether no line takes in more than <paramref name="slack"/> above its rating at its far end.</summary>
    public bool MeetsFarEndRatings(double slack)
    {
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            if (FarEndMw(node) > feeder.CapacityMw[node] + slack)
                return false;
        }
        return true;
    }

    /// <summary>Whether no squared voltage is more than <paramref name="slack"/> above its upper limit.</summary>
    public bool MeetsUpperVoltages(double slack)
    {
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            if (VoltageSquared[node] > (feeder.MaxVoltage[node] * feeder.MaxVoltage[node]) + slack)
                return false;
        }
        return true;
    }

    /// <summary>
    /// One step towards the power flow. Returns the largest change of a squared voltage, or infinity if one is no
    /// longer positive.
    /// </summary>
    public double Sweep(double[] withdrawnMw, double[] withdrawnMvar, bool withLosses = true)
    {
        int[] parent = feeder.Tree.Parent;
        double[] r = feeder.Resistance;
        double[] x = feeder.Reactance;
        double[] p = Mw;
        double[] q = Mvar;
        double[] l = CurrentSquared;
        double[] v = VoltageSquared;
        for (int n = 0; n < parent.Length; n++)
        {
            p[n] = withdrawnMw[n] + (feeder.ShuntMw[n] * v[n]);
            q[n] = withdrawnMvar[n] - (feeder.ShuntMvar[n] * v[n]);
        }
        for (int n = parent.Length - 1; n > 0; n--)
        {
            l[n] = withLosses ? ((p[n] * p[n]) + (q[n] * q[n])) / (feeder.FarRatio[n] * v[n]) : 0;
            if (n == invented.Node)
                l[n] += invented.CurrentSquared;
            p[n] += r[n] * l[n];
            q[n] += x[n] * l[n];
            p[parent[n]] += p[n];
            q[parent[n]] += q[n];
        }
        double change = 0;
        for (int n = 1; n < parent.Length; n++)
        {
            double near = feeder.NearRatio[n] * v[parent[n]];
            double far = near - (2 * ((r[n] * p[n]) + (x[n] * q[n]))) + (feeder.ImpedanceSquared(n) * l[n]);
            double next = far / feeder.FarRatio[n];
            change = next > 0 ? Math.Max(change, Math.Abs(next - v[n])) : double.PositiveInfinity;
            v[n] = next;
        }
        return change;
    }

    /// <summary>What enters the line to a node at its near end, with what its shunt takes there.</summary>
    private double NearEndMw(int node) =>
        Mw[node] + (feeder.EndShuntMw[node] * feeder.NearRatio[node] * VoltageSquared[feeder.Tree.Parent[node]]);

    /// <summary>What enters the line to a node at its far end, with what its shunt takes there.</summary>
    private double FarEndMw(int node) =>
        (feeder.Resistance[node] * CurrentSquared[node])
        - Mw[node]
        + (feeder.EndShuntMw[node] * feeder.FarRatio[node] * VoltageSquared[node]);

    /// <summary>Sweeps until the voltages stop changing, and says whether they did.</summary>
    private bool Settle(double[] withdrawnMw, double[] withdrawnMvar, bool withLosses)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double change = Sweep(withdrawnMw, withdrawnMvar, withLosses);
            if (change <= SweepTolerance)
                return true;
            if (!double.IsFinite(change))
                break;
        }
        return false;
    }
}
