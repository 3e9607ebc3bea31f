using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Fast;
using Tierline.Planning.Spread;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Valuation;

/// <summary>
/// The circuits that a market would take, and a plane above its value wherever the settled ones are built.
/// </summary>
/// <param name="UsedMw">By candidate.</param>
/// <param name="Constant">The plane's height where no other circuit is built, as a present value.</param>
/// <param name="PerMw">Its slopes by candidate.</param>
internal sealed record CircuitChoice(double[] UsedMw, double Constant, double[] PerMw);

/// <summary>By case of a year, a welfare that no state in some box falls below.</summary>
internal sealed record Floors(double[] ByCase);

/// <summary>What a year's markets are worth to a planner under one state, as present values.</summary>
/// <param name="Amount">The planner's stake.</param>
/// <param name="Turnover">The money that changes hands, of which the solvers' error is a share.</param>
/// <param name="CurveError">The most by which feeders' curves may understate it.</param>
/// <param name="Welfare">
/// Each case's own welfare, which is a floor for any state with more on the same topology.
/// </param>
internal sealed record YearValue(double Amount, double Turnover, double CurveError, Floors Welfare);

/// <summary>A state that need be no plan's, at which cuts are taken.</summary>
/// <param name="AddedMw">See <see cref="AssetState"/>.</param>
/// <param name="Built">The same.</param>
/// <param name="Settled">The circuits that are built in every plan that a conditional cut will be applied to.</param>
internal sealed record RelaxedState(double[] AddedMw, double[] Built, BitSet Settled);

/// <summary>One modelled year in one future, as the planners query it. It serves one thread at a time.</summary>
internal sealed class YearMarket : IDisposable
{
    private readonly StudyMarkets markets;
    private readonly CancellationToken cancellation;
    private readonly HeldCases held;
    private readonly SpreadYear? spread;
    private readonly StateCache<YearValue?> values;
    private readonly StateCache<Footprint?> footprints;

    public YearMarket(FutureValuation future, int year)
    {
        markets = future.Markets;
        cancellation = future.Rules.Cancellation;
        Year = year;
        Stake = future.Rules.Stake;
        Cases = markets.Study.Timeline.CasesOf(year);
        // A market that chooses its own circuits is part of the search's innermost loop.
        int[] holders = CanChooseCircuits ? [0] : future.Placement.OfYear(year);
        held = new HeldCases(markets, year, future.Rules, future.Workers, k => holders[k] == 0)
        {
            KeepsSolvers = future.Memory.KeepsSolvers,
        };
        if (future.Workers.Ranks is { } ranks)
            spread = new SpreadYear(held, holders, ranks, future.Series, future.Index);
        values = new StateCache<YearValue?>(future.Memory.StatesPerYear);
        footprints = new StateCache<Footprint?>(future.Memory.StatesPerYear);
        Rent = new RentBound(this, future.Memory);
    }

    public int Year { get; }

    public Stake Stake { get; }

    public OperatingCase[] Cases { get; }

    public RentBound Rent { get; }

    /// <summary>
    /// Whether the year is one block whose welfare is all that counts, and every candidate a plain new circuit of one
    /// size, as in the classic expansion problem. A circuit then needs just the capacity that its one flow takes.
    /// </summary>
    public bool CanChooseCircuits
    {
        get
        {
            IndexedStudy study = markets.Study;
            bool isOneMarket = Cases is [{ Blocks.Length: 1 }] && !study.IsSecure && !study.IsLocalFirst;
            bool IsPlain(IndexedLine line) =>
                line.Range == FlowRange.Any && study.Availability(line, Cases[0].Blocks[0]) == 1;
            return isOneMarket
                && Stake == new Stake(CountsImbalance: false, SurplusShare: 1)
                && Array.TrueForAll(study.Candidates, candidate =>
                    !candidate.OnlyRelaxes && candidate.Sizes.Length == 1
                )
                && study.Lines.Where(line => line.IsNewCircuit).All(IsPlain);
        }
    }

    /// <summary>Whether some of its limits are known only once it is settled which new circuits are built.</summary>
    public bool HasConditionalLimits => markets.Study.IsSecure;

    /// <summary>The number of times that all its cases have been asked something.</summary>
    public long Questions { get; private set; }

    /// <summary>Null if some market cannot clear. The array is kept, so it must not change.</summary>
    public YearValue? Value(double[] addedMw) => values.Get(addedMw, Clear);

    /// <summary>What it emits and curtails in one calendar year. Null if some market cannot clear.</summary>
    public Footprint? Footprint(double[] addedMw) =>
        footprints.Get(addedMw, state => Ask(new FootprintQuestion(state)).Aggregate((sum, part) => sum + part));

    /// <summary>Finds the local markets' bands, which otherwise wait for the first question.</summary>
    public void FindBands() => AskUncounted(new BandsQuestion());

    /// <summary>By case, its welfare on a plan's grid shrunk by a factor, or null where it cannot clear.</summary>
    public double?[] ShrunkWelfare(double[] addedMw, double networkScale) =>
        Array.ConvertAll(Ask(new ValueQuestion(addedMw, networkScale)), value => value?.Totals.Welfare);

    /// <summary>The state nearest to these figures: a circuit without a big-M is a link unless it is settled.</summary>
    public RelaxedState Relaxed(double[] addedMw, double[] built, BitSet settled)
    {
        double Tied(double share, int c) => settled[c] ? 1 : (double.IsFinite(held.OpenSlackMw[c]) ? share : 0);
        return new RelaxedState(addedMw, [.. built.Select(Tied)], settled);
    }

    /// <summary>By case.</summary>
    public CaseCut[] Cuts(RelaxedState state, Floors? floors)
    {
        bool[] settled = [.. state.AddedMw.Select((_, c) => state.Settled[c])];
        return Ask(new CutQuestion(state.AddedMw, state.Built, settled, floors?.ByCase));
    }

    /// <summary>By candidate, what one more MW is worth to the markets, or to their clearing at all.</summary>
    public double[] WelfareSlopes(double[] addedMw, BitSet settled)
    {
        CaseCut[] cuts = Cuts(Relaxed(addedMw, new double[addedMw.Length], settled), null);
        return [.. addedMw.Select((_, c) => cuts.Zip(Cases, (cut, of) => of.Weight * cut.Plane.PerAddedMw[c]).Sum())];
    }

    /// <summary>
    /// Where <see cref="CanChooseCircuits"/>: lets the market take up to <paramref name="mostMw"/> of each circuit that
    /// is not settled, as a link, at a present value per MW. Null if it gives no answer.
    /// </summary>
    public CircuitChoice? ChooseCircuits(double[] mostMw, BitSet settled, double[] chargePerMw)
    {
        double weight = Cases[0].Weight;
        var state = new AssetState(mostMw, [.. mostMw.Select((_, c) => settled[c] ? 1.0 : 0)])
        {
            Tolls = [.. chargePerMw.Select((charge, c) => settled[c] ? 0 : charge / weight)],
        };
        if (held.First.OptimiseWithTolls(state) is not (double bound, LinkUse[] uses))
            return null;
        double[] valuePerMw = [.. uses.Select((use, c) => settled[c] ? 0 : weight * use.PriceSpread)];
        double surplus = mostMw.Select((mw, c) => mw * Math.Max(0, valuePerMw[c] - chargePerMw[c])).Sum();
        return new CircuitChoice(Array.ConvertAll(uses, use => use.FlowMw), (weight * bound) - surplus, valuePerMw);
    }

    /// <summary>Why the first case that cannot clear cannot, or null if all can.</summary>
    public string? Diagnose(double[] addedMw)
    {
        if (Value(addedMw) is not null)
            return null;
        int failing = Array.IndexOf(AskUncounted(new ValueQuestion(addedMw, 1)), null);
        return AskUncounted(new FaultQuestion(addedMw, failing))[failing];
    }

    public void Dispose() => held.Dispose();

    private YearValue? Clear(double[] addedMw)
    {
        CaseValue[] cleared = [.. Ask(new ValueQuestion(addedMw, 1)).OfType<CaseValue>()];
        if (cleared.Length < Cases.Length)
            return null;
        double PresentValue(Func<CaseValue, double> money) =>
            cleared.Zip(Cases, (value, of) => of.Weight * money(value)).Sum();
        return new YearValue(
            PresentValue(value => Stake.In(value.Totals, value.Rent)),
            PresentValue(value => value.Totals.Turnover),
            PresentValue(value => value.CurveError),
            new Floors(Array.ConvertAll(cleared, value => value.Totals.Welfare))
        );
    }

    private T[] Ask<T>(CaseQuestion<T> question)
    {
        Questions++;
        return AskUncounted(question);
    }

    private T[] AskUncounted<T>(CaseQuestion<T> question) => spread?.Ask(question, cancellation) ?? held.Ask(question);
}
