using System.Collections.Immutable;
using Tierline.Analysis.Suggestions;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

public sealed class SuggestTests : Scratch
{
    /// <summary>Cheap power in A reaches the load in C through two lines, of which only the first binds.</summary>
    private static Study Chain { get; } =
        new()
        {
            Format = 2,
            Years = 2,
            Lines =
            [
                new Line("AB", "A", "B", 0.1, 100) { BaseKv = 230, LengthKm = 10 },
                new Line("BC", "B", "C", 0.1, 120) { BaseKv = 230, LengthKm = 20 },
                new Line("CD", "C", "D", 0.1, 900) { BaseKv = 230, LengthKm = 20 },
            ],
            Participants =
            [
                new Participant("wind", "A", ParticipantKind.Generator, 10, 500),
                new Participant("gas", "C", ParticipantKind.Generator, 50, 500),
                new Participant("city", "C", ParticipantKind.Fixed, null, 200),
            ],
        };

    [Fact]
    public void TheBottleneckAndTheOneBehindItAreCostedFromVoltageAndLength()
    {
        Assert.Equal(
            [
                ("AB", 50, 2_420_000, false),
                ("AB second", 100, 13_700_000, false),
                ("BC", 60, 4_840_000, true),
                ("BC second", 120, 27_300_000, true),
                ("new A-C", 657, 41_000_000, false),
            ],
            Suggest(Chain)
                .Select(item =>
                    (item.Line.Name, item.Candidate.SizesMw.Single(), item.Candidate.FixedCost, item.IsNextBottleneck)
                )
        );
    }

    [Fact]
    public void ThePlanOfTheSuggestionsEndsTheCongestion()
    {
        PlanResult result = Planner.Plan(CandidateSuggester.Suggest(Chain).AddTo(Chain));
        Near.Equal(200 * 10 * 8760, result.Years[1].GenerationCost, 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void TheCountIsKept(int count) =>
        Assert.Equal(count, CandidateSuggester.Suggest(Chain, new SuggestOptions { Count = count }).Items.Length);

    [Fact]
    public void NewLinesCanBeLeftOut() =>
        Assert.Equal(
            ["AB", "BC"],
            CandidateSuggester
                .Suggest(Chain, new SuggestOptions { UpratesOnly = true })
                .Items.Select(item => item.Line.Name)
        );

    [Fact]
    public void NewLinesGoToTheWorstBottlenecksUpToTheirLimit()
    {
        string[] NewLines(int? most) =>
            [
                .. CandidateSuggester
                    .Suggest(Chain, new SuggestOptions { MostNewLines = most })
                    .Items.Where(item => item.Kind != SuggestionKind.Uprate)
                    .Select(item => item.Line.Name),
            ];
        Assert.True(NewLines(null).Length > 1);
        Assert.Equal([NewLines(null)[0]], NewLines(1));
    }

    [Fact]
    public void CongestionThatComesOnlyLateOrInOneScenarioIsFound()
    {
        Study calm = Chain with
        {
            Years = 10,
            Scale = ImmutableDictionary<string, ImmutableArray<double>>.Empty.Add("fixed_demand", [0.45]),
        };
        Assert.Empty(Suggest(calm));
        var boom = new Scenario("boom", 0.1)
        {
            Growth = ImmutableDictionary<string, double>.Empty.Add("fixed_demand", 0.0125),
        };
        Assert.Equal("AB", Suggest(calm with { Scenarios = [new Scenario("flat", 0.9), boom] })[0].Line.Name);
    }

    [Fact]
    public void ALineThatBindsOnlyAfterAnOutageIsFound()
    {
        Study doubled = Chain with
        {
            Lines = [new Line("strong", "A", "C", 0.1, 900), new Line("weak", "A", "C", 0.1, 150)],
        };
        Assert.Empty(Suggest(doubled));
        Suggestion first = Suggest(doubled with { Security = SecurityRule.NMinusOne })[0];
        Assert.Equal("weak", first.Line.Name);
        Near.Equal(40, first.PricePerMwh, 1e-6);
    }

    [Fact]
    public void ParallelCircuitsThatBindTogetherAreOneBottleneck()
    {
        Line half = Chain.Lines[0] with { CapacityMw = 50 };
        Study doubled = Chain with
        {
            Lines = Chain.Lines.SetItem(0, half).Add(half with { Name = "BA", FromBus = "B", ToBus = "A" }),
        };
        Assert.Equal(
            [SuggestionKind.SecondCircuit],
            Suggest(doubled)
                .Where(item => item.Line.ReactancePu == 0.1 && item.Line.LengthKm == 10)
                .Select(item => item.Kind)
        );
    }

    [Fact]
    public void ASecondCircuitThatWouldOnlyEndAnExemptionIsNotSuggested() =>
        Assert.DoesNotContain(Suggest(Chain with { Security = SecurityRule.NMinusOne }), item =>
            item.Kind == SuggestionKind.SecondCircuit
        );

    [Fact]
    public void PlacesGiveLengthsAndCorridorsAndVoltagesTellTransformers()
    {
        static Bus At(string name, double latitude, double kv) =>
            new(name)
            {
                X = 10,
                Y = latitude,
                BaseKv = kv,
            };
        Study mapped = Chain with
        {
            Coordinates = Coordinates.Degrees,
            Buses = [At("A", 50, 345), At("B", 50, 138), At("C", 51, 138), At("D", 50.5, 345)],
            Lines = [.. Chain.Lines.Select(line => line with { BaseKv = null, LengthKm = null })],
        };
        Dictionary<string, double> costs = Suggest(mapped)
            .ToDictionary(item => item.Line.Name, item => item.Candidate.FixedCost);
        // A degree of latitude is 111.2 km, and a route 30% longer.
        Assert.Equal((100 * 10_000, 35_000_000, 162_000_000), (costs["AB second"], costs["BC"], costs["new A-D"]));
    }

    [Fact]
    public void AMarketThatCannotClearStillShowsItsBottleneck()
    {
        Study stuck = Chain with
        {
            Participants = Chain.Participants.SetItem(0, Chain.Participants[0] with { MinMw = 110 }),
        };
        SuggestedCandidates suggested = CandidateSuggester.Suggest(stuck);
        Assert.Equal("AB", suggested.Items[0].Line.Name);
        Assert.Contains("cannot clear in year 2", suggested.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void TheUsersRowsAndColumnsStayAndTheirCandidateIsNotRepeated()
    {
        Save(Chain);
        const string own = "asset;sizes_mw;fixed_cost;cost_per_mw;remark\nAB;10 20;1,5;2;mine\n";
        Write("study/candidates.csv", own);
        Outcome outcome = Tool.Succeed("suggest", At("study"));
        Assert.Contains("The costs are rough", outcome.Out, StringComparison.Ordinal);
        Assert.Contains("AB;10 20;1,5;2;mine", Read("study/candidates.csv"), StringComparison.Ordinal);
        Assert.Equal(
            ["AB", "BC", "BC second", "new A-C"],
            StudyFolder.Load(At("study")).Candidates.Select(c => c.Asset)
        );
    }

    [Fact]
    public void EditedCostsAreUsedAndLinesLeftFromAnEarlierRunAreReused()
    {
        Tool.Succeed("suggest", Save(Chain));
        Assert.Contains("MISO", Read("study/line_costs.csv"), StringComparison.Ordinal);
        string lines = Read("study/lines.csv");
        File.Delete(At("study/candidates.csv"));
        Edit("study/line_costs.csv", "230,657,1367000,242000", "230,657,1367000,1000");
        Assert.Equal("", Tool.Succeed("suggest", At("study")).Error);
        Assert.Equal(10_000, StudyFolder.Load(At("study")).Candidates[0].FixedCost);
        Assert.Equal(lines, Read("study/lines.csv"));
    }

    [Fact]
    public void ACopyOrARefusalLeavesTheStudyAsItIs()
    {
        Copy(Repository.Case("traps/lost-load"));
        string before = Snapshot("study");
        Tool.Succeed("suggest", At("study"), "--out", At("wider")).Expect(0, "one year");
        Assert.NotEmpty(StudyFolder.Load(At("wider")).Candidates);
        string costs = Write("costs.csv", "base_kv,rating_mw,new_cost_per_km,uprate_cost_per_km\n230,0,1,1\n");
        Tool.Run("suggest", At("study"), "--costs", costs).Expect(2, "costs.csv, line 2, column rating_mw");
        Assert.Equal(before, Snapshot("study"));
    }

    private static ImmutableArray<Suggestion> Suggest(Study study) => CandidateSuggester.Suggest(study).Items;
}
