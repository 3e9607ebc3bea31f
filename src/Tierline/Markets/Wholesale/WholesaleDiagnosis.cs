using Tierline.Markets.Wholesale.Grid;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Markets.Wholesale;

/// <summary>Says why a case's market cannot clear, from the clearing that gives up the least must-run output.</summary>
internal sealed class WholesaleDiagnosis
{
    /// <summary>
    /// So that a rating is blamed only when no minimum can be, as when a phase shifter overloads a loop.
    /// </summary>
    private const double RatingWeight = 1e4;

    private const double SmallestAmount = 10 * LinearSolver.Tolerance;

    private readonly IndexedStudy study;
    private readonly WholesaleModel model;
    private readonly ElasticProgram elastic;
    private readonly List<SoftLimit> minimums = [];
    private readonly List<SoftLimit> ratings = [];
    private readonly HashSet<int> softenedOutageRows = [];

    private WholesaleDiagnosis(MarketCase market, AssetState state)
    {
        study = market.Study;
        model = new WholesaleModel(new MathProgram(), market, new AssetTerms(state));
        elastic = new ElasticProgram(model.Program);
        foreach (BlockModel block in model.Blocks)
        {
            SoftenMinimums(block);
            SoftenRatings(block);
        }
    }

    public static string Explain(MarketCase market, AssetState state) =>
        new WholesaleDiagnosis(market, state).Explain();

    /// <summary>A limit after an outage, in words.</summary>
    public static string Describe(IndexedStudy study, OutagePair pair)
    {
        string lost = Quote(study.Lines[pair.Lost].Source.Name);
        return pair.IsSplitting
            ? $"line {lost}, which may carry nothing since its loss would split the grid,"
            : $"line {Quote(study.Lines[pair.Limiting].Source.Name)} after the loss of {lost}";
    }

    private string Explain()
    {
        string opening = $"The wholesale market cannot clear in {study.Describe(model.Market.Case)}";
        if (Solve() is not { } least)
            return $"{opening}: a line's angle limits or least flow ask for more than its rating.";

        double Violation(SoftLimit limit) => Math.Abs(elastic.Violation(limit.Row, least));
        IEnumerable<string> unmet = minimums
            .OrderByDescending(Violation)
            .Concat(ratings)
            .Where(limit => Violation(limit) > SmallestAmount)
            .Select(limit => limit.Breach(Number(Violation(limit))));
        string[] inTheWay =
        [
            .. ratings
                .Where(limit =>
                    Math.Abs(least.RowDuals[limit.Row]) > SmallestAmount && Violation(limit) <= SmallestAmount
                )
                .Select(limit => limit.Name.TrimEnd(','))
                .Concat(model.Blocks.SelectMany(block => BindingColumns(block, least)))
                .Distinct(),
        ];
        string cause =
            inTheWay.Length > 0
                ? $"The limits in the way: {List(inTheWay)}."
                : "No line limits this: there is not enough on the other side of the market.";
        return $"{opening}: {List(unmet)}. {cause}";
    }

    private Solution? Solve()
    {
        using var solver = new LinearSolver();
        while (true)
        {
            solver.Load(model.Program);
            Solution least = solver.Solve();
            if (least.Status == SolveStatus.Infeasible)
                return null;
            if (!model.AddBrokenOutageLimits(least.OrThrow($"the diagnosis of {model.Market}").Values))
                return least;
            Array.ForEach(model.Blocks, SoftenOutages);
        }
    }

    private void SoftenMinimums(BlockModel block)
    {
        MathProgram program = model.Program;
        foreach ((int k, int column) in block.Bids.Columns.Index().Where(row => block.Bids.Bids[row.Index].MinMw > 0))
        {
            IndexedBidder bidder = study.Bidders[k];
            Bid bid = block.Bids.Bids[k].Times(bidder.Count);
            Column bounds = program.Columns[column];
            program.Columns[column] = bounds with { Lower = 0, Upper = Math.Max(bounds.Upper, bid.MaxMw) };
            int row = program.AddRow(default, bounds.Lower, bounds.Upper, new Term(column, 1));
            elastic.Soften(row);
            string name = Name(bidder) + When(block);
            string verb = bidder.Side < 0 ? "run" : "take";
            minimums.Add(
                new SoftLimit(row, name, mw =>
                    $"{name} would have to {verb} {mw} MW below its min_mw of {Number(bid.MinMw)}"
                )
            );
        }
    }

    private void SoftenRatings(BlockModel block)
    {
        foreach ((int l, double ratingMw) in block.Network.RatingsMw().Index())
        {
            IndexedLine line = study.Lines[l];
            // A line that is not there must not be offered as a way out.
            if (
                line.IsAc ? !block.Network.IsTied(line) && line.ExistingMw > 0 : !line.IsPresent(block.Frame.Block.Year)
            )
                continue;
            int row = elastic.SoftenBounds(block.Network.Flows[l], RatingWeight);
            AddRating(row, $"line {Quote(line.Source.Name)} ({Number(ratingMw)} MW){When(block)}");
        }
    }

    private void SoftenOutages(BlockModel block)
    {
        foreach (
            OutageRows limit in (block.Outages?.Limits ?? []).Where(limit => softenedOutageRows.Add(limit.Rows[0]))
        )
        {
            elastic.Soften(limit.Rows[0], RatingWeight);
            AddRating(limit.Rows[0], Describe(study, limit.Limit.Pair) + When(block));
        }
    }

    private void AddRating(int row, string name) =>
        ratings.Add(new SoftLimit(row, name, mw => $"{name} would be overloaded by {mw} MW"));

    private IEnumerable<string> BindingColumns(BlockModel block, Solution least)
    {
        bool Binds(int column) => Math.Abs(least.ColumnDuals[column]) > SmallestAmount;
        IEnumerable<string> feeders = study
            .Feeders.Where((_, f) => Binds(block.Feeders.Nominations[f]))
            .Select(feeder => $"the import or export limit of feeder {Quote(feeder.Source.Name)}");
        IEnumerable<string> angles = study
            .Buses.Where(
                (_, bus) =>
                    study.Source.MaxAngleRad is not null
                    && bus != study.ReferenceBus
                    && Binds(block.Network.Angles[bus])
            )
            .Select(bus => $"the angle limit at bus {Quote(bus)}");
        return feeders.Concat(angles);
    }

    private string When(BlockModel block) =>
        model.Blocks.Length > 1 ? $" in period {Quote(study.PeriodName(block.Frame.Block))}" : "";

    private string Name(IndexedBidder bidder) =>
        bidder.Feeder is { } f
            ? $"{Quote(bidder.Source.Name)} on feeder {Quote(study.Feeders[f].Source.Name)}"
            : $"{Quote(bidder.Source.Name)} at bus {Quote(study.Buses[bidder.Bus])}";

    /// <summary>A softened row, what it limits, and how to say that it is broken by so many MW.</summary>
    private sealed record SoftLimit(int Row, string Name, Func<string, string> Breach);
}
