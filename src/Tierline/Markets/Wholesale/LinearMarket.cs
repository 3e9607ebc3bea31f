using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers;
using Tierline.Solvers.Modelling;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// One case's wholesale market on HiGHS, with the asset state as fixed columns whose duals are its slopes. It serves
/// any study. Not thread-safe.
/// </summary>
internal sealed class LinearMarket(MarketCase market, Tolerances tolerances, CancellationToken cancellation)
    : IDisposable
{
    private readonly SecureSolver solver = new(cancellation);

    /// <summary>Null if the market cannot clear.</summary>
    public CaseOptimum? Solve(AssetState state, double imbalanceWeight)
    {
        WholesaleModel model = Build(state);
        foreach (Term deviation in model.Deviations)
            model.Program.Columns[deviation.Column].Objective = -imbalanceWeight * deviation.Coefficient;
        return solver.Solve(model) is { } best
            ? new CaseOptimum(model.Totals(best.Values, tolerances.TypicalPrice), Plane(model, best))
            {
                FeederPrices = market.HasCurves ? model.FeederPrices(best) : [],
            }
            : null;
    }

    /// <summary>
    /// The plane above minus the MW by which the market fails to clear. Every state that lets it clear keeps this at
    /// zero or more.
    /// </summary>
    /// <exception cref="SolverException">HiGHS failed.</exception>
    public SupportingPlane Shortfall(AssetState state)
    {
        WholesaleModel model = Build(state);
        var elastic = new ElasticProgram(model.Program);
        foreach (BlockModel block in model.Blocks)
        {
            IEnumerable<int> voltageLaws = block.Network.Kirchhoffs.Select(law => law.Row);
            foreach (int row in block.Frame.Balances.Concat(block.Feeders.Balances).Concat(voltageLaws))
                elastic.Soften(row);
        }
        using var cold = new SecureSolver(cancellation);
        if (cold.Solve(model) is { } least)
            return Plane(model, least);

        // Angle limits force a flow above a rating. That rules out only this state, which gives no slopes.
        return new SupportingPlane(0, new double[state.AddedMw.Length], new double[state.AddedMw.Length]);
    }

    public void Dispose() => solver.Dispose();

    private static SupportingPlane Plane(WholesaleModel model, Solution solution)
    {
        int count = model.Market.Study.Candidates.Length;
        IEnumerable<int> conditionalRows = model.Blocks.SelectMany(block =>
            block.Network.ConditionalRows.Concat((block.Outages?.Limits ?? []).SelectMany(limit => limit.Rows))
        );
        return new SupportingPlane(
            solution.Objective,
            solution.ColumnDuals[..count],
            solution.ColumnDuals[count..(2 * count)]
        )
        {
            IsConditional = conditionalRows.Any(row => solution.RowDuals[row] != 0),
        };
    }

    /// <summary>The first columns are each candidate's added MW, and the next its built flag.</summary>
    private WholesaleModel Build(AssetState state)
    {
        var program = new MathProgram();
        int[] Fixed(double[] values) => Array.ConvertAll(values, value => program.AddColumn(default, value, value));
        double[] slackMw = state.OpenSlackMw
            ?? throw new ArgumentException("Slopes need the big-M of each circuit.", nameof(state));
        var columns = new AssetColumns(Fixed(state.AddedMw), Fixed(state.Built), slackMw);
        return new WholesaleModel(program, market, new AssetTerms(state, columns));
    }
}
