using System.Collections.Immutable;
using System.Text.Json.Nodes;
using Tierline.Analysis.Verification;
using Tierline.Formats.StudyFolders;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

/// <summary>
/// Results that are consistent in themselves, but are those of another study, must fail the very check that tells the
/// two apart. So must results in which one cell was changed.
/// </summary>
public sealed class ForgedResultTests : Scratch
{
    /// <summary>Wind at A, a town at B with a battery and a feeder, a loop through C, and a spur to D.</summary>
    private static readonly Study Region = new()
    {
        Years = 3,
        BaseYear = 2030,
        DiscountRate = 0.05,
        ImbalancePenalty = 100,
        ReactivePrice = 1,
        Co2Price = [10],
        Security = SecurityRule.NMinusOne,
        Periods = [Half("night", load: 0.3, wind: 1), Half("day", load: 1, wind: 0.5)],
        Lines =
        [
            new("AB", "A", "B", 0.1, 60) { ResistancePu = 0.01 },
            new("AC", "A", "C", 0.1, 200),
            new("CB", "C", "B", 0.1, 200),
            new("CD", "C", "D", 0.1, 50),
            new("link", "B", "A", 0, 5) { Kind = LineKind.Dc },
        ],
        Participants =
        [
            new("wind", "A", ParticipantKind.Generator, 0, 150) { Profile = "wind" },
            new("coal", "A", ParticipantKind.Generator, 20, 100) { Co2TPerMwh = 1 },
            new("gas", "B", ParticipantKind.Generator, 60, 200) { Co2TPerMwh = 0.4 },
            new("town", "B", ParticipantKind.Fixed, null, 150) { Profile = "load" },
            new("village", "D", ParticipantKind.Fixed, null, 4),
        ],
        Storage = [new("battery", "B", 10, 0.5) { ChargeEfficiency = 0.9, Price = 1 }],
        Feeders = [new("suburb", "B", "street", 11, "root") { Count = 2 }],
        FeederLines = [new("street", "root", "end", 1, 1)],
        LocalParticipants =
        [
            new("homes", "suburb", "end", ParticipantKind.Fixed, null, 2) { MaxMvar = 0.5 },
            new("engine", "suburb", "end", ParticipantKind.Generator, 40, 1),
        ],
        Candidates =
        [
            new("AB", [20], 1000, 10) { YearlyCost = 50 },
            new("AC", [20], 1000, 10),
            new("battery", [5], 1000, 10) { Kind = AssetKind.Storage },
            new("wind", [10], 1000, 10) { Kind = AssetKind.Generator },
        ],
    };

    private static readonly Study Futures = Region with
    {
        Scenarios = [new("calm", 0.6), new("dear", 0.4) { Co2Price = [30] }],
        ScenariosKnownFrom = 3,
    };

    private static readonly Study LocalFirst = Region with { MarketOrder = MarketOrder.LocalFirst };

    private static readonly Investment[] Plan =
    [
        new("AB", 2, 20),
        new("battery", 3, 7) { Kind = AssetKind.Storage },
        new("wind", 3, 10) { Kind = AssetKind.Generator },
    ];

    /// <summary>By what the mismatch must say, the study that the region's results are passed off as.</summary>
    private static readonly Dictionary<string, Study> Claims = new()
    {
        ["against the budget"] = Region with { Budget = 3000 },
        ["the project 'p' is not built whole"] = WithCandidates(row => row with { Project = "p" }),
        ["3 of the exclusive options 'x'"] = WithCandidates(row => row with { Exclusive = "x" }),
        ["not between its earliest and latest"] = WithCandidates(row => row with { LatestYear = 2031 }),
        ["not a modelled year"] = Region with { ModelledYears = [1, 3] },
        ["the cost of 'AB' is 1200; expected 2400"] = Region with { CostScale = One(AssetKind.Line, 2.0) },
        ["investment_cost is"] = WithCandidates(row => row with { YearlyCost = 70 }),
        ["incentive_fee is"] = Region with { SurplusShare = 0.5 },
        ["the price met by 'gas' is 64; expected 68"] = Region with { Co2Price = [20] },
        ["year 2031, period 'day': the price met by 'gas'"] = Region with { PriceGrowth = One("generation", 0.1) },
        ["the price met by 'gas' is 64; expected 34"] = Region with
        {
            PriceScale = One("generation", ImmutableArray.Create(0.5)),
        },
        ["year 2032, period 'day': the wholesale dispatch of 'gas'"] = Region with
        {
            Participants = Region.Participants.SetItem(2, Region.Participants[2] with { LastYear = 2031 }),
        },
        ["the net withdrawal at bus 'B'"] = Region with { Feeders = [Region.Feeders[0] with { Count = 3 }] },
        ["the capacity of 'AC' is 200; expected 60"] = WithLine("AC", line => line with { RatingProfile = "load" }),
        ["the capacity of 'AC' is 200; expected 0"] = WithLine("AC", line => line with { FirstYear = 2031 }),
        ["the flow on 'link' is -5; expected at least 0"] = WithLine("link", line => line with { MinFlowMw = 0 }),
        ["the flow on 'AC' is"] = WithLine("AC", line => line with { MaxAngleDeg = 0.1 }),
        ["after the loss of 'AB', 'CB' carries"] = WithLine("CB", line => line with { EmergencyFactor = 0.2 }),
        ["the flow cut off by the loss of 'CD' is 4"] = Region with { SplittingOutages = SplittingOutages.Survive },
        ["the loss of 'CD' is listed as skipped"] = WithLine("CD", line => line with { Contingency = false }),
        ["the congestion price of 'AB' is"] = Region with { EmergencyFactor = 1.5 },
        ["the study has no limit on 'AB' after"] = WithLine("AC", line => line with { Contingency = false }),
        ["the level of 'battery' is 5; expected at most 4"] = WithBattery(store => store with { DurationH = 0.4 }),
        ["the level of 'battery' is 0; expected -"] = WithBattery(store => store with { DischargeEfficiency = 0.8 }),
        ["the charge of 'battery'"] = WithBattery(store => store with { CanCharge = false, InflowMw = 1 }),
        ["by discharging 'battery'"] = WithBattery(store => store with { Price = 5 }),
        ["by idling 'battery'"] = WithBattery(store => store with { Price = 0 }),
        ["given the inflow that it takes"] = WithBattery(store => store with { InflowMw = 1 }),
        ["the rise since the period before"] = WithBattery(store => store with { DurationH = 2 }),
        ["transmission_losses: with_plan"] = WithLine("AB", line => line with { ResistancePu = 0.02 }),
    };

    public static TheoryData<string> Mismatches => [.. Claims.Keys];

    [Theory]
    [MemberData(nameof(Mismatches))]
    public void TheResultsOfAnotherStudyAreToldApart(string mismatch)
    {
        Evaluate(Region, Plan);
        AssertMismatch(PassOffAs(Claims[mismatch]), mismatch);
    }

    [Fact]
    public void ALossyLinkMustDeliverLessThanItTakes()
    {
        Line oneWay = new("link", "A", "B", 0, 5) { Kind = LineKind.Dc, MinFlowMw = 0 };
        Evaluate(WithLine("link", _ => oneWay with { Efficiency = 0.9 }), Plan);
        VerificationResult forged = PassOffAs(WithLine("link", _ => oneWay));
        AssertMismatch(forged, "the net withdrawal at bus 'B' is -0.5");
        AssertMismatch(forged, "the price difference across 'link'");
    }

    [Fact]
    public void ALineMayBeBuiltInOneScenarioOnlyOnceThatIsKnown()
    {
        Evaluate(Futures with { ScenariosKnownFrom = 2 }, [new("AB", 2, 20) { Scenario = "dear" }]);
        AssertMismatch(PassOffAs(Futures), "before the scenario is known");
    }

    [Fact]
    public void EachScenarioIsCheckedWithItsOwnPricesAndProbability()
    {
        Evaluate(Futures, Plan);
        Study dearer = Futures with { Scenarios = [new("calm", 0.5), new("dear", 0.5) { Co2Price = [40] }] };
        VerificationResult forged = PassOffAs(dearer);
        AssertMismatch(forged, "scenario 'dear', year 2030, period 'day': the price met by 'gas' is 72; expected 76");
        AssertMismatch(forged, "the mean market_welfare");
        Assert.DoesNotContain(forged.Mismatches, text =>
            text.StartsWith("scenario 'calm', year", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void OnlyAGivenPlanMayHaveASizeThatIsNotListed()
    {
        Evaluate(Region, Plan);
        Edit("out/result.json", "\"evaluate\"", "\"search\"");
        AssertMismatch(Verifier.Verify(At("out")), "7 MW is not one of its sizes");
    }

    [Fact]
    public void ARegretMustFollowFromTheScenariosOwnBestPlan()
    {
        Evaluate(Futures, Plan);
        EditResult(result => result["scenarios"]![1]!["regret"] = (double)result["scenarios"]![1]!["regret"]! + 100);
        VerificationResult forged = Verifier.Verify(At("out"));
        AssertMismatch(forged, "scenario 'dear': against its own best plan, regret");
        AssertMismatch(forged, "value_of_perfect_foresight");
    }

    [Theory]
    [InlineData("alternatives/1/loss", "the alternative of rank 2: its loss is")]
    [InlineData("alternatives/1/rank", "the alternative of rank 2: its rank is")]
    [InlineData("alternatives/1/plan/0/cost", "the alternative of rank 2: the cost of")]
    [InlineData("alternatives/0/plan/0/year", "the alternative of rank 1 is not the plan")]
    [InlineData("scenarios/1/own_plan/plan/0/added_mw", "the best plan for 'dear': the study does not allow")]
    [InlineData("mean_future/plan/0/discounted_cost", "the plan for the mean future: the discounted_cost of")]
    public void APlanThatIsOnlyNamedMustStillBeAllowedAndCostWhatItSays(string path, string mismatch)
    {
        Planner.Plan(Futures, new PlanOptions { Threads = 1, Alternatives = 1 }).Save(At("out"), withReport: false);
        Assert.Empty(Verifier.Verify(At("out")).Mismatches);
        EditResult(result =>
        {
            JsonNode figure = path.Split('/')
                .Aggregate(result, (node, step) => int.TryParse(step, out int index) ? node[index]! : node[step]!);
            figure.ReplaceWith((double)figure + 1);
        });
        AssertMismatch(Verifier.Verify(At("out")), mismatch);
    }

    [Theory]
    [InlineData("compare")]
    [InlineData("sweep", "--vary", "years=2")]
    public void TheTableOfASweepOrComparisonMustRepeatItsResults(string command, params string[] options)
    {
        Tool.Succeed([command, Repository.Case("traps/two-bus"), .. options, "--no-report", "--out", At("out")]);
        Tool.Succeed("verify", At("out"));
        string welfare = Rows($"out/{command}.csv")[0]["market_welfare"];
        Edit($"out/{command}.csv", $",{welfare},", ",1,");
        Tool.Run("verify", At("out")).Expect(1, $"{command}.csv, the row of", "market_welfare is 1; expected");
    }

    /// <summary>Its own prices agree with its bids, but at the bus's price the engine should be running.</summary>
    [Fact]
    public void AFeederThatClearsFirstMustDoItsBestAtItsBusPrice()
    {
        Evaluate(
            LocalFirst with
            {
                Feeders = [Region.Feeders[0] with { ExportLimitMw = 0, ImportLimitMw = 1.5 }],
            },
            Plan
        );
        AssertMismatch(PassOffAs(LocalFirst), "what it forgoes per hour by the dispatch of 'engine'");
    }

    [Fact]
    public void AnOutageThatSplitsTheGridMustBeListed()
    {
        Evaluate(WithLine("CD", line => line with { Contingency = false }), Plan);
        AssertMismatch(PassOffAs(Region), "the loss of 'CD' splits the grid, but is not listed");
    }

    [Theory]
    [InlineData("storage_dispatch", "charge_mw discharge_mw inflow_mw level_mwh power_mw energy_value")]
    [InlineData("outages", "flow_mw limit_mw shadow_price congestion_price stranded_mw")]
    [InlineData("nothing_prices", "price angle_rad calendar_year")]
    [InlineData("nothing_flows", "flow_mw congestion_price")]
    [InlineData("nothing_dispatch", "cleared_mw")]
    [InlineData("nothing_storage_dispatch", "level_mwh energy_value")]
    [InlineData("nothing_outages", "congestion_price stranded_mw")]
    [InlineData("nothing_exchange", "nominated_mw")]
    [InlineData("plan", "year added_mw cost yearly_cost discounted_cost calendar_year")]
    [InlineData("accounts", "storage_surplus net_benefit profit_gain capital_cost")]
    [InlineData("scenario_accounts", "storage_surplus net_benefit profit_gain capital_cost mean_price")]
    [InlineData("scenario_results", "probability net_benefit benefit regret")]
    [InlineData("gains", "gain_before_fee fee gain_after_fee")]
    [InlineData("volumes", "cleared_mw cleared_mwh")]
    [InlineData("indicators", "with_plan with_nothing change")]
    public void AChangedCellIsCaught(string table, string columns)
    {
        Evaluate(Futures, Plan);
        string file = At($"out/{table}.csv");
        string[][] original = [.. File.ReadAllLines(file).Select(line => line.Split(','))];
        foreach (string column in columns.Split(' '))
        {
            int position = Array.IndexOf(original[0], column);
            string[][] rows = Array.ConvertAll(original, cells => cells.ToArray());
            string[] last = rows.Last(cells => cells[position].Length > 0);
            last[position] = StudyKeys.Format(Number(last[position]) + 1);
            File.WriteAllLines(file, rows.Select(cells => string.Join(',', cells)));
            Assert.False(Verifier.Verify(At("out")).Passed, $"A change to {column} was not caught.");
        }
    }

    [Fact]
    public void TheNetBenefitIsRecomputedOnlyFromAStoredClearingOfBuildingNothing()
    {
        static bool IsOfNetBenefit(string text) => text.Contains("net_benefit", StringComparison.Ordinal);
        Assert.DoesNotContain(Evaluate(Region, Plan).NotProven, IsOfNetBenefit);
        EditResult(result => result["years"]![2]!["net_benefit"] = 1);
        AssertMismatch(Verifier.Verify(At("out")), "year 2032: net_benefit is 1; expected");

        Assert.Contains(Evaluate(Region, Plan, appraise: false).NotProven, IsOfNetBenefit);
    }

    [Theory]
    [InlineData("shed_mwh")]
    [InlineData("local_shed_mwh")]
    public void LoadThatWasServedCannotBeCalledShed(string key)
    {
        Evaluate(Region, Plan);
        EditResult(result => result[key] = 1);
        AssertMismatch(Verifier.Verify(At("out")), $"{key} is 1; expected 0");
    }

    [Fact]
    public void AHugeValueOfLostLoadDoesNotHideAWrongPrice()
    {
        Study study = Region with { ValueOfLostLoad = 1e10, Feeders = [], FeederLines = [], LocalParticipants = [] };
        Evaluate(study, Plan);
        AssertMismatch(PassOffAs(study with { Co2Price = [10.1] }), "the price met by 'gas'");
    }

    private static Period Half(string name, double load, double wind) =>
        new(name, 4380) { Cycle = "day", Profiles = One("load", load).Add("wind", wind) };

    private static ImmutableDictionary<TKey, TValue> One<TKey, TValue>(TKey key, TValue value)
        where TKey : notnull => ImmutableDictionary<TKey, TValue>.Empty.Add(key, value);

    private static Study WithLine(string name, Func<Line, Line> change) =>
        Region with
        {
            Lines = [.. Region.Lines.Select(line => line.Name == name ? change(line) : line)],
        };

    private static Study WithCandidates(Func<Candidate, Candidate> change) =>
        Region with
        {
            Candidates = [.. Region.Candidates.Select(change)],
        };

    private static Study WithBattery(Func<Store, Store> change) =>
        Region with
        {
            Storage = [change(Region.Storage[0])],
        };

    private static void AssertMismatch(VerificationResult result, string expected) =>
        Assert.True(
            result.Mismatches.Any(mismatch => mismatch.Contains(expected, StringComparison.Ordinal)),
            $"Expected \"{expected}\" among:\n{string.Join('\n', result.Mismatches)}"
        );

    /// <summary>Saves honest results, which must pass.</summary>
    private VerificationResult Evaluate(Study study, Investment[] plan, bool appraise = true)
    {
        var options = new PlanOptions { Threads = 1, Appraise = appraise };
        Planner.Evaluate(study, plan, options).Save(At("out"), withReport: false);
        VerificationResult honest = Verifier.Verify(At("out"));
        Assert.True(honest.Passed, string.Join('\n', honest.Mismatches));
        return honest;
    }

    private VerificationResult PassOffAs(Study claimed)
    {
        string folder = Save(claimed, "claimed");
        EditResult(result => result["study"]!["sha256"] = new StudyFiles(folder).Origin([]).Sha256);
        return Verifier.Verify(At("out"), folder);
    }

    private void EditResult(Action<JsonNode> change)
    {
        JsonNode result = JsonOf("out/result.json");
        change(result);
        Write("out/result.json", result.ToJsonString());
    }
}
