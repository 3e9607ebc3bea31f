using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Local;

/// <summary>
/// A feeder's network as rows and columns of a program, in branch-flow form, which equals the paper's form on a tree.
/// Without losses, its voltages are those of (2i).
/// </summary>
/// <remarks>A line's columns are relative to its reach, so that they are of size one.</remarks>
internal sealed class BranchFlows
{
    private readonly MathProgram program;
    private readonly LocalMarket market;
    private readonly IndexedFeeder feeder;
    private readonly double[] reach;
    private readonly Names names;
    private readonly bool withLosses;
    private readonly int firstActiveBalance;
    private readonly int firstReactiveBalance;
    private readonly int[] mw;
    private readonly int[] mvar;

    /// <summary>None for a switch, which has no impedance and so no current worth knowing.</summary>
    private readonly int?[] current;

    /// <summary>The root's is a constant, and its entry is unused.</summary>
    private readonly int[] voltage;

    /// <summary>Adds the balances, flows and voltage drops. With losses, also the limits on imports.</summary>
    public BranchFlows(MathProgram program, LocalMarket market, BidColumns bids, double[] reach, bool withLosses)
    {
        this.program = program;
        this.market = market;
        this.reach = reach;
        this.withLosses = withLosses;
        feeder = market.Feeder;
        names = withLosses ? Names.WithLosses : Names.Lossless;
        mw = new int[feeder.NodeCount];
        mvar = new int[feeder.NodeCount];
        current = new int?[feeder.NodeCount];
        voltage = new int[feeder.NodeCount];

        firstActiveBalance = AddBalances(names.ActiveBalance, bids.Active);
        firstReactiveBalance = AddBalances(names.ReactiveBalance, bids.Reactive);
        AddInflow(0);
        for (int node = 1; node < feeder.NodeCount; node++)
            AddLine(node);
        if (feeder.HasShunts)
            AddShunts();
    }

    /// <summary>The column of the import, in MW.</summary>
    public int Import => mw[0];

    /// <summary>The column of the reactive import, in MVAr.</summary>
    public int ReactiveImport => mvar[0];

    /// <summary>The rows that limit what enters a line, in MW. Other ratings are bounds on its flow.</summary>
    public List<(int Node, int Row)> RatingRows { get; } = [];

    /// <summary>What the shunts at the root take, which no column changes.</summary>
    public double FixedLossesMw => feeder.ShuntMw[0] * feeder.RootVoltageSquared;

    /// <summary>The column of a squared voltage, at any node but the root.</summary>
    public int Voltage(int node) => voltage[node];

    /// <summary>The column of a line's active flow, in units of <see cref="MwPerUnit"/>.</summary>
    public int Flow(int node) => mw[node];

    public double MwPerUnit(int node) => node == 0 ? 1 : reach[node];

    public double Price(Solution solution, int node) => solution.RowDuals[firstActiveBalance + node];

    public double ReactivePrice(Solution solution, int node) => solution.RowDuals[firstReactiveBalance + node];

    /// <summary>The active losses, in MW, beyond <see cref="FixedLossesMw"/>.</summary>
    public IEnumerable<Term> Losses()
    {
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            if (current[node] is { } column)
                yield return new Term(column, feeder.Resistance[node] * reach[node] * reach[node]);
            if (feeder.ShuntMw[node] != 0)
                yield return new Term(voltage[node], feeder.ShuntMw[node]);
        }
    }

    /// <summary>(2m), which implies (2k)-(2l): P² + Q² ≤ current² x the near end's voltage².</summary>
    public void AddCone(int node)
    {
        if (current[node] is not { } squared)
            return;
        int parent = feeder.Tree.Parent[node];
        int row = program.AddCone(new Label("cone", feeder.Tree.Nodes[node]), 4);
        program.AddTerm(row, squared, 1);
        AddVoltage(row, parent, feeder.NearRatio[node]);
        program.AddTerm(row + 1, squared, 1);
        AddVoltage(row + 1, parent, -feeder.NearRatio[node]);
        program.AddTerm(row + 2, mw[node], 2);
        program.AddTerm(row + 3, mvar[node], 2);
    }

    /// <summary>(2g): what enters a line at its far end, towards the root.</summary>
    public void AddFarEndRating(int node)
    {
        if (double.IsInfinity(feeder.CapacityMw[node]))
            return;
        int row = AddRating("far_end_rating", node, -reach[node]);
        if (current[node] is { } squared)
            program.AddTerm(row, squared, feeder.Resistance[node] * reach[node] * reach[node]);
        if (feeder.EndShuntMw[node] != 0)
            AddVoltage(row, node, feeder.EndShuntMw[node] * feeder.FarRatio[node]);
    }

    public void AddUpperVoltage(int node) =>
        program.Columns[voltage[node]].Upper = feeder.MaxVoltage[node] * feeder.MaxVoltage[node];

    /// <summary>Charges a price on each line's <see cref="LocalProblem.ChargedResistance"/>.</summary>
    public void ChargeLosses(double price)
    {
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            if (current[node] is not { } squared)
                continue;
            double resistance = LocalProblem.ChargedResistance(feeder, node);
            program.Columns[squared].Objective -= price * resistance * reach[node] * reach[node];
        }
    }

    /// <summary>
    /// Charges a price for each MVA lost beyond the tangent of the true losses at <paramref name="anchor"/>.
    /// The charge is never negative, and is zero at the anchor if that is physical.
    /// </summary>
    public void ChargeLossesBeyondTangent(FeederState anchor, double price)
    {
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            if (current[node] is not { } squared)
                continue;
            int parent = feeder.Tree.Parent[node];
            double weight = price * Math.Sqrt(feeder.ImpedanceSquared(node));
            double nearVoltage = feeder.NearRatio[node] * anchor.VoltageSquared[parent];
            double p = anchor.Mw[node] / nearVoltage;
            double q = anchor.Mvar[node] / nearVoltage;
            program.Columns[squared].Objective -= weight * reach[node] * reach[node];
            program.Columns[mw[node]].Objective += weight * 2 * p * reach[node];
            program.Columns[mvar[node]].Objective += weight * 2 * q * reach[node];
            if (parent > 0)
                program.Columns[voltage[parent]].Objective -= weight * ((p * p) + (q * q)) * feeder.NearRatio[node];
        }
    }

    /// <summary>The flows and voltages at a solution.</summary>
    public FeederState Read(double[] values)
    {
        var state = new FeederState(feeder);
        for (int node = 0; node < feeder.NodeCount; node++)
        {
            double unit = MwPerUnit(node);
            state.Mw[node] = values[mw[node]] * unit;
            state.Mvar[node] = values[mvar[node]] * unit;
            state.VoltageSquared[node] = node == 0 ? feeder.RootVoltageSquared : values[voltage[node]];
            state.CurrentSquared[node] = current[node] is { } squared ? values[squared] * unit * unit : 0;
        }
        return state;
    }

    /// <summary>
    /// (2b)-(2c): withdrawals + outflows - inflow = 0 at each node, so that the dual is the price. Returns the first
    /// row.
    /// </summary>
    private int AddBalances(string kind, BidQuantity[] quantities)
    {
        int first = program.Rows.Length;
        for (int node = 0; node < feeder.NodeCount; node++)
            program.AddRow(new Label(kind, feeder.Tree.Nodes[node]), 0, 0);
        for (int k = 0; k < quantities.Length; k++)
        {
            IndexedBidder bidder = market.Bidders[k];
            program.AddConstant(first + bidder.Node, bidder.Side * quantities[k].Start);
            if (quantities[k].Column is { } column)
                program.AddTerm(first + bidder.Node, column, bidder.Side * quantities[k].Range);
        }
        return first;
    }

    private void AddInflow(int node)
    {
        string name = feeder.Tree.Nodes[node];
        mw[node] = program.AddColumn(new Label(names.ActiveFlow, name), -Infinity, Infinity);
        mvar[node] = program.AddColumn(new Label(names.ReactiveFlow, name), -Infinity, Infinity);
        program.AddTerm(firstActiveBalance + node, mw[node], -MwPerUnit(node));
        program.AddTerm(firstReactiveBalance + node, mvar[node], -MwPerUnit(node));
    }

    /// <summary>(2d)-(2f) and (2h): a line's flows, losses and voltage drop.</summary>
    private void AddLine(int node)
    {
        string name = feeder.Tree.Nodes[node];
        int parent = feeder.Tree.Parent[node];
        double unit = reach[node];
        double r = feeder.Resistance[node];
        double x = feeder.Reactance[node];

        AddInflow(node);
        program.AddTerm(firstActiveBalance + parent, mw[node], unit);
        program.AddTerm(firstReactiveBalance + parent, mvar[node], unit);
        voltage[node] = program.AddColumn(new Label(names.Voltage, name), -Infinity, Infinity);
        int drop = program.AddRow(
            new Label(names.VoltageDrop, name),
            0,
            0,
            new Term(voltage[node], feeder.FarRatio[node]),
            new Term(mw[node], 2 * r * unit),
            new Term(mvar[node], 2 * x * unit)
        );
        AddVoltage(drop, parent, -feeder.NearRatio[node]);
        if (!withLosses)
            return;

        program.Columns[voltage[node]].Lower = feeder.MinVoltage[node] * feeder.MinVoltage[node];
        AddNearEndRating(node);
        if (feeder.ImpedanceSquared(node) == 0)
            return;
        int squared = program.AddColumn(new Label("current_squared", name), -Infinity, Infinity);
        current[node] = squared;
        program.AddTerm(firstActiveBalance + node, squared, r * unit * unit);
        program.AddTerm(firstReactiveBalance + node, squared, x * unit * unit);
        program.AddTerm(drop, squared, -feeder.ImpedanceSquared(node) * unit * unit);
    }

    private void AddNearEndRating(int node)
    {
        if (feeder.EndShuntMw[node] == 0 || double.IsInfinity(feeder.CapacityMw[node]))
        {
            program.Columns[mw[node]].Upper = feeder.CapacityMw[node] / reach[node];
            return;
        }
        int row = AddRating("near_end_rating", node, reach[node]);
        AddVoltage(row, feeder.Tree.Parent[node], feeder.EndShuntMw[node] * feeder.NearRatio[node]);
    }

    private int AddRating(string kind, int node, double flowCoefficient)
    {
        var label = new Label(kind, feeder.Tree.Nodes[node]);
        int row = program.AddRow(label, -Infinity, feeder.CapacityMw[node], new Term(mw[node], flowCoefficient));
        RatingRows.Add((node, row));
        return row;
    }

    /// <summary>A shunt's power is proportional to the squared voltage, so it is linear here.</summary>
    private void AddShunts()
    {
        for (int node = 0; node < feeder.NodeCount; node++)
        {
            if (feeder.ShuntMw[node] != 0)
                AddVoltage(firstActiveBalance + node, node, feeder.ShuntMw[node]);
            if (feeder.ShuntMvar[node] != 0)
                AddVoltage(firstReactiveBalance + node, node, -feeder.ShuntMvar[node]);
        }
    }

    private void AddVoltage(int row, int node, double coefficient)
    {
        if (node == 0)
            program.AddConstant(row, coefficient * feeder.RootVoltageSquared);
        else
            program.AddTerm(row, voltage[node], coefficient);
    }

    /// <summary>What an exported model calls the rows and columns.</summary>
    private sealed class Names(string prefix)
    {
        public static Names WithLosses { get; } = new("");

        public static Names Lossless { get; } = new("lossless_");

        public string ActiveBalance { get; } = prefix + "active_balance";

        public string ReactiveBalance { get; } = prefix + "reactive_balance";

        public string ActiveFlow { get; } = prefix + "active_flow";

        public string ReactiveFlow { get; } = prefix + "reactive_flow";

        public string Voltage { get; } = prefix + "voltage_squared";

        public string VoltageDrop { get; } = prefix + "voltage_drop";
    }
}
