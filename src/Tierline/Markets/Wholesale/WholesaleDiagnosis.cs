using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// Says why a block's wholesale market cannot clear, from the clearing that gives up the least must-run output.
/// </summary>
internal static class WholesaleDiagnosis
{
    /// <summary>
    /// So that a rating is blamed only when no minimum can be, as when a phase shifter overloads a loop.
    /// </summary>
    private const double RatingWeight = 1e4;

    private const double SmallestAmount = 10 * LinearSolver.Tolerance;

    public static string Explain(IndexedStudy study, Block block, double[] addedMw)
    {
        var program = new MathProgram();
        var model = new WholesaleModel(program, study, block, addedMw);
        var elastic = new ElasticProgram(program);
        List<(int Bidder, int Row)> minimums =
        [
            .. Enumerable
                .Range(0, model.Bids.Length)
                .Where(k => model.Bids[k].MinMw > 0)
                .Select(k => (k, SoftenMinimum(k))),
        ];
        List<(int Line, int Row)> ratings =
        [
            .. Enumerable
                .Range(0, study.Lines.Length)
                .Select(l => (l, elastic.SoftenBounds(model.Flows[l], RatingWeight))),
        ];
        int SoftenMinimum(int k)
        {
            (Bid bid, int column) = (model.Bids[k], model.BidColumns[k]);
            (program.Columns[column].Lower, program.Columns[column].Upper) = (0, bid.MaxMw);
            bool isShed = study.Bidders[k].IsFixed;
            int row = program.AddRow(
                default,
                isShed ? 0 : bid.MinMw,
                isShed ? bid.MaxMw - bid.MinMw : bid.MaxMw,
                new Term(column, 1)
            );
            elastic.Soften(row);
            return row;
        }

        using var solver = new LinearSolver();
        solver.Load(program);
        Solution least = solver.Solve().OrThrow($"the diagnosis of {study.Describe(block)}");
        double Violation(int row) => Math.Abs(elastic.Violation(row, least));
        string Rating(int l) =>
            $"line {Quote(study.Lines[l].Source.Name)} ({Number(study.Lines[l].Rating(addedMw))} MW)";

        string[] unmet =
        [
            .. minimums
                .Where(m => Violation(m.Row) > SmallestAmount)
                .OrderByDescending(m => Violation(m.Row))
                .Select(m =>
                    $"{Name(study, m.Bidder)} would have to {(study.Bidders[m.Bidder].Side < 0 ? "run" : "take")} {Number(Violation(m.Row))} MW below its min_mw of {Number(model.Bids[m.Bidder].MinMw)}"
                ),
            .. ratings
                .Where(r => Violation(r.Row) > SmallestAmount)
                .Select(r => $"{Rating(r.Line)} would be overloaded by {Number(Violation(r.Row))} MW"),
        ];
        string[] limits =
        [
            .. ratings
                .Where(r => Math.Abs(least.RowDuals[r.Row]) > SmallestAmount && Violation(r.Row) <= SmallestAmount)
                .Select(r => Rating(r.Line)),
            .. study
                .Feeders.Where((_, f) => Math.Abs(least.ColumnDuals[model.Nominations[f]]) > SmallestAmount)
                .Select(f => $"the import or export limit of feeder {Quote(f.Source.Name)}"),
            .. study
                .Buses.Where(
                    (_, b) =>
                        b != study.ReferenceBus
                        && study.Source.MaxAngleRad is not null
                        && Math.Abs(least.ColumnDuals[model.Angles[b]]) > SmallestAmount
                )
                .Select(bus => $"the angle limit at bus {Quote(bus)}"),
        ];
        return $"The wholesale market cannot clear in {study.Describe(block)}: {List(unmet)}. "
            + (
                limits.Length > 0
                    ? $"The limits in the way: {List(limits)}."
                    : "No line limits this: there is not enough on the other side of the market."
            );
    }

    private static string Name(IndexedStudy study, int index)
    {
        IndexedBidder bidder = study.Bidders[index];
        return Quote(bidder.Source.Name)
            + (
                bidder.Feeder < 0
                    ? $" at bus {Quote(study.Buses[bidder.Bus])}"
                    : $" on feeder {Quote(study.Feeders[bidder.Feeder].Source.Name)}"
            );
    }
}
