using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>A cleared wholesale market.</summary>
internal sealed record WholesaleOutcome
{
    /// <summary>By bidder, local ones included.</summary>
    public required Bid[] Bids { get; init; }

    public required double[] ClearedMw { get; init; }

    /// <summary>By bus.</summary>
    public required double[] Prices { get; init; }

    public required double[] AnglesRad { get; init; }

    /// <summary>By line.</summary>
    public required double[] FlowsMw { get; init; }

    public required double[] RatingsMw { get; init; }

    /// <summary>The dual of each rating: positive where it holds back forward flow, negative where backward.</summary>
    public required double[] CongestionPrices { get; init; }

    /// <summary>By feeder.</summary>
    public required double[] NominationsMw { get; init; }
}

/// <summary>
/// Level 2: clears block after block, with both tie rules, each from the basis of the last. Not thread-safe.
/// </summary>
internal sealed class WholesaleClearing(IndexedStudy study, Tolerances tolerances) : IDisposable
{
    private readonly LinearSolver solver = new();

    /// <summary>Null if the market cannot clear.</summary>
    public WholesaleOutcome? Clear(Block block, double[] addedMw, Band[]? bands)
    {
        var program = new MathProgram();
        var model = new WholesaleModel(program, study, block, addedMw);
        int[] deviations = bands is null ? [] : model.AddDeviations(bands);
        solver.Load(program);
        Solution best = solver.Solve();
        if (best.Status == SolveStatus.Infeasible)
            return null;
        string place = $"the wholesale market of {study.Describe(block)}";
        best.OrThrow(place);

        Solution prices = HighestRent(program, model, best).OrThrow($"the prices of {place}");
        bool hasImbalance =
            bands is not null && model.Nominations.Index().Any(n => bands[n.Index].Deviation(best.Values[n.Item]) > 0);
        double[] values = hasImbalance
            ? OptimalFace
                .BestPrimal(
                    solver,
                    program,
                    best,
                    deviations.Select(column => new Term(column, -1)),
                    tolerances.TiedPrice
                )
                .OrThrow($"the ties of {place}")
                .Values
            : best.Values;

        double[] ratings = Array.ConvertAll(study.Lines, line => line.Rating(addedMw));
        return new WholesaleOutcome
        {
            Bids = model.Bids,
            ClearedMw = [.. Enumerable.Range(0, model.Bids.Length).Select(bidder => model.ClearedMw(bidder, values))],
            Prices = Array.ConvertAll(model.Balances, row => prices.RowDuals[row]),
            AnglesRad = Array.ConvertAll(model.Angles, column => values[column] / study.Source.BaseMva),
            FlowsMw = Array.ConvertAll(model.Flows, column => values[column]),
            RatingsMw = ratings,
            CongestionPrices =
            [
                .. study.Lines.Select(
                    (line, l) => line.IsAc && !line.TiesAngles(ratings[l]) ? 0 : prices.ColumnDuals[model.Flows[l]]
                ),
            ],
            NominationsMw = Array.ConvertAll(model.Nominations, column => values[column]),
        };
    }

    public void Dispose() => solver.Dispose();

    /// <summary>
    /// Of the prices that support an optimum, those with the highest merchandising surplus: the sum of price x net
    /// withdrawal.
    /// </summary>
    private Solution HighestRent(MathProgram program, WholesaleModel model, Solution best)
    {
        double[] withdrawn = new double[study.Buses.Length];
        foreach ((int l, IndexedLine line) in study.Lines.Index())
        {
            withdrawn[line.From] -= best.Values[model.Flows[l]];
            withdrawn[line.To] += best.Values[model.Flows[l]];
        }
        MathProgram Pricing() => OptimalFace.BestDualProgram(program, best, model.Balances.Zip(withdrawn));
        solver.Load(Pricing());
        Solution prices = solver.Solve();
        if (prices.IsSolved)
            return prices;

        // The surplus has no maximum. Trading freely at plus or minus a cap keeps each price within it.
        Solution Capped(Func<int, double> cap)
        {
            MathProgram capped = Pricing();
            foreach (int row in model.Balances)
            {
                capped.AddTerm(row, capped.AddColumn(default, 0, MathProgram.Infinity, -cap(row)), 1);
                capped.AddTerm(row, capped.AddColumn(default, 0, MathProgram.Infinity, -cap(row)), -1);
            }
            using var cold = new LinearSolver();
            cold.Load(capped);
            return cold.Solve();
        }
        double lostLoad = study.Source.ValueOfLostLoad;
        prices = Capped(_ => lostLoad);
        // Loop flow can force a price beyond the value of lost load; then it may stay as far out as it has to.
        return prices.IsSolved ? prices : Capped(row => Math.Max(lostLoad, Math.Abs(best.RowDuals[row])));
    }
}
