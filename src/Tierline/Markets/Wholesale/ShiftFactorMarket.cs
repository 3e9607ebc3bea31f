using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// One block's wholesale market in the small form that the search re-solves: a curve per trading point, a balance per
/// island, and a row only for those lines that have been seen overloaded. Not thread-safe.
/// </summary>
internal sealed class ShiftFactorMarket
{
    /// <summary>The worst overloads usually cure the rest, so only this many lines are added at a time.</summary>
    private const int LinesPerRound = 6;

    private const double OverloadMw = 10 * SeparableSolver.PrimalTolerance;

    private readonly IndexedStudy study;
    private readonly ShiftFactors factors;
    private readonly SeparableSolver solver;
    private readonly Dictionary<int, int> rowOfLine = [];
    private readonly double[] flows,
        ratings,
        noSlopes;
    private (BlockOptimum Optimum, double Weight)? last;

    private ShiftFactorMarket(IndexedStudy study, ShiftFactors factors, SeparableSolver solver)
    {
        (this.study, this.factors, this.solver) = (study, factors, solver);
        (flows, ratings, noSlopes) = (
            new double[study.Lines.Length],
            Array.ConvertAll(study.Lines, line => line.ExistingMw),
            new double[study.Candidates.Length]
        );
        foreach (double[] balance in factors.Balances)
            solver.AddRow(balance, 0, 0);
    }

    /// <summary>Null if a feeder's minimums lie outside its own limits.</summary>
    public static ShiftFactorMarket? TryCreate(
        IndexedStudy study,
        ShiftFactors factors,
        Block block,
        Band[]? bands,
        Tolerances tolerances
    )
    {
        double[] largest = Array.ConvertAll(study.Candidates, candidate => candidate.Sizes[^1]);
        List<Corner>[] curves =
        [
            .. factors.BiddersAtBuses.Select(bidders =>
                BidCurve.Merge(study, block, bidders, double.NegativeInfinity, double.PositiveInfinity, null)
            ),
            .. study.Feeders.Select(
                (feeder, f) =>
                    BidCurve.Merge(
                        study,
                        block,
                        feeder.Bidders,
                        feeder.LowestNomination,
                        feeder.HighestNomination,
                        bands?[f]
                    )
            ),
            .. factors
                .Links.Select(link => study.Lines[link].Rating(largest) + 1)
                .Select(most => new List<Corner> { new(-most, 0, 0, 0, 0), new(most, 0, 0, 0, 0) }),
        ];
        return curves.All(curve => curve.Count > 0)
            ? new ShiftFactorMarket(
                study,
                factors,
                new SeparableSolver(new ConcaveCurves(curves), tolerances.TiedPrice / 100)
            )
            : null;
    }

    /// <summary>Null if no optimum could be certified, which may or may not mean that there is none.</summary>
    public BlockOptimum? Solve(double[] addedMw, double imbalanceWeight)
    {
        bool isUnchanged = last?.Weight == imbalanceWeight;
        for (int c = 0; c < addedMw.Length; c++)
        {
            int line = study.Candidates[c].Line;
            double rating = study.Lines[line].ExistingMw + addedMw[c];
            if (rating == ratings[line])
                continue;
            ratings[line] = rating;
            isUnchanged &= last?.Optimum.Plane.PerAddedMw[c] == 0 && Math.Abs(flows[line]) <= rating;
            if (rowOfLine.TryGetValue(line, out int row))
                solver.SetBounds(
                    row,
                    -ratings[line] - factors.CirculatingMw(line),
                    ratings[line] - factors.CirculatingMw(line)
                );
        }

        if (!isUnchanged)
            last = Optimise(imbalanceWeight) is { } optimum ? (optimum, imbalanceWeight) : null;
        return last?.Optimum;
    }

    private BlockOptimum? Optimise(double imbalanceWeight)
    {
        while (solver.Solve(imbalanceWeight) is { } optimum)
        {
            factors.Flows(solver.Values, flows);
            List<int>? overloaded = null;
            for (int line = 0; line < flows.Length; line++)
            {
                double overload = Math.Abs(flows[line]) - ratings[line];
                if (overload <= OverloadMw)
                    continue;
                if (!rowOfLine.ContainsKey(line))
                    (overloaded ??= []).Add(line);
                else if (!(overload <= Tolerances.NegligibleMw))
                    return null;
            }
            if (overloaded is null)
                return new BlockOptimum(
                    optimum.Gain,
                    optimum.Loss,
                    new SupportingPlane(optimum.Bound, Array.ConvertAll(study.Candidates, RatingDual), noSlopes)
                );
            foreach (int line in overloaded.OrderBy(line => ratings[line] / Math.Abs(flows[line])).Take(LinesPerRound))
                rowOfLine[line] = solver.AddRow(
                    factors.Row(line),
                    -ratings[line] - factors.CirculatingMw(line),
                    ratings[line] - factors.CirculatingMw(line)
                );
        }
        return null;
    }

    private double RatingDual(IndexedCandidate candidate) =>
        rowOfLine.TryGetValue(candidate.Line, out int row) ? Math.Abs(solver.Dual(row)) : 0;
}
