using System.Collections.Immutable;
using Tierline.Formats;
using Tierline.Formats.Export;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

public sealed class GridExportTests : Scratch
{
    private static readonly Investment[] Built =
    [
        new("AC", 2031, 40),
        new("wind", 2032, 50) { Kind = AssetKind.Generator },
    ];

    /// <summary>Has one of everything that changes a clearing and that the two formats can hold.</summary>
    private static Study Varied { get; } =
        new()
        {
            Format = 2,
            BaseYear = 2030,
            Years = 3,
            BaseMva = 50,
            Co2Price = [0, 10, 30],
            Growth = ImmutableDictionary<string, double>.Empty.Add("fixed_demand", 0.1),
            PriceGrowth = ImmutableDictionary<string, double>.Empty.Add("generation", 0.05),
            Buses =
            [
                new Bus("A") { BaseKv = 380 },
                new Bus("=B's") { BaseKv = 380 },
                new Bus("C") { BaseKv = 220 },
                new Bus("D"),
            ],
            Lines =
            [
                new Line("AB", "A", "=B's", 0.1, 80) { RatingProfile = "rating" },
                new Line("BC", "=B's", "C", 0.2, null) { PhaseShiftDeg = 2 },
                new Line("AC", "A", "C", 0.3, 0),
                new Line("retired", "A", "C", 0.01, 500) { LastYear = 2030 },
                new Line("out", "A", "D", 0, 30)
                {
                    Kind = LineKind.Dc,
                    MinFlowMw = 0,
                    Efficiency = 0.9,
                },
                new Line("back", "D", "C", 0, 20) { Kind = LineKind.Dc, MinFlowMw = -5 },
            ],
            Candidates =
            [
                new Candidate("AC", [40], 0, 1),
                new Candidate("wind", [50], 0, 1) { Kind = AssetKind.Generator },
            ],
            Participants =
            [
                new Participant("wind", "A", ParticipantKind.Generator, 1, 100) { Profile = "wind" },
                new Participant("coal", "A", ParticipantKind.Generator, 20, 200) { MinMw = 10, Co2TPerMwh = 0.9 },
                new Participant("gas", "C", ParticipantKind.Generator, 70, 400) { PriceProfile = "rating" },
                new Participant("mill", "D", ParticipantKind.Consumer, 65, 25) { MinMw = 2 },
                new Participant("city", "C", ParticipantKind.Fixed, null, 200) { Profile = "load" },
            ],
            Storage =
            [
                new Store("battery", "C", 15, 2)
                {
                    ChargeEfficiency = 0.9,
                    Price = 1,
                    InflowMw = 2,
                    Profile = "wind",
                },
            ],
            Periods =
            [
                Hour("noon", 300, "summer", 1, 0.9, 0.3),
                Hour("dusk", 65, "winter", 0.9, 0.2, 1),
                Hour("night", 300, "summer", 0.8, 0.4, 0.9),
            ],
        };

    [Fact]
    public void APypsaFolderClearsAsItsYearDoes()
    {
        string results = Evaluate(Varied);
        Tool.Succeed("export", At("study"), "--plan", results, "--year", "2032", "--out", At("grid"));
        PlanResult original = Planner.Evaluate(Varied, Built);
        PlanResult again = Reimport("grid");
        Near.Equal(original.Years[2].MarketWelfare, again.Totals.MarketWelfare, 1e-3);
        Near.Equal(original.Years[2].GenerationCost, again.Totals.GenerationCost, 1e-3);
        Near.Equal(
            original.Prices.Where(row => row.Year == 3).OrderBy(row => row.Period).Select(row => row.Price),
            again.Prices.OrderBy(row => row.Period).Select(row => row.Price),
            1e-6
        );
    }

    [Theory]
    [InlineData(1, "dusk")]
    [InlineData(2, "noon")]
    [InlineData(3, "night")]
    public void AMatpowerCaseClearsAsItsPeriodDoes(int year, string period)
    {
        GridExport.ToMatpower(
            Varied,
            At("grid.m"),
            new ExportOptions
            {
                Year = year,
                Period = period,
                Plan = [.. Built],
            }
        );
        Near.Equal(
            Planner
                .Evaluate(Varied, Built)
                .Flows.Where(row => row.Year == year && row.Period == period && row.FlowMw != 0)
                .Select(row => row.FlowMw),
            Reimport("grid.m").Flows.Where(row => row.FlowMw != 0).Select(row => row.FlowMw),
            1e-6
        );
    }

    [Fact]
    public void AMatpowerCaseHoldsTheDispatchAndThePlan()
    {
        Study study = Repository.Load("traps/two-bus");
        PlanResult result = Planner.Plan(study);
        GridExport.ToMatpower(study, At("2 bus.m"), new ExportOptions { Plan = [.. result.Plan] });
        string text = Read("2 bus.m");
        Assert.StartsWith("function mpc = case_2_bus\n", text, StringComparison.Ordinal);
        double[] Row(string name) =>
            [
                .. text.Split('\n')
                    .First(line => line.EndsWith($"% {name}", StringComparison.Ordinal))
                    .Split(';')[0]
                    .Trim()
                    .Split('\t')
                    .Select(Number),
            ];
        Assert.Equal(study.Lines[0].CapacityMw + result.Plan.Single().AddedMw, Row(study.Lines[0].Name)[5]);
        Participant generator = study.Participants[0];
        Near.Equal(result.Dispatch.Last(row => row.Name == generator.Name).ClearedMw, Row(generator.Name)[1], 1e-9);
    }

    [Theory]
    [InlineData("grid")]
    [InlineData("grid.m")]
    public void AFeedersBidsStandBehindItsLimits(string target)
    {
        Study study = Repository.Load("traps/tied-bids");
        study = study with
        {
            Feeders = [study.Feeders[0] with { Count = 2, ExportLimitMw = 0.2 }],
            LocalParticipants = [study.LocalParticipants[0] with { Price = 5 }],
        };
        Tool.Succeed("export", Save(study), "--year", "1", "--out", At(target));
        Near.Equal(8760 * ((0.4 * 5) + (9.6 * 30)), Reimport(target).Totals.GenerationCost, 1e-3);
    }

    [Fact]
    public void AScenarioMustBeNamedAndIsThenUsed()
    {
        var low = new Scenario("low", 0.5) { Co2Price = [0] };
        Study study = Varied with { Scenarios = [new Scenario("high", 0.5), low] };
        Tool.Run("export", Save(study), "--format", "pypsa", "--out", At("grid"))
            .Expect(2, "expected one of 'high', 'low'");
        Tool.Succeed("export", At("study"), "--scenario", "low", "--out", At("grid"));
        Near.Equal(
            Planner.Evaluate(study.In(low), []).Years[2].MarketWelfare,
            Reimport("grid").Totals.MarketWelfare,
            1e-3
        );
    }

    [Theory]
    [InlineData("--out grid.m", "expected one of 'noon', 'dusk', 'night'")]
    [InlineData("--out grid --year 2040", "expected one from 2030 to 2032")]
    [InlineData("--out grid --scenario wet", "the study has none")]
    [InlineData("--out model.lp --year 2", "no meaning for an LP file")]
    [InlineData("--out grid.m --gamma 0.5", "no meaning for a grid")]
    [InlineData("--out mine.m --period noon", "will not be overwritten")]
    [InlineData("--out study --year 1", "nothing in it will be overwritten")]
    public void ARefusalChangesNothing(string options, string phrase)
    {
        Save(Varied);
        Write("mine.m", "% the user's own");
        string before = Snapshot("");
        string[] words = options.Split(' ');
        Tool.Run(["export", At("study"), words[0], At(words[1]), .. words[2..]]).Expect(2, phrase);
        Assert.Equal(before, Snapshot(""));
    }

    private static Period Hour(string name, double hours, string cycle, double rating, double wind, double load) =>
        new(name, hours)
        {
            Cycle = cycle,
            Profiles = ImmutableDictionary<string, double>
                .Empty.Add("rating", rating)
                .Add("wind", wind)
                .Add("load", load),
        };

    private string Evaluate(Study study)
    {
        Save(study);
        Planner.Evaluate(study, Built).Save(At("results"));
        return At("results");
    }

    private PlanResult Reimport(string name)
    {
        Tool.Succeed("import", At(name), "--out", At("again"));
        return Planner.Evaluate(StudyFolder.Load(At("again")), []);
    }
}
