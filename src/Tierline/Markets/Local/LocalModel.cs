using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Local;

/// <summary>
/// Constraints (2b)-(2q) of one local market, added to a program in branch-flow form, which equals the paper's form on
/// a tree. The objective starts as local welfare less the cost of reactive imports; what the import itself costs is up
/// to the caller.
/// </summary>
/// <remarks>
/// A bid's column is the share of its range that is taken, and a line's columns are relative to the most that it could
/// carry. So every column is of size one, and the program keeps its shape when a profile closes a bid.
/// </remarks>
internal sealed class LocalModel
{
    private readonly MathProgram program;
    private readonly LocalMarket market;
    private readonly IndexedFeeder feeder;
    private readonly double[] reach;
    private readonly Quantity[] active,
        reactive;
    private readonly NodeRows balance;
    private readonly LineColumns flow;
    private readonly NodeRows? losslessBalance;

    /// <param name="program">Where to add the market.</param>
    /// <param name="market">The market.</param>
    /// <param name="withExportLimits">
    /// Whether to include the limits on exports: upper voltages, their linear bound (2i), and ratings at the far end of
    /// each line. They double the program and seldom bind, so callers first solve without them and check.
    /// </param>
    /// <param name="mayInventLosses">
    /// Whether to scale the lines for the huge currents of a relaxation that is paid to lose power.
    /// </param>
    public LocalModel(MathProgram program, LocalMarket market, bool withExportLimits, bool mayInventLosses = false)
    {
        (this.program, this.market, feeder) = (program, market, market.Feeder);
        int nodes = feeder.NodeCount * (withExportLimits ? 2 : 1),
            bids = market.Bids.Length;
        program.Reserve((4 * nodes) + (2 * bids) + 4, (7 * nodes) + 1, (19 * nodes) + (3 * bids) + 4);
        reach = market.Reach(mayInventLosses);
        (active, reactive) = (new Quantity[bids], new Quantity[bids]);
        for (int k = 0; k < bids; k++)
            AddBid(k);

        balance = AddBalances("");
        flow = AddLines(balance, "", withLosses: true, withExportLimits);
        program.Columns[flow.Mvar[0]].Objective = -market.Study.Source.ReactivePrice;
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            AddCone(node);
            if (withExportLimits)
                AddFarEndRating(node);
        }
        if (withExportLimits)
        {
            losslessBalance = AddBalances("lossless_");
            LosslessVoltages = AddLines(
                losslessBalance,
                "lossless_",
                withLosses: false,
                withUpperVoltage: true
            ).Voltage;
        }
    }

    /// <summary>The column of the import, in MW.</summary>
    public int Import => flow.Mw[0];

    /// <summary>Where the limits are, by node, for a diagnosis. -1 where there is none.</summary>
    public int[] Voltages => flow.Voltage;

    public int[]? LosslessVoltages { get; }

    public int[] NearEndFlows => flow.Mw;

    public Dictionary<int, int> FarEndRatings { get; } = [];

    /// <summary>MW per unit of a line's flow column.</summary>
    public double ReachMw(int node) => reach[node];

    /// <summary>The active losses, in MW.</summary>
    public IEnumerable<Term> Losses =>
        LossyNodes.Select(node => new Term(flow.Current[node], feeder.Resistance[node] * reach[node] * reach[node]));

    private IEnumerable<int> LossyNodes =>
        Enumerable.Range(1, feeder.NodeCount - 1).Where(node => flow.Current[node] >= 0);

    private double RootVoltageSquared => feeder.Source.RootVoltage * feeder.Source.RootVoltage;

    /// <summary>
    /// Charges a price for each MW lost. Lines with next to no resistance pay on a little of their reactance, so that
    /// their cones close too.
    /// </summary>
    public void ChargeLosses(double price)
    {
        foreach (int node in LossyNodes)
            program.Columns[flow.Current[node]].Objective -=
                price
                * Math.Max(feeder.Resistance[node], 0.01 * Math.Abs(feeder.Reactance[node]))
                * reach[node]
                * reach[node];
    }

    /// <summary>
    /// Charges a price for each MVA lost beyond the tangent of the true losses at <paramref name="anchor"/>.
    /// The charge is never negative, and is zero at the anchor if that is physical.
    /// </summary>
    public void ChargeLossesBeyondTangent(FeederState anchor, double price)
    {
        foreach (int node in LossyNodes)
        {
            int parent = feeder.Tree.Parent[node];
            double weight = price * Math.Sqrt(feeder.ImpedanceSquared(node));
            double p = anchor.Mw[node] / anchor.VoltageSquared[parent],
                q = anchor.Mvar[node] / anchor.VoltageSquared[parent];
            program.Columns[flow.Current[node]].Objective -= weight * reach[node] * reach[node];
            program.Columns[flow.Mw[node]].Objective += weight * 2 * p * reach[node];
            program.Columns[flow.Mvar[node]].Objective += weight * 2 * q * reach[node];
            if (parent > 0)
                program.Columns[flow.Voltage[parent]].Objective -= weight * ((p * p) + (q * q));
        }
    }

    /// <summary>
    /// Adds (D.1b): import - above + below = target, with both deviations penalised. Returns the row and the two
    /// columns.
    /// </summary>
    public (int Row, int Above, int Below) AddTarget(double targetMw, double penalty)
    {
        int above = program.AddColumn(new Label("import_above"), 0, Infinity, -penalty),
            below = program.AddColumn(new Label("import_below"), 0, Infinity, -penalty);
        return (
            program.AddRow(
                new Label("deviation"),
                targetMw,
                targetMw,
                new Term(Import, 1),
                new Term(above, -1),
                new Term(below, 1)
            ),
            above,
            below
        );
    }

    /// <summary>Reads a solution and tests it against the AC power flow of its own injections.</summary>
    public LocalDispatch Read(Solution solution, bool needsSameImport)
    {
        double[] x = solution.Values,
            mw = Array.ConvertAll(active, quantity => quantity.At(x)),
            mvar = Array.ConvertAll(reactive, quantity => quantity.At(x));
        double[] Prices(Func<NodeRows, int> first) =>
            [
                .. Enumerable
                    .Range(0, feeder.NodeCount)
                    .Select(node =>
                        solution.RowDuals[first(balance) + node]
                        + (losslessBalance is null ? 0 : solution.RowDuals[first(losslessBalance) + node])
                    ),
            ];

        var relaxed = new FeederState(feeder);
        (relaxed.Mw[0], relaxed.Mvar[0], relaxed.VoltageSquared[0]) = (
            x[flow.Mw[0]],
            x[flow.Mvar[0]],
            RootVoltageSquared
        );
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            (relaxed.Mw[node], relaxed.Mvar[node], relaxed.VoltageSquared[node]) = (
                x[flow.Mw[node]] * reach[node],
                x[flow.Mvar[node]] * reach[node],
                x[flow.Voltage[node]]
            );
            relaxed.CurrentSquared[node] =
                flow.Current[node] < 0 ? 0 : x[flow.Current[node]] * reach[node] * reach[node];
        }
        return AcCheck.Run(
            market,
            mw,
            mvar,
            Prices(rows => rows.Active),
            Prices(rows => rows.Reactive),
            relaxed,
            needsSameImport
        );
    }

    /// <summary>
    /// (2n)-(2q). Fixed demand's column is the share that is shed, which keeps the value of lost load out of the
    /// objective's size.
    /// </summary>
    private void AddBid(int k)
    {
        (IndexedBidder bidder, LocalBid bid) = (market.Bidders[k], market.Bids[k]);
        var source = (LocalParticipant)bidder.Source;
        double range = (bid.MaxMw - bid.MinMw) * (bidder.IsFixed ? -1 : 1);
        int column =
            (source.RevisedMaxMw ?? source.MaxMw) > source.MinMw
                ? program.AddColumn(
                    new Label(bidder.IsFixed ? "local_shed_share" : "local_share", source.Name),
                    0,
                    1,
                    bidder.Side * bid.Price * range
                )
                : -1;
        active[k] = new Quantity(bidder.IsFixed ? bid.MaxMw : bid.MinMw, range, column);
        reactive[k] = bidder.IsFixed
            ? new Quantity(
                bid.MaxMvar,
                bid.MaxMw > 0 ? bid.MaxMvar * range / bid.MaxMw : 0,
                source.MaxMvar == 0 ? -1 : column
            )
            : new Quantity(
                bid.MinMvar,
                bid.MaxMvar - bid.MinMvar,
                source.MaxMvar > source.MinMvar ? program.AddColumn(new Label("reactive_share", source.Name), 0, 1) : -1
            );
    }

    /// <summary>(2b)-(2c): withdrawals + outflows - inflow = 0 at each node, so that the dual is the price.</summary>
    private NodeRows AddBalances(string prefix)
    {
        int AddRows(string kind, Quantity[] quantities)
        {
            int first = program.Rows.Length;
            foreach (string node in feeder.Tree.Nodes)
                program.AddRow(new Label(kind, node), 0, 0);
            for (int k = 0; k < quantities.Length; k++)
            {
                IndexedBidder bidder = market.Bidders[k];
                program.AddConstant(first + bidder.Node, bidder.Side * quantities[k].Start);
                if (quantities[k].Column >= 0)
                    program.AddTerm(first + bidder.Node, quantities[k].Column, bidder.Side * quantities[k].Range);
            }
            return first;
        }
        return new NodeRows(AddRows(prefix + "active_balance", active), AddRows(prefix + "reactive_balance", reactive));
    }

    /// <summary>
    /// (2d)-(2f) and (2h): flows, losses and voltage drops. Without losses, the voltages are those of (2i).
    /// </summary>
    private LineColumns AddLines(NodeRows rows, string prefix, bool withLosses, bool withUpperVoltage)
    {
        var columns = new LineColumns(feeder.NodeCount);
        (string mwKind, string mvarKind, string voltageKind, string dropKind) = (
            prefix + "active_flow",
            prefix + "reactive_flow",
            prefix + "voltage_squared",
            prefix + "voltage_drop"
        );
        double lowest = withLosses ? feeder.Source.MinVoltage * feeder.Source.MinVoltage : -Infinity;
        double highest = withUpperVoltage ? feeder.Source.MaxVoltage * feeder.Source.MaxVoltage : Infinity;
        for (int node = 0; node < feeder.NodeCount; node++)
        {
            (string name, int parent, double unit) = (
                feeder.Tree.Nodes[node],
                feeder.Tree.Parent[node],
                node == 0 ? 1 : reach[node]
            );
            int p = columns.Mw[node] = program.AddColumn(
                new Label(mwKind, name),
                -Infinity,
                withLosses && node > 0 ? feeder.CapacityMw[node] / unit : Infinity
            );
            int q = columns.Mvar[node] = program.AddColumn(new Label(mvarKind, name), -Infinity, Infinity);
            program.AddTerm(rows.Active + node, p, -unit);
            program.AddTerm(rows.Reactive + node, q, -unit);
            columns.Current[node] = columns.Voltage[node] = -1;
            if (node == 0)
                continue;

            (double r, double x) = (feeder.Resistance[node], feeder.Reactance[node]);
            program.AddTerm(rows.Active + parent, p, unit);
            program.AddTerm(rows.Reactive + parent, q, unit);
            int v = columns.Voltage[node] = program.AddColumn(new Label(voltageKind, name), lowest, highest);
            int drop = program.AddRow(
                new Label(dropKind, name),
                0,
                0,
                new Term(v, 1),
                new Term(p, 2 * r * unit),
                new Term(q, 2 * x * unit)
            );
            AddVoltage(drop, columns, parent, -1);
            // A switch has no impedance, and so no current worth knowing.
            if (!withLosses || feeder.ImpedanceSquared(node) == 0)
                continue;
            int current = columns.Current[node] = program.AddColumn(
                new Label("current_squared", name),
                -Infinity,
                Infinity
            );
            program.AddTerm(rows.Active + node, current, r * unit * unit);
            program.AddTerm(rows.Reactive + node, current, x * unit * unit);
            program.AddTerm(drop, current, -feeder.ImpedanceSquared(node) * unit * unit);
        }
        return columns;
    }

    /// <summary>(2m), which implies (2k)-(2l): P² + Q² ≤ current² x the parent's voltage².</summary>
    private void AddCone(int node)
    {
        if (flow.Current[node] < 0)
            return;
        int row = program.AddCone(new Label("cone", feeder.Tree.Nodes[node]), 4);
        for (int member = 0; member < 2; member++)
        {
            program.AddTerm(row + member, flow.Current[node], 1);
            AddVoltage(row + member, flow, feeder.Tree.Parent[node], member == 0 ? 1 : -1);
        }
        program.AddTerm(row + 2, flow.Mw[node], 2);
        program.AddTerm(row + 3, flow.Mvar[node], 2);
    }

    /// <summary>(2g): what enters a line at its far end, towards the root.</summary>
    private void AddFarEndRating(int node)
    {
        if (double.IsInfinity(feeder.CapacityMw[node]))
            return;
        int row = FarEndRatings[node] = program.AddRow(
            new Label("far_end_rating", feeder.Tree.Nodes[node]),
            -Infinity,
            feeder.CapacityMw[node],
            new Term(flow.Mw[node], -reach[node])
        );
        if (flow.Current[node] >= 0)
            program.AddTerm(row, flow.Current[node], feeder.Resistance[node] * reach[node] * reach[node]);
    }

    private void AddVoltage(int row, LineColumns columns, int node, double coefficient)
    {
        if (node == 0)
            program.AddConstant(row, coefficient * RootVoltageSquared);
        else
            program.AddTerm(row, columns.Voltage[node], coefficient);
    }

    /// <summary>Start + Range x a column between 0 and 1, or just Start if there is no column.</summary>
    private readonly record struct Quantity(double Start, double Range, int Column)
    {
        /// <summary>
        /// An interior point stops just short of its bounds; this close, a bid is wholly taken or wholly left.
        /// </summary>
        private const double SnapMw = 2e-9;

        public double At(double[] values)
        {
            double share = Column < 0 ? 0 : values[Column],
                size = Math.Abs(Range);
            return Start
                + (
                    Range
                    * (
                        share * size < SnapMw ? 0
                        : (1 - share) * size < SnapMw ? 1
                        : share
                    )
                );
        }
    }

    /// <summary>The first of a run of rows, one per node.</summary>
    private sealed record NodeRows(int Active, int Reactive);

    private sealed class LineColumns(int nodes)
    {
        public int[] Mw { get; } = new int[nodes];

        public int[] Mvar { get; } = new int[nodes];

        public int[] Current { get; } = new int[nodes];

        public int[] Voltage { get; } = new int[nodes];
    }
}
