using Tierline.Solvers.Modelling;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Markets.Local;

/// <summary>
/// Constraints (2b)-(2q) of one local market, added to a program. The objective starts as local welfare less the cost
/// of reactive imports; what the import itself costs is up to the caller.
/// </summary>
internal sealed class LocalModel
{
    private readonly MathProgram program;
    private readonly LocalMarket market;

    /// <param name="program">Where to add the market.</param>
    /// <param name="market">The market.</param>
    /// <param name="withExportLimits">
    /// Whether to include the limits on exports: upper voltages, their linear bound (2i), and ratings at the far end of
    /// each line. They double the program and seldom bind, so callers first solve without them and check.
    /// </param>
    /// <param name="mayShed">
    /// Whether fixed demand may be shed. Its price dwarfs the others and so costs precision, and it is seldom shed, so
    /// callers first solve without and check.
    /// </param>
    /// <param name="mayInventLosses">
    /// Whether to scale the lines for the huge currents of a relaxation that is paid to lose power.
    /// </param>
    public LocalModel(
        MathProgram program,
        LocalMarket market,
        bool withExportLimits,
        bool mayShed = true,
        bool mayInventLosses = false
    )
    {
        this.program = program;
        this.market = market;
        Reserve(withExportLimits);
        double[] reach = market.Reach(mayInventLosses);

        Bids = new BidColumns(program, market, mayShed);
        Network = new BranchFlows(program, market, Bids, reach, withLosses: true);
        program.Columns[Network.ReactiveImport].Objective = -market.ReactivePrice;
        for (int node = 1; node < market.Feeder.NodeCount; node++)
            Network.AddCone(node);
        if (!withExportLimits)
            return;

        Lossless = new BranchFlows(program, market, Bids, reach, withLosses: false);
        for (int node = 1; node < market.Feeder.NodeCount; node++)
        {
            Network.AddFarEndRating(node);
            Network.AddUpperVoltage(node);
            Lossless.AddUpperVoltage(node);
        }
    }

    public BidColumns Bids { get; }

    public BranchFlows Network { get; }

    /// <summary>The copy of the network that gives (2i), if the limits on exports are included.</summary>
    public BranchFlows? Lossless { get; }

    /// <summary>The column of the import, in MW.</summary>
    public int Import => Network.Import;

    /// <summary>
    /// Adds (D.1b): import - above + below = target, with both deviations penalised. Returns the row and the two
    /// columns.
    /// </summary>
    public (int Row, int Above, int Below) AddTarget(double targetMw, double penalty)
    {
        int above = program.AddColumn(new Label("import_above"), 0, Infinity, -penalty);
        int below = program.AddColumn(new Label("import_below"), 0, Infinity, -penalty);
        int row = program.AddRow(
            new Label("deviation"),
            targetMw,
            targetMw,
            new Term(Import, 1),
            new Term(above, -1),
            new Term(below, 1)
        );
        return (row, above, below);
    }

    public ConvexOptimum Read(Solution solution)
    {
        double[] prices = new double[market.Feeder.NodeCount];
        double[] reactivePrices = new double[prices.Length];
        for (int node = 0; node < prices.Length; node++)
        {
            prices[node] = Network.Price(solution, node) + (Lossless?.Price(solution, node) ?? 0);
            reactivePrices[node] =
                Network.ReactivePrice(solution, node) + (Lossless?.ReactivePrice(solution, node) ?? 0);
        }
        return new ConvexOptimum(
            Array.ConvertAll(Bids.Active, quantity => quantity.At(solution.Values)),
            Array.ConvertAll(Bids.Reactive, quantity => quantity.At(solution.Values)),
            prices,
            reactivePrices,
            Network.Read(solution.Values)
        );
    }

    private void Reserve(bool withExportLimits)
    {
        int nodes = market.Feeder.NodeCount * (withExportLimits ? 2 : 1);
        int bids = market.Bids.Length;
        program.Reserve(
            moreColumns: (4 * nodes) + (2 * bids) + 4,
            moreRows: (7 * nodes) + 1,
            moreEntries: (19 * nodes) + (3 * bids) + 4
        );
    }
}
