using Tierline.Markets;
using Tierline.Planning;
using Tierline.Planning.Search;
using Tierline.Planning.Search.Years;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Planning;

/// <summary>
/// What a proof rests on holds for every plan, and not just for those that a search happened to need.
/// </summary>
public sealed class BoundTests
{
    private const double Noise = 0.02;

    [Fact]
    public void EveryCutLiesAboveEveryStateAtEveryFloorThatItReaches()
    {
        int plain = 0;
        int floored = 0;
        int conditional = 0;
        foreach (int seed in Enumerable.Range(1, 66))
        {
            Study study =
                seed <= 60 ? Varied(seed) : RandomLadder.Draw(seed) with { Security = SecurityRule.NMinusOne };
            var truth = new Enumeration(study, PlannerKind.Transco);
            using MarketValues values = ValuesOf(truth.Study);
            var searcher = new Searcher(values);
            searcher.Run(new Incumbent(GoalOf(values)), CancellationToken.None);
            foreach (int year in truth.Study.Timeline.PlanYears)
            {
                List<Cut> held = CheckCuts(truth, searcher.CutsOf(0, year), seed);
                plain += held.Count;
                floored += held.Count(cut => cut.PerFloor is not null);
                conditional += held.Count(cut => cut.Needs is not null);
            }
        }
        Assert.True(plain > 5000 && floored > 100 && conditional > 100, $"{plain}, {floored}, {conditional}");
    }

    [Fact]
    public void TheBoundOnRentHoldsOverEveryBoxOfOneTopology()
    {
        int finite = 0;
        foreach (int seed in Enumerable.Range(1, 40))
        {
            var truth = new Enumeration(Varied(seed) with { SurplusShare = 0 }, PlannerKind.Transco);
            using MarketValues values = ValuesOf(truth.Study);
            int year = truth.Study.Timeline.PlanYears[^1];
            double[][] states = StatesOf(truth, year);
            bool Holds(double[] low, double[] high) =>
                truth
                    .Study.Candidates.Index()
                    .All(c =>
                        low[c.Index] <= high[c.Index] && (c.Item.OnlyRelaxes || low[c.Index] > 0 == high[c.Index] > 0)
                    );
            var boxes = from low in states from high in states where Holds(low, high) select (low, high);
            foreach ((double[] lowest, double[] highest) in boxes)
            {
                double bound = values[0, year].Rent.Over(lowest, highest);
                finite += double.IsFinite(bound) ? 1 : 0;
                foreach (double[] state in states.Where(state => Holds(lowest, state) && Holds(state, highest)))
                    Assert.False(truth.Year(0, year, state) > bound + Noise, $"seed {seed}");
            }
        }
        Assert.True(finite > 500, $"{finite}");
    }

    [Fact]
    public void ASearchThatIsStoppedMidwayHasABoundAboveTheOptimum()
    {
        int open = 0;
        foreach (int seed in Enumerable.Range(1, 30))
        {
            var features = new RandomFeatures(seed);
            Study study = seed % 2 == 0 ? features.Merchant(Varied(seed)) : Varied(seed);
            var truth = new Enumeration(study, PlannerKind.Transco);
            if (truth.Strategies() is not [_, ..] all)
                continue;
            double best = all.Max(strategy => strategy.Values[0]);
            foreach (int reports in new[] { 2, 3, 5 })
            {
                Incumbent stopped = StoppedAfter(reports, truth.Study);
                Assert.True(stopped.Bound >= best - Noise, $"seed {seed}: {stopped.Bound} is below {best}");
                open += double.IsFinite(stopped.Bound) && !stopped.IsProven ? 1 : 0;
            }
        }
        Assert.True(open > 10, $"{open}");
    }

    [Fact]
    public void APlanAboveAProvenBoundIsAFault()
    {
        var study = new IndexedStudy(Repository.Load("traps/two-bus"));
        using MarketValues values = ValuesOf(study);
        var best = new Incumbent(GoalOf(values));
        new Searcher(values).Run(best, CancellationToken.None);

        var misled = new Incumbent(GoalOf(values));
        misled.Offer(Strategy.Nothing(study));
        misled.Tighten(misled.Value);
        Assert.Throws<Tierline.Solvers.SolverException>(() => misled.Offer(best.Plan!));
    }

    private static Study Varied(int seed)
    {
        var features = new RandomFeatures(seed);
        Study study = RandomStudy.Draw(seed);
        return (seed % 4) switch
        {
            0 => features.Security(study),
            1 => features.Timeline(study),
            2 => features.Storage(study),
            _ => study,
        };
    }

    private static MarketValues ValuesOf(IndexedStudy study, CancellationToken cancellation = default)
    {
        var rules = new ValuationRules(Stake.Of(study, PlannerKind.Transco), 0, cancellation);
        return new MarketValues(study, StudyMarkets.OfFutures(study), rules, Workers.One);
    }

    private static PlanGoal GoalOf(MarketValues values) =>
        new(values, new PlanSpace(values.Study), ScenarioObjective.Expected([1]), GapRule.For(values.Study, 0));

    private static double[][] StatesOf(Enumeration truth, int year) =>
        [.. truth.Plans().Select(plan => plan.AddedMw(year)).DistinctBy(state => string.Join(' ', state))];

    private static Incumbent StoppedAfter(int reports, IndexedStudy study)
    {
        using var stop = new CancellationTokenSource();
        using MarketValues values = ValuesOf(study, stop.Token);
        var incumbent = new Incumbent(GoalOf(values), new SearchLog(new Countdown(reports, stop)));
        try
        {
            incumbent.Offer(Strategy.Nothing(study));
            new Searcher(values).Run(incumbent, stop.Token);
        }
        catch (OperationCanceledException)
        {
            Assert.True(stop.IsCancellationRequested);
        }
        return incumbent;
    }

    /// <summary>
    /// Adds the cuts between all pairs of states to those that the search made, and returns each cut once for every
    /// time that it gave a finite bound.
    /// </summary>
    private static List<Cut> CheckCuts(Enumeration truth, YearCuts year, int seed)
    {
        var decisions = new Decisions(truth.Study);
        SettledState[] feasible =
        [
            .. from addedMw in StatesOf(truth, year.Market.Year)
            let cases = truth.Cases(0, year.Market.Year, addedMw)
            where cases is not null
            select SettledState.Of(decisions, addedMw, cases),
        ];
        Assert.True(feasible.Length == 0 || year.Groups.Length > 0, $"seed {seed}");
        foreach (SettledState low in feasible.Take(3))
        {
            double[] between = [.. low.Point.Zip(feasible[^1].Point, (a, b) => double.Lerp(a, b, 0.4))];
            foreach ((Cut cut, int? group) in year.CutsAt(between, low.Settled, low.Floors))
                (group is { } g ? year.Groups[g].Pool : year.Limits).Add(cut);
        }

        List<Cut> held = [];
        foreach (SettledState state in feasible)
        {
            Assert.All(year.Limits.Cuts, limit => Assert.True(limit.Height(state.Point, state.Settled, null) > -1e-6));
            Floors?[] floors = [null, .. feasible.Select(other => other.Floors).Where(state.Reaches)];
            foreach (CaseGroup group in year.Groups)
            {
                double value = state.Cases.Skip(group.FirstCase).Take(group.CaseCount).Sum(own => own.PresentValue);
                Assert.True(value <= group.Ceiling + Noise, $"seed {seed}");
                foreach (
                    (Cut cut, Floors? floor) in group.Pool.Cuts.SelectMany(_ => floors, (cut, floor) => (cut, floor))
                )
                {
                    double height = cut.Height(state.Point, state.Settled, floor);
                    Assert.True(value <= height + Noise, $"seed {seed}: {value} is above {height}");
                    if (double.IsFinite(height))
                        held.Add(cut);
                }
            }
        }
        return held;
    }

    private sealed record SettledState(double[] Point, BitSet Settled, EnumeratedCase[] Cases)
    {
        public Floors Floors { get; } = new(Array.ConvertAll(Cases, own => own.Welfare));

        public static SettledState Of(Decisions decisions, double[] addedMw, EnumeratedCase[] cases)
        {
            double[] point = new double[decisions.Dimensions];
            for (int c = 0; c < decisions.Count; c++)
            {
                point[c] = addedMw[c] / decisions[c].Sizes[^1];
                if (decisions.FlagOf(c) is { } flag)
                    point[flag] = Math.Sign(addedMw[c]);
            }
            var settled = new BitSet(decisions.Count, c => !decisions[c].OnlyRelaxes && addedMw[c] > 0);
            return new SettledState(point, settled, cases);
        }

        public bool Reaches(Floors floors) => Cases.Zip(floors.ByCase).All(own => own.First.Welfare >= own.Second);
    }

    private sealed class Countdown(int reports, CancellationTokenSource stop) : IProgress<PlanProgress>
    {
        private int seen;

        public void Report(PlanProgress value)
        {
            if (++seen == reports)
                stop.Cancel();
        }
    }
}
