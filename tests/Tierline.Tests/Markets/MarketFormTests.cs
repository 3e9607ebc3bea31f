using System.Reflection;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Fast;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Planning.SingleLevel;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

/// <summary>The forms of the wholesale market agree with each other.</summary>
public sealed class MarketFormTests
{
    [Fact]
    public void TheFastFormAgreesWithHighsAtPlansAndBetweenThem()
    {
        int compared = 0;
        foreach (int seed in Enumerable.Range(1, 160))
        {
            var markets = new StudyMarkets(new IndexedStudy(Varied(seed)));
            IndexedStudy study = markets.Study;
            OperatingCase operatingCase = study.Timeline.CasesOf(study.Years)[0];
            var terms = new FeederTerms(Array.ConvertAll(study.Feeders, _ => new Band(-0.3, 0.2)));
            var market = new MarketCase(study, operatingCase, Array.ConvertAll(operatingCase.Blocks, _ => terms));
            if (
                markets.Grids.ShiftFactorsOf(operatingCase.Year) is not { } factors
                || ShiftFactorMarket.TryCreate(market, factors, markets.Tolerances) is not { } fast
            )
                continue;
            using var general = new LinearMarket(market, markets.Tolerances, default);
            foreach ((double mw, double weight) in new[] { (0, 1), (1.3, 0.01), (0.2, 0), (0, 0), (1.5, 1) })
            {
                double[] addedMw = Array.ConvertAll(study.Candidates, candidate => Math.Min(mw, candidate.Sizes[^1]));
                AssetState state = markets.StateOf(operatingCase.Year, addedMw) with
                {
                    OpenSlackMw = Array.ConvertAll(addedMw, _ => 1e4),
                };
                CaseOptimum? expected = general.Solve(state, weight);
                CaseOptimum? ours = fast.Solve(state, weight);
                Assert.True(expected is null == ours is null, $"seed {seed}, {mw} MW, weight {weight}");
                if (expected is null)
                    continue;
                Near.Equal(expected.Plane.Height, ours!.Plane.Height, 1e-5, $"seed {seed}");
                compared++;
            }
        }
        Assert.True(compared > 400, $"{compared}");
    }

    [Fact]
    public void LimitsAddedAsNeededEqualAFullCopyOfTheGridForEachOutage()
    {
        int bound = 0;
        foreach (int seed in Enumerable.Range(1, 150))
        {
            Study drawn = new RandomFeatures(seed).Security(RandomStudy.Draw(seed, withFeeders: false));
            Line Built(Line line) => line.CapacityMw == 0 && seed % 2 == 0 ? line with { CapacityMw = 1 } : line;
            var markets = new StudyMarkets(
                new IndexedStudy(drawn with { Candidates = [], Lines = [.. drawn.Lines.Select(Built)] })
            );
            MarketCase market = markets.MarketOf(markets.Study.Timeline.CasesOf(2)[0], countsImbalance: false);
            using var clearing = new WholesaleClearing(markets.Tolerances);
            ClearedCase? ours = clearing.Clear(market, markets.StateOf(2, []));

            var program = new MathProgram();
            var copied = new WholesaleModel(program, market, new AssetTerms(new AssetState([], [])));
            new OutageCopies(markets.Study, 2).AddTo(copied.Blocks[0], new AssetColumns([], [], []));
            using var solver = new LinearSolver();
            solver.Load(program);
            Solution expected = solver.Solve();

            Assert.Equal(expected.IsSolved, ours is not null);
            if (ours is null)
                continue;
            Near.Equal(expected.Objective, ours.Totals.Welfare, 1e-5, $"seed {seed}");
            bound += ours.Blocks[0].BindingOutages.Length > 0 ? 1 : 0;
        }
        Assert.True(bound > 40, $"{bound}");
    }

    [Fact]
    public void NoChoiceOfUndecidedCircuitsRelievesAnOutageByMoreThanTheirAllowances()
    {
        int byShares = 0;
        foreach (int seed in Enumerable.Range(1, 12))
        {
            var study = new IndexedStudy(RandomLadder.Draw(seed) with { Security = SecurityRule.NMinusOne });
            var grids = new Grids(study);
            var random = new PortableRandom((ulong)seed);
            OutageFactors undecided = grids.OutagesOf(2, new BitSet(study.Candidates.Length, _ => false));
            var built = new BitSet(study.Candidates.Length, _ => random.Uniform() < 0.7);
            OutageFactors decided = grids.OutagesOf(2, built);
            var pairs =
                from lost in undecided.Outages
                from limiting in undecided.Outages
                where lost != limiting
                select new OutagePair(lost, limiting);
            foreach (OutagePair pair in pairs)
            {
                double factor = undecided.FactorsOf(pair.Limiting)[pair.Lost];
                double lostMw = study.Lines[pair.Lost].ExistingMw;
                double reliefMw = (decided.FactorsOf(pair.Limiting)[pair.Lost] - factor) * lostMw;
                double allowedMw = 0;
                foreach ((int c, int circuit) in undecided.Undecided.Lines.Index().Where(row => built[row.Index]))
                {
                    Allowance allowance = undecided.Undecided.AllowanceOf(c, pair, factor);
                    // A near circuit's own change of flow is known here, so it is taken out exactly.
                    reliefMw += allowance.PerFlow * decided.FactorsOf(circuit)[pair.Lost] * lostMw;
                    allowedMw += allowance.PerFlow == 0 ? allowance.PerRating * study.Candidates[c].Sizes[0] : 0;
                }
                Assert.True(Math.Abs(reliefMw) <= allowedMw + 1e-8, $"seed {seed}, {pair}: {reliefMw} > {allowedMw}");
                byShares += Math.Abs(reliefMw) > 0.5 * allowedMw && allowedMw > 1e-3 ? 1 : 0;
            }
        }
        Assert.True(byShares > 500, $"{byShares}");
    }

    [Fact]
    public void AFieldThatTheFastFormDoesNotKnowSendsTheStudyDownTheGeneralPath()
    {
        Study study = Repository.Load("traps/two-bus");
        Assert.True(FastForm.Serves(new IndexedStudy(study)));
        Assert.False(FastForm.Serves(new IndexedStudy(study with { MaxAngleRad = 1, ReferenceBus = "A" })));
    }

    [Fact]
    public void CircuitsThatDifferInAnyFieldAreNotTwins()
    {
        var first = new Line("first", "A", "B", 0.1, 0);
        Study study = Repository.Load("traps/two-bus") with
        {
            Candidates = [new("first", [10], 1, 0), new("second", [10], 1, 0)],
        };
        int Twins(Line second) => IdenticalCircuits.InOrder(study with { Lines = [first, second] }).Length;
        Assert.Equal(1, Twins(first with { Name = "second", FromBus = "B", ToBus = "A" }));
        foreach (PropertyInfo field in typeof(Line).GetProperties().Where(field => field.Name != nameof(Line.Name)))
        {
            Line second = first with { Name = "second" };
            Type type = Nullable.GetUnderlyingType(field.PropertyType) ?? field.PropertyType;
            object other =
                type == typeof(bool)
                    ? false
                    : (type.IsEnum ? Enum.ToObject(type, 1) : Convert.ChangeType(7, type, null));
            field.SetValue(second, other);
            Assert.True(Twins(second) == 0, field.Name);
        }
    }

    private static Study Varied(int seed)
    {
        var features = new RandomFeatures(seed);
        Study study = RandomStudy.Draw(seed);
        return (seed % 4) switch
        {
            0 => study,
            1 => features.Timeline(study),
            2 => features.Security(study),
            _ => features.Security(features.Storage(study)),
        };
    }
}
