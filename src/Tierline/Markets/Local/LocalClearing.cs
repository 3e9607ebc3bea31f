using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Local;

/// <summary>
/// Level 3, in batches: the bands of local markets and their dispatch at a nomination, or where they clear first, their
/// response to a price and their dispatch at an import. No answer depends on the rest of its batch. Thread-safe.
/// </summary>
internal sealed class LocalClearing
{
    /// <summary>An import this close to an end of the band is at that end.</summary>
    private const double OnEnd = Tolerances.AcMismatch / 5;

    private readonly IndexedStudy study;
    private readonly Tolerances tolerances;
    private readonly BandMemo memo;
    private readonly PhysicalSolver solver;
    private readonly LocalBidding bidding;

    /// <summary>A <paramref name="memo"/> lets several studies or scenarios share their solves.</summary>
    public LocalClearing(IndexedStudy study, Tolerances tolerances, BandMemo? memo)
    {
        this.study = study;
        this.tolerances = tolerances;
        this.memo = memo ?? new BandMemo();
        solver = new PhysicalSolver(study.Source, tolerances, this.memo);
        bidding = new LocalBidding(solver, tolerances, this.memo);
    }

    /// <summary>Without a penalty, both ends are the one dispatch that the feeder likes best.</summary>
    private double EndPrice => study.Penalty > 0 ? study.Penalty + tolerances.Hair : 0;

    public SolvedBand[] FindBands(IReadOnlyList<LocalMarket> markets, CancellationToken cancellation = default) =>
        memo.Bands.Find(markets, market => solver.KeyOf(LowEnd(market)), unseen => SolveBands(unseen, cancellation));

    /// <summary>The dispatch of each market, which imports its nomination clamped to its band.</summary>
    public LocalDispatch[] Dispatch(
        IReadOnlyList<(LocalMarket Market, SolvedBand Ends, double NominationMw)> markets,
        CancellationToken cancellation = default
    ) => solver.Solve([.. markets.Select(at => ProblemAt(at.Market, at.Ends, at.NominationMw))], cancellation);

    /// <inheritdoc cref="LocalBidding.Respond"/>
    public LocalResponse[] Respond(
        IReadOnlyList<(LocalMarket Market, double Price)> offers,
        CancellationToken cancellation = default
    ) => bidding.Respond(offers, cancellation);

    /// <inheritdoc cref="LocalBidding.DispatchAt"/>
    public LocalDispatch[] DispatchAt(
        IReadOnlyList<(LocalMarket Market, double ImportMw, double Price)> trades,
        CancellationToken cancellation = default
    ) => bidding.DispatchAt(trades, cancellation);

    private SolvedBand[] SolveBands(IReadOnlyList<LocalMarket> markets, CancellationToken cancellation)
    {
        LocalDispatch[] lows = solver.Solve([.. markets.Select(LowEnd)], cancellation);
        LocalDispatch[] highs = study.Penalty > 0 ? solver.Solve([.. markets.Select(HighEnd)], cancellation) : lows;
        return [.. markets.Select((market, i) => BandBetween(market, lows[i], highs[i], cancellation))];
    }

    private SolvedBand BandBetween(
        LocalMarket market,
        LocalDispatch low,
        LocalDispatch high,
        CancellationToken cancellation
    )
    {
        var band = new Band(low.ImportMw, Math.Max(low.ImportMw, high.ImportMw));
        var solved = new SolvedBand(band, low.Physics, high.Physics)
        {
            IsCollapsed = high.ImportMw < low.ImportMw - OnEnd,
        };
        if ((low.IsProven && high.IsProven) || study.Penalty == 0 || study.Source.LocalPhysics != LocalPhysics.Ac)
            return solved;

        var ends = new UnprovenEnds(memo.Solver);
        Interval lows = ends.PossibleImports(LowEnd(market), low, cancellation);
        Interval highs = ends.PossibleImports(HighEnd(market) with { IgnoresLosses = true }, high, cancellation);
        var highEnds = new Interval(Math.Max(lows.Least, highs.Least), Math.Max(lows.Most, highs.Most));
        return solved with { Possible = new PossibleEnds(lows, highEnds) };
    }

    private LocalProblem ProblemAt(LocalMarket market, SolvedBand ends, double nominationMw)
    {
        if (nominationMw <= Math.Min(ends.Band.LowMw + OnEnd, ends.Band.HighMw))
            return LowEnd(market);
        if (nominationMw < ends.Band.HighMw - OnEnd)
            return Holding(market, nominationMw);
        return ends.IsCollapsed ? LowEnd(market) : HighEnd(market);
    }

    private LocalProblem LowEnd(LocalMarket market) => new(market) { Price = EndPrice };

    private LocalProblem HighEnd(LocalMarket market) => new(market) { Price = -EndPrice };

    /// <summary>
    /// Inside the band the import's price is within the penalty, so any higher penalty holds the target exactly.
    /// </summary>
    private LocalProblem Holding(LocalMarket market, double nominationMw) =>
        new(market) { TargetMw = nominationMw, Penalty = (2 * study.Penalty) + tolerances.TypicalPrice };
}
