using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Markets.Local;

/// <summary>Says why a local market has no feasible dispatch, from the dispatch that breaks its limits least.</summary>
internal static class LocalDiagnosis
{
    public static string Explain(LocalMarket market, ConicSolver solver)
    {
        IndexedFeeder feeder = market.Feeder;
        var program = new MathProgram();
        var model = new LocalModel(program, market, withExportLimits: true);
        var elastic = new ElasticProgram(program);
        // Invented losses must cost more than the breach that they would hide.
        model.ChargeLosses(10);

        List<(int Row, Func<double, LimitBreach> Breach)> limits = [];
        foreach (int node in Enumerable.Range(1, feeder.NodeCount - 1))
        {
            LimitBreach Voltage(double squared)
            {
                double limit = squared > 0 ? feeder.Source.MaxVoltage : feeder.Source.MinVoltage;
                return new LimitBreach(
                    Math.Abs(Math.Sqrt(Math.Max(0, (limit * limit) + squared)) - limit),
                    node,
                    IsVoltage: true
                );
            }
            limits.Add((elastic.SoftenBounds(model.Voltages[node]), Voltage));
            limits.Add((elastic.SoftenBounds(model.LosslessVoltages![node]), Voltage));
            if (!model.FarEndRatings.TryGetValue(node, out int farEnd))
                continue;
            elastic.Soften(farEnd);
            limits.Add((farEnd, mw => new LimitBreach(mw, node, IsVoltage: false)));
            limits.Add(
                (elastic.SoftenBounds(model.NearEndFlows[node], model.ReachMw(node)), share => new LimitBreach(
                    share * model.ReachMw(node),
                    node,
                    IsVoltage: false
                ))
            );
        }
        Solution solution = solver.Solve(program);
        string cause = solution.IsSolved
            ? "at best, "
                + limits
                    .Select(limit => limit.Breach(elastic.Violation(limit.Row, solution)))
                    .MaxBy(breach => breach.Amount)
                    .Describe(feeder)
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
}
