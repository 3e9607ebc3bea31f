using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// The stores' best schedule over a cycle that is too long for one program, by Benders' method. A master holds the
/// stores alone, and each block's welfare as planes over what they withdraw. Stores move prices little, so a few planes
/// for each block make it exact.
/// </summary>
internal sealed class StorageSchedule
{
    /// <summary>A plane may overstate a block by this share of the money that changes hands in it.</summary>
    private const double Accuracy = 1e-12;

    private const int MostRounds = 500;

    private readonly MarketCase market;
    private readonly AssetState state;
    private readonly Tolerances tolerances;
    private readonly MathProgram master = new();
    private readonly int[] buses;
    private readonly MasterBlock[] blocks;
    private readonly StoragePart[] stores;
    private Solution? best;

    private StorageSchedule(MarketCase market, AssetState state, Tolerances tolerances)
    {
        this.market = market;
        this.state = state;
        this.tolerances = tolerances;
        IndexedStore[] all = market.Study.Stores;
        buses = [.. all.Select(store => store.Bus).Distinct()];
        var assets = new AssetTerms(state);
        BlockFrame[] frames =
        [
            .. market.Case.Blocks.Select((_, k) => new BlockFrame(master, market, k, assets, hasBuses: false)),
        ];
        blocks = Array.ConvertAll(frames, _ => AddBlock());
        IEnumerable<int> BalancesOf(IndexedStore store) =>
            blocks.Select(block => block.Balances[Array.IndexOf(buses, store.Bus)]);
        stores = Array.ConvertAll(all, store => new StoragePart(frames, store, BalancesOf(store)));
    }

    /// <summary>What discharging costs, in the case's money.</summary>
    public double RunningCost => blocks.Sum(block => best!.Values[block.Welfare]) - best!.Objective;

    /// <summary>Null if no schedule lets every block clear.</summary>
    /// <exception cref="SolverException">HiGHS failed, or the planes did not settle.</exception>
    public static StorageSchedule? Find(
        MarketCase market,
        AssetState state,
        Tolerances tolerances,
        CancellationToken cancellation
    )
    {
        var schedule = new StorageSchedule(market, state, tolerances);
        using var masterSolver = new LinearSolver(cancellation);
        using var blockSolver = new SecureSolver(cancellation);
        for (int round = 0; round < MostRounds; round++)
        {
            int rowCount = schedule.master.Rows.Length;
            if (!Enumerable.Range(0, schedule.blocks.Length).All(position => schedule.Check(position, blockSolver)))
                return null;
            if (schedule.master.Rows.Length == rowCount)
                return schedule;
            masterSolver.Load(schedule.master);
            Solution solution = masterSolver.Solve();
            if (solution.Status == SolveStatus.Infeasible)
                return null;
            schedule.best = solution.OrThrow($"the stores of {market}");
        }
        throw new SolverException($"The stores' schedule did not settle in {market}.");
    }

    /// <summary>A block with the stores' withdrawals as scheduled, or with none before there is a schedule.</summary>
    public ScheduledBlock BlockAt(int position) => new(market, position, state, buses, WithdrawnMw(position));

    /// <summary>By bus with stores, what a MW there is worth to them in the case's money.</summary>
    public double[] ValuesAt(int position) => Array.ConvertAll(blocks[position].Balances, row => best!.RowDuals[row]);

    /// <summary>By store.</summary>
    public StoreOutcome[] OutcomesAt(int position) =>
        Array.ConvertAll(stores, store => store.Read(position, best!.Values, best));

    private double[] WithdrawnMw(int position) =>
        Array.ConvertAll(blocks[position].Withdrawals, column => best?.Values[column] ?? 0);

    /// <summary>Its welfare is held at zero until it has a plane.</summary>
    private MasterBlock AddBlock()
    {
        int[] withdrawals = Array.ConvertAll(buses, _ => master.AddColumn(default, -Infinity, Infinity));
        int[] balances = Array.ConvertAll(withdrawals, column => master.AddRow(default, 0, 0, new Term(column, -1)));
        return new MasterBlock(withdrawals, balances, master.AddColumn(default, 0, 0, 1));
    }

    /// <summary>
    /// Adds a plane if the master is wrong about a block. False if no withdrawals let the block clear.
    /// </summary>
    private bool Check(int position, SecureSolver solver)
    {
        MasterBlock block = blocks[position];
        double[] withdrawnMw = WithdrawnMw(position);
        if (withdrawnMw.SequenceEqual(block.CheckedMw))
            return true;
        block.CheckedMw = withdrawnMw;
        ScheduledBlock scheduled = BlockAt(position);
        if (solver.Solve(scheduled.Model) is not { } cleared)
            return Exclude(block, scheduled, solver);

        // Welfare is measured from the first that is found, which keeps the master's figures small.
        bool isFirst = block.Origin is null;
        block.Origin ??= cleared.Objective;
        double welfare = cleared.Objective - block.Origin.Value;
        double noise = Accuracy * scheduled.Model.Totals(cleared.Values, tolerances.TypicalPrice).Turnover;
        if (!isFirst && best!.Values[block.Welfare] <= welfare + noise)
            return true;
        master.Columns[block.Welfare] = new Column(-Infinity, Infinity, 1, IsInteger: false);
        master.AddTerm(AddPlane(block, welfare, scheduled.Slopes(cleared)), block.Welfare, 1);
        return true;
    }

    private bool Exclude(MasterBlock block, ScheduledBlock scheduled, SecureSolver solver)
    {
        scheduled.Soften();
        if (solver.Solve(scheduled.Model) is not { } nearest)
            return false;
        AddPlane(block, nearest.Objective, scheduled.Slopes(nearest));
        block.CheckedMw = [];
        return true;
    }

    /// <summary>The row 0 ≤ height + slopes x (withdrawals - those just checked).</summary>
    private int AddPlane(MasterBlock block, double height, double[] slopes)
    {
        double intercept = height - slopes.Zip(block.CheckedMw, (slope, mw) => slope * mw).Sum();
        Term[] terms = [.. block.Withdrawals.Zip(slopes, (column, slope) => new Term(column, -slope))];
        return master.AddRow(default, -Infinity, intercept, terms);
    }

    /// <summary>The master's columns and rows for one block. The arrays are by the buses that have stores.</summary>
    private sealed record MasterBlock(int[] Withdrawals, int[] Balances, int Welfare)
    {
        /// <summary>The withdrawals at which the block last cleared.</summary>
        public double[] CheckedMw { get; set; } = [];

        public double? Origin { get; set; }
    }
}
