using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Markets.Local;

/// <summary>Says why a local market has no feasible dispatch, from the dispatch that breaks its limits least.</summary>
internal static class LocalDiagnosis
{
    /// <summary>
    /// Per MW, beside 1 per unit of breach: invented losses must cost more than the breach they hide.
    /// </summary>
    private const double LossPrice = 10;

    public static string Explain(LocalMarket market, ConicSolver solver)
    {
        string cause = LeastBreach(market, solver) is { } breach
            ? $"at best, {breach.Describe(market.Feeder)}"
            : "its network cannot carry the power at any voltage";
        string[] forced =
        [
            .. market
                .Bids.Index()
                .Where(bid => bid.Item.MinMw > 0)
                .OrderByDescending(bid => bid.Item.MinMw)
                .Select(bid => $"{Quote(market.Bidders[bid.Index].Source.Name)} ({Number(bid.Item.MinMw)} MW)"),
        ];
        return $"The local market of {market} cannot clear: {cause}."
            + (forced.Length > 0 ? $" It must take the min_mw of {List(forced)}." : "");
    }

    private static LimitBreach? LeastBreach(LocalMarket market, ConicSolver solver)
    {
        IndexedFeeder feeder = market.Feeder;
        var program = new MathProgram();
        var model = new LocalModel(program, market, withExportLimits: true);
        BranchFlows network = model.Network;
        var elastic = new ElasticProgram(program);
        network.ChargeLosses(LossPrice);

        List<(int Node, int Row)> voltages = [];
        List<(int Node, int Row, double MwPerUnit)> ratings = [];
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            voltages.Add((node, elastic.SoftenBounds(network.Voltage(node))));
            voltages.Add((node, elastic.SoftenBounds(model.Lossless!.Voltage(node))));
            double unit = network.MwPerUnit(node);
            if (double.IsFinite(program.Columns[network.Flow(node)].Upper))
                ratings.Add((node, elastic.SoftenBounds(network.Flow(node), unit), unit));
        }
        foreach ((int node, int row) in network.RatingRows)
        {
            elastic.Soften(row);
            ratings.Add((node, row, 1));
        }

        Solution solution = solver.Solve(program);
        if (!solution.IsSolved)
            return null;
        IEnumerable<LimitBreach> outside = voltages.Select(limit =>
            VoltageBreach(feeder, limit.Node, elastic.Violation(limit.Row, solution))
        );
        IEnumerable<LimitBreach> overloads = ratings.Select(limit => new LimitBreach(
            limit.MwPerUnit * elastic.Violation(limit.Row, solution),
            limit.Node,
            IsVoltage: false
        ));
        return outside.Concat(overloads).MaxBy(breach => breach.Amount);
    }

    /// <summary><paramref name="squared"/> is how far the squared voltage is above its range, or below.</summary>
    private static LimitBreach VoltageBreach(IndexedFeeder feeder, int node, double squared)
    {
        double limit = squared > 0 ? feeder.MaxVoltage[node] : feeder.MinVoltage[node];
        double voltage = Math.Sqrt(Math.Max(0, (limit * limit) + squared));
        return new LimitBreach(Math.Abs(voltage - limit), node, IsVoltage: true);
    }
}
