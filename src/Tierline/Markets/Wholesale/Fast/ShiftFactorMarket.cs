using Tierline.Markets.Wholesale.Grid;
using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>The size of a link's flow, and of the difference in price along it.</summary>
internal readonly record struct LinkUse(double FlowMw, double PriceSpread);

/// <summary>
/// One case's wholesale market in the small form that the search re-solves: a curve per trading point, a balance per
/// island, and a row only for those limits that have lately been broken. Not thread-safe.
/// </summary>
internal sealed class ShiftFactorMarket
{
    /// <summary>The worst breaches usually cure the rest, so only this many are added to a block at a time.</summary>
    private const int RowsPerRound = 6;

    /// <summary>The basis is dense, so a case that needs more rows is left to HiGHS from then on.</summary>
    private const int MostRows = 2500;

    /// <summary>Stands in for no bound. An answer that rests on it is not given.</summary>
    private const double FarAway = 1e6;

    /// <summary>Slopes this far inside a tie count as equal, so that the tie rule's weight is still seen.</summary>
    private const double ShareOfTie = 0.01;

    private readonly MarketCase market;
    private readonly Tolerances tolerances;
    private readonly FastBlock[] blocks;
    private readonly RangedVariable[] ranged;
    private readonly SeparableSolver solver;
    private readonly MarketRows rows;
    private readonly List<Breach> breaches = [];
    private readonly TradingPoints points;
    private OutageFactors? outages;

    private ShiftFactorMarket(
        MarketCase market,
        FastLayout layout,
        TradingPoints points,
        Tolerances tolerances,
        CancellationToken cancellation
    )
    {
        this.market = market;
        this.tolerances = tolerances;
        this.points = points;
        blocks = layout.Blocks;
        ranged = [.. layout.Ranged];
        solver = new SeparableSolver(layout.Curves, ShareOfTie * tolerances.TiedPrice * market.Case.Shares.Min())
        {
            Cancellation = cancellation,
        };
        rows = new MarketRows(solver);
        foreach (MarketRow row in layout.Rows)
            rows.Add(row, new AssetState([], []));
    }

    private bool IsOvergrown => rows.All.Count > MostRows;

    /// <summary>
    /// An allowance for a case's basis. Each block has a balance and a level for each store, and about as many limits.
    /// </summary>
    public static double BasisBytes(IndexedStudy study, OperatingCase operatingCase)
    {
        double rowCount = Math.Min(MostRows, 2.0 * operatingCase.Blocks.Length * (1 + study.Stores.Length));
        return sizeof(double) * rowCount * rowCount;
    }

    /// <summary>
    /// Null if a feeder's minimums lie outside its own limits. The token ends a solve, which on a long cycle can take
    /// many seconds.
    /// </summary>
    public static ShiftFactorMarket? TryCreate(
        MarketCase market,
        ShiftFactors factors,
        Tolerances tolerances,
        CancellationToken cancellation = default
    )
    {
        var layout = new FastLayout(market, factors);
        bool isFeasible = layout.Curves.TrueForAll(curve => curve.Count > 0);
        return isFeasible ? new ShiftFactorMarket(market, layout, factors.Points, tolerances, cancellation) : null;
    }

    /// <summary>Null if no optimum could be certified, which may or may not mean that there is none.</summary>
    public CaseOptimum? Solve(AssetState state, double imbalanceWeight)
    {
        if (IsOvergrown || !MoveTo(state))
            return null;
        while (solver.Solve(imbalanceWeight) is { } optimum)
        {
            int rowCount = rows.All.Count;
            if (!AddBrokenLimits(state) || IsOvergrown)
                return null;
            if (rows.All.Count == rowCount)
                return Read(optimum, state);
        }
        return null;
    }

    /// <summary>The merchandising surplus that the last solve's prices would earn on the grid of a state.</summary>
    public double Rent(AssetState state)
    {
        double rent = 0;
        foreach ((MovingLimit limit, double dual) in Duals().Where(priced => priced.Limit.IsNetwork))
        {
            (double lower, double upper) = limit.Bounds(state);
            rent += dual * (dual > 0 ? upper : lower);
        }
        return rent;
    }

    /// <summary>
    /// By candidate, how the last solve used the links that are candidates, in the case's first block.
    /// </summary>
    public LinkUse[] LinkUses()
    {
        var uses = new LinkUse[market.Study.Candidates.Length];
        for (int link = 0; link < points.Links.Length; link++)
        {
            int variable = points.FirstLink + link;
            if (market.Study.Lines[points.Links[link]].Candidate is { } c)
                uses[c] = new LinkUse(Math.Abs(solver.Values[variable]), Math.Abs(solver.Price(variable)));
        }
        return uses;
    }

    /// <summary>By block, the last solve's <see cref="WholesaleOutcome.ClearedMw"/>.</summary>
    public double[][] ClearedMw() => [.. blocks.Select(ClearedMw)];

    private double[] ClearedMw(FastBlock fastBlock, int position)
    {
        IndexedStudy study = market.Study;
        Block block = market.Case.Blocks[position];
        ReadOnlySpan<double> values = solver.Values[fastBlock.FirstVariable..];
        IEnumerable<int[]> feeders = market.HasCurves ? [] : study.Feeders.Select(feeder => feeder.Bidders);
        double[] clearedMw = new double[study.Bidders.Length];
        foreach ((int point, int[] bidders) in points.BiddersAtBuses.Concat(feeders).Index())
            BidCurve.ShareOut(study, block, bidders, values[point], clearedMw);
        foreach ((int g, int bidder) in points.Generators.Index())
            clearedMw[bidder] = values[points.FirstGenerator + g];
        return clearedMw;
    }

    private bool MoveTo(AssetState state)
    {
        bool hasRoom = true;
        foreach (FastBlock block in blocks)
            block.MoveTo(state);
        foreach (RangedVariable variable in ranged)
        {
            (double lower, double upper) = variable.Limit.Bounds(state);
            hasRoom &= lower <= upper;
            double toll = state.Tolls is { } tolls && variable.Limit.Terms is [var term] ? tolls[term.Candidate] : 0;
            SetRange(
                variable,
                double.IsFinite(lower) ? lower : -FarAway,
                double.IsFinite(upper) ? upper : FarAway,
                toll
            );
        }
        hasRoom &= rows.MoveTo(state, row => Renew(row, state));
        outages = state.Outages;
        return hasRoom;
    }

    /// <summary>A corner in the middle lets a variable that does not matter rest at zero.</summary>
    private void SetRange(RangedVariable variable, double lower, double upper, double toll)
    {
        Corner At(double value) =>
            new(value, (variable.Gain * value) - (toll * Math.Abs(value)), variable.Gain + (value < 0 ? toll : -toll));
        upper = Math.Max(lower, upper);
        solver.SetCurve(variable.Variable, At(lower), At(Math.Clamp(0, lower, upper)), At(upper));
        if (lower == -FarAway || upper == FarAway)
            solver.RestOn(variable.Variable, corner: 1);
    }

    private MarketRow? Renew(MarketRow row, AssetState state)
    {
        if (row.Limit.Switch is { } c && state.Built[c] == 0)
            return null;
        if (row.Key.Kind != RowKind.Outage || state.Outages?.Key == outages?.Key)
            return row;
        bool staysUseful = row.IdleSolves == 0 && state.Outages?.Has(row.Key.Pair) == true;
        return staysUseful ? blocks[row.Key.Position].RowOf(row.Key, state) : null;
    }

    /// <summary>False if a limit cannot be met, or is broken although it has a row.</summary>
    private bool AddBrokenLimits(AssetState state)
    {
        foreach (FastBlock block in blocks)
        {
            breaches.Clear();
            block.FindBreaches(solver.Values, state, breaches);
            breaches.Sort((a, b) => b.Rank.CompareTo(a.Rank));
            if (
                breaches.Exists(breach =>
                    !(breach.ExcessMw <= Tolerances.NegligibleMw) && (rows.Has(breach.Key) || double.IsNaN(breach.Rank))
                )
            )
                return false;
            foreach (Breach breach in breaches.Where(breach => !rows.Has(breach.Key)).Take(RowsPerRound))
            {
                if (!rows.Add(block.RowOf(breach.Key, state), state))
                    return false;
            }
        }
        return true;
    }

    private CaseOptimum? Read(SeparableOptimum optimum, AssetState state)
    {
        if (Array.Exists(ranged, variable => Math.Abs(solver.Values[variable.Variable]) == FarAway))
            return null;
        double[] perAddedMw = new double[state.AddedMw.Length];
        double[] perBuilt = new double[state.AddedMw.Length];
        bool isConditional = false;
        if (state.OpenSlackMw is { } slackMw)
        {
            foreach ((MovingLimit limit, double dual) in Duals())
            {
                limit.AddSlopes(dual, state, perAddedMw, perBuilt);
                isConditional |= limit.Switch is { } c && !double.IsFinite(slackMw[c]);
            }
            isConditional |= rows.All.Where((row, i) => row.Key.Kind == RowKind.Outage && solver.Dual(i) != 0).Any();
        }
        var totals = new CaseTotals(
            optimum.Gain,
            optimum.Loss,
            optimum.GrossGain + (tolerances.TypicalPrice * TradedMw())
        );
        var plane = new SupportingPlane(optimum.Bound, perAddedMw, perBuilt) { IsConditional = isConditional };
        return new CaseOptimum(totals, plane)
        {
            FeederPrices = market.HasCurves ? [.. blocks.Select(FeederPrices)] : [],
        };
    }

    private double[] FeederPrices(FastBlock block, int position)
    {
        int first = block.FirstVariable + points.FirstFeeder;
        return [.. market.Study.Feeders.Select((_, f) => solver.Price(first + f) / market.Case.Shares[position])];
    }

    private double TradedMw()
    {
        double tradedMw = 0;
        foreach ((int position, FastBlock block) in blocks.Index())
            tradedMw +=
                market.Case.Shares[position]
                * DenseVector.SumOfSizes(solver.Values.Slice(block.FirstVariable, points.FirstLink));
        return tradedMw;
    }

    /// <summary>The limits that have a price, which is positive for the upper bound.</summary>
    private IEnumerable<(MovingLimit Limit, double Dual)> Duals()
    {
        for (int i = 0; i < rows.All.Count; i++)
        {
            if (solver.Dual(i) != 0)
                yield return (rows.All[i].Limit, solver.Dual(i));
        }
        foreach (RangedVariable variable in ranged)
        {
            double dual = solver.ReducedGain(variable.Variable);
            double endInUse = dual > 0 ? variable.Limit.Range.MostMw : variable.Limit.Range.LeastMw;
            if (dual != 0 && (double.IsFinite(variable.Limit.Reach) || double.IsFinite(endInUse)))
                yield return (variable.Limit, dual);
        }
    }
}
