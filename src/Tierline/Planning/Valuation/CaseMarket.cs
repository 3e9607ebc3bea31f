using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Fast;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>A case's clearing under a plan, in the case's money.</summary>
/// <param name="Totals">Of the market's own clearing.</param>
/// <param name="Rent">Zero unless the planner's stake counts it.</param>
/// <param name="CurveError">The most by which feeders' curves may understate welfare.</param>
internal readonly record struct CaseValue(CaseTotals Totals, double Rent, double CurveError);

/// <summary>How a planner's markets are valued.</summary>
/// <param name="Stake">What counts.</param>
/// <param name="AllowedCurveError">Per feeder and hour, where local markets clear first.</param>
/// <param name="Cancellation">Makes every question throw.</param>
internal sealed record ValuationRules(Stake Stake, double AllowedCurveError, CancellationToken Cancellation);

/// <summary>
/// One case's wholesale market as the planners query it: in the fast form where that gives a certified answer, and on
/// HiGHS otherwise. Not thread-safe.
/// </summary>
internal sealed class CaseMarket(StudyMarkets markets, OperatingCase operatingCase, ValuationRules rules) : IDisposable
{
    /// <summary>The grid is shrunk by this share to find the prices that give the highest rent.</summary>
    private const double Shrinkage = 1e-6;

    /// <summary>At a state that is no plan's, feeders' curves may be this many times less accurate.</summary>
    private const double RelaxedCurveFactor = 100;

    private MarketCase? market;
    private ShiftFactorMarket? fast;
    private LinearMarket? general;
    private WholesaleClearing? clearing;

    private Tolerances Tolerances => markets.Tolerances;

    /// <summary>The market's own clearing, under its tie rule. Null if it cannot clear.</summary>
    public CaseValue? Clear(AssetState state)
    {
        while (true)
        {
            if ((ClearFast(state) ?? ClearGeneral(state)) is not (CaseValue value, double[][] feederPrices))
                return null;
            if (!RefineCurves(feederPrices, rules.AllowedCurveError))
                return value with
                {
                    CurveError = markets.Curves?.Tolerance(operatingCase, rules.AllowedCurveError) ?? 0,
                };
        }
    }

    /// <summary>The most welfare less a multiple of imbalance cost, with its slopes. Null if it cannot clear.</summary>
    public CaseOptimum? Optimise(AssetState state, double imbalanceWeight)
    {
        while (true)
        {
            Prepare();
            if ((fast?.Solve(state, imbalanceWeight) ?? General().Solve(state, imbalanceWeight)) is not { } optimum)
                return null;
            if (markets.Curves is not { } curves)
                return optimum;
            if (RefineCurves(optimum.FeederPrices, RelaxedCurveFactor * rules.AllowedCurveError))
                continue;
            double height = optimum.Plane.Height + curves.Error(operatingCase, optimum.FeederPrices);
            return optimum with { Plane = optimum.Plane with { Height = height } };
        }
    }

    /// <summary>
    /// The most welfare less tolls, and the links' part in it. Null if the fast form gives no answer.
    /// </summary>
    public (double Bound, LinkUse[] Uses)? OptimiseWithTolls(AssetState state)
    {
        Prepare();
        return fast?.Solve(state, 0) is { } optimum ? (optimum.Plane.Height, fast.LinkUses()) : null;
    }

    /// <summary>
    /// What the clearing emits and curtails over the case's hours of a year. Null if it cannot clear.
    /// </summary>
    public Footprint? Footprint(AssetState state)
    {
        // Feeders' curves must first be right at this state's prices.
        if ((markets.Curves is not null && Clear(state) is null) || Dispatch(state) is not { } clearedMw)
            return null;
        IndexedStudy study = markets.Study;
        Footprint OfBlock(Block block, double[] ofBidders)
        {
            double OfferedMw(int k) =>
                Capacity.Of(study, study.Bidders[k], block).At(state.AddedMw) / study.Bidders[k].Count;
            return study.Hours(block) * Accounts.Footprint.Of(study, OfferedMw, ofBidders);
        }
        return operatingCase.Blocks.Zip(clearedMw, OfBlock).Aggregate((sum, block) => sum + block);
    }

    /// <summary>See <see cref="LinearMarket.Shortfall"/>.</summary>
    public SupportingPlane Shortfall(AssetState state) => General().Shortfall(state);

    /// <summary>Why it cannot clear.</summary>
    public string Explain(AssetState state) => WholesaleDiagnosis.Explain(Prepare(), state);

    /// <summary>Frees the solvers. The next question starts from cold.</summary>
    public void Dispose()
    {
        general?.Dispose();
        clearing?.Dispose();
        market = null;
        fast = null;
        general = null;
        clearing = null;
    }

    private MarketCase Prepare()
    {
        rules.Cancellation.ThrowIfCancellationRequested();
        if (market is not null)
            return market;
        market = markets.MarketOf(operatingCase, rules.Stake.CountsImbalance, rules.Cancellation);
        if (FastForm.Suits(market) && markets.Grids.ShiftFactorsOf(operatingCase.Year) is { } factors)
            fast = ShiftFactorMarket.TryCreate(market, factors, Tolerances, rules.Cancellation);
        return market;
    }

    /// <summary>By block and bidder.</summary>
    private double[][]? Dispatch(AssetState state)
    {
        MarketCase prepared = Prepare();
        if (fast?.Solve(state, TieRule.Weight(prepared, Tolerances)) is not null)
            return fast.ClearedMw();
        clearing ??= new WholesaleClearing(Tolerances, rules.Cancellation);
        return clearing.Clear(prepared, state)?.Blocks.Select(block => block.ClearedMw).ToArray();
    }

    private LinearMarket General() => general ??= new LinearMarket(Prepare(), Tolerances, rules.Cancellation);

    private bool RefineCurves(double[][] feederPrices, double allowedError)
    {
        bool haveChanged =
            markets.Curves?.Refine(operatingCase, feederPrices, allowedError, rules.Cancellation) == true;
        if (haveChanged)
            Dispose();
        return haveChanged;
    }

    private (CaseValue Value, double[][] FeederPrices)? ClearFast(AssetState state)
    {
        MarketCase prepared = Prepare();
        if (fast?.Solve(state, TieRule.Weight(prepared, Tolerances)) is not { } optimum)
            return null;
        double? rent = rules.Stake.CountsRent && state.NetworkScale == 1 ? HighestRent(fast, state, optimum.Totals) : 0;
        return rent is null ? null : (new CaseValue(optimum.Totals, rent.Value, 0), optimum.FeederPrices);
    }

    /// <summary>
    /// Rent is a slope of welfare in the size of the whole grid, and the highest is the one just below its true size.
    /// Null if the prices found there do not also support the true grid.
    /// </summary>
    private static double? HighestRent(ShiftFactorMarket fast, AssetState state, CaseTotals totals)
    {
        const double rounding = 1e-13;
        if (fast.Solve(state with { NetworkScale = 1 - Shrinkage }, 0) is not { } shrunk)
            return null;
        double rent = fast.Rent(state);
        double unexplained = shrunk.Totals.Welfare + (Shrinkage * rent) - totals.Welfare;
        return Math.Abs(unexplained) <= rounding * totals.Turnover ? rent : null;
    }

    private (CaseValue Value, double[][] FeederPrices)? ClearGeneral(AssetState state)
    {
        MarketCase prepared = Prepare();
        clearing ??= new WholesaleClearing(Tolerances, rules.Cancellation);
        bool needsPrices = prepared.HasCurves || (rules.Stake.CountsRent && state.NetworkScale == 1);
        if (!needsPrices)
            return clearing.Value(prepared, state) is { } totals ? (new CaseValue(totals, 0, 0), []) : null;
        return clearing.Clear(prepared, state) is { } cleared
            ? (new CaseValue(cleared.Totals, cleared.Rent, 0), cleared.FeederPrices(markets.Study))
            : null;
    }
}
