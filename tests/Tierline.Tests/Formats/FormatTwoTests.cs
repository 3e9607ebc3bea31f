using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;
using Tierline.Studies.Columns;

namespace Tierline.Tests.Formats;

/// <summary>Reading and writing format 2, and its border with format 1.</summary>
public sealed class FormatTwoTests : Scratch
{
    internal static string Everything => Repository.At("tests", "studies", "everything");

    [Fact]
    public void EveryValueReachesItsRecord()
    {
        Study study = StudyFolder.Load(Everything, warning => Assert.Fail(warning.ToString()));
        Assert.Equal((2, 2026, 9e7, 2030), (study.Format, study.BaseYear, study.Budget, study.ScenariosKnownFrom));
        Assert.Equal(
            (1.2, 0.3, 0.25, 0.5),
            (study.EmergencyFactor, study.RiskWeight, study.TailShare, study.SurplusShare)
        );
        Assert.Equal(
            (SecurityRule.NMinusOne, PlanObjective.WeightedRegret, MarketOrder.LocalFirst),
            (study.Security, study.Objective, study.MarketOrder)
        );
        Assert.Equal([2026, 2028, 2030], study.ModelledYears);
        Assert.Equal(
            (1.5 * 1.03, 20, 0.8),
            (study.PriceFactor("generation", 2), study.Co2PriceIn(2), study.CostScale[AssetKind.Storage])
        );
        Assert.Equal(
            new Bus("North")
            {
                X = 9.5,
                Y = 54.5,
                Area = "Coast",
                Label = "North Harbour",
                BaseKv = 380,
            },
            study.Buses[0]
        );
        Assert.Equal(
            [
                new Line("NC", "North", "Centre", 0.08, 150)
                {
                    RatingProfile = "season",
                    EmergencyFactor = 1.4,
                    MinAngleDeg = -30,
                    MaxAngleDeg = 35,
                    ResistancePu = 0.008,
                    BaseKv = 380,
                    LengthKm = 390,
                },
                new Line("CS", "Centre", "South", 0.06, 200)
                {
                    PhaseShiftDeg = 2,
                    FirstYear = 2020,
                    LastYear = 2029,
                    Contingency = false,
                },
                new Line("NS", "North", "South", 0.15, null),
                new Line("Link", "North", "South", 0, 60)
                {
                    Kind = LineKind.Dc,
                    MinFlowMw = 5,
                    Efficiency = 0.97,
                },
            ],
            study.Lines
        );
        Assert.Equal(
            [
                new Store("Battery", "South", 0, 4)
                {
                    ChargeEfficiency = 0.92,
                    DischargeEfficiency = 0.94,
                    Price = 1.5,
                    FirstYear = 2027,
                    LastYear = 2040,
                },
                new Store("Lake", "Centre", 80, 100)
                {
                    InflowMw = 25,
                    Profile = "river",
                    CanCharge = false,
                },
            ],
            study.Storage
        );
        Assert.Equal(
            new FeederNode("village", "farm")
            {
                MinVoltage = 0.92,
                MaxVoltage = 1.08,
                ShuntMw = 0.002,
                ShuntMvar = 0.1,
            },
            study.FeederNodes[0]
        );

        Study fast = study.In(study.Scenarios[1]);
        Assert.Equal(
            (0.04, 3, 2 * 1.05, 80),
            (
                fast.Growth["fixed_demand"],
                fast.GroupFactor("wind", 3),
                fast.PriceFactor("generation", 2),
                fast.Co2PriceIn(5)
            )
        );
        Assert.Equal((60, 3, 5000), (fast.ImbalancePenalty, fast.ReactivePrice, fast.ValueOfLostLoad));
        Assert.Equal(study.Periods, fast.Periods);
        Assert.Equal([0.2, 0.1], study.In(study.Scenarios[2]).Periods.Select(period => period.Profiles["river"]));
    }

    /// <summary>So a new key or column must be added to the fixture, where the round trip then covers it.</summary>
    [Fact]
    public void TheFixtureUsesEveryKeyAndColumn()
    {
        Study study = StudyFolder.Load(Everything);
        Assert.Equal(["encoding"], KeyTable.Plain.Where(key => key.IsDefaultIn(study)).Select(key => key.Field.Name));
        Assert.All(KeyTable.Grouped, key => Assert.NotEmpty(key.Get(study)));
        Assert.All(StudyTable.All, table =>
            Assert.Equal(table.Columns.Count, table.Accept(new ColumnWriter(study)).Count)
        );
    }

    [Fact]
    public void AStudyThatUsesEverythingIsSavedAndReadBackUnchanged()
    {
        Study study = StudyFolder.Load(Everything);
        Study saved = StudyFolder.Load(Save(study), warning => Assert.Fail(warning.ToString()));
        Assert.Equal(
            System.Text.Json.JsonSerializer.Serialize(study),
            System.Text.Json.JsonSerializer.Serialize(saved)
        );
    }

    [Fact]
    public void AStudyBuiltInCodeIsSavedInTheFormatThatItNeeds()
    {
        Study plain = Repository.Load("traps/two-bus");
        Study[] studies =
        [
            plain,
            plain with
            {
                Budget = 1e9,
            },
            plain with
            {
                CostScale = plain.CostScale.Add(AssetKind.Line, 2),
            },
            plain with
            {
                Lines = [plain.Lines[0] with { LengthKm = 5 }],
            },
            plain with
            {
                Periods = [new Period("1", 8760) { Cycle = "year" }],
            },
            plain with
            {
                Scenarios = [new Scenario("only", 1)],
            },
        ];
        Assert.Equal(
            [1, 2, 2, 2, 2, 2],
            studies.Select((study, index) => StudyFolder.Load(Save(study, $"{index}")).Format)
        );
    }

    [Fact]
    public void TheSettingsShowTheKeysOfTheStudysFormat()
    {
        JsonObject settings = SettingsJson.Build(StudyFolder.Load(Everything));
        Assert.Equal("n-1", (string?)settings["security"]);
        Assert.Equal("[2026,2028,2030]", settings["modelled_years"]!.ToJsonString());
        Assert.Equal("""{"line":1.3,"storage":0.8}""", settings["cost_scale"]!.ToJsonString());
        Assert.False(SettingsJson.Build(Repository.Load("traps/two-bus")).ContainsKey("security"));
    }

    [Theory]
    [InlineData("cost_scale=2", """{"generator":2,"line":2,"storage":2}""")]
    [InlineData("cost_scale.Generator=150%", """{"generator":1.5,"line":1.3,"storage":0.8}""")]
    [InlineData("cost_scale=", "{}")]
    public void CostScaleIsSetForAllKindsOrForOne(string setting, string expected) =>
        Assert.Equal(
            expected,
            Tool.Succeed("check", Everything, "--set", setting, "--json").Json["settings"]![
                "cost_scale"
            ]!.ToJsonString()
        );

    [Fact]
    public void TheHashCoversAScenariosOwnPeriods()
    {
        string before = new StudyFiles(Copy(Everything)).Sha256;
        Edit("study/periods_dry.csv", "0.7,0.3", "0.7,0.4");
        Assert.NotEqual(before, new StudyFiles(At("study")).Sha256);
    }

    [Fact]
    public void CheckSaysWhatTheStudyUses()
    {
        string summary = Tool.Succeed("check", Everything).Out;
        string[] sentences =
        [
            "Years: 2026 to 2030; modelled: 2026, 2028, 2030.",
            "Candidates: 2 lines, 1 store, 1 generator, 1 project, 1 exclusive set, a budget of 90,000,000.",
            "Security: n-1 over 2 lines",
            "Scenarios: slow (40%), fast (35%), dry (25%); objective: weighted-regret; known from year 2030.",
            "Markets: local-first, with a surplus share of 0.5.",
        ];
        Assert.All(sentences, sentence => Assert.Contains(sentence, summary, StringComparison.Ordinal));
    }

    [Fact]
    public void FormatOneKeepsAProfileCalledCycleAndASweepsScenarios()
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        Write("study/periods.csv", "period,hours,cycle\nall,8760,0.5\n");
        Write("study/participants.csv", "name,bus,kind,price,max_mw,profile\nG,A,generator,1,5,cycle\n");
        string hash = new StudyFiles(folder).Sha256;
        Write("study/scenarios.csv", "label,scale.generation\nlow,0.5\n");
        Write("study/storages.csv", "notes\n");

        Study study = StudyFolder.Load(folder, warning => Assert.Fail(warning.ToString()));
        Assert.Equal((null, 0.5), (study.Periods[0].Cycle, study.Periods[0].Profiles["cycle"]));
        Assert.Equal(hash, new StudyFiles(folder).Sha256);
        InvalidInputException refusal = Assert.Throws<InvalidInputException>(() =>
            Save(study with { Budget = 1 }, "newer")
        );
        Assert.Contains("Rename the profile", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void FormatOneSettingsOverFormatTwoTablesWorkAndSayWhatIsNotRead()
    {
        string folder = Copy(Everything);
        Write("study/study.yaml", "format: 1\nyears: 5\nimbalance_penalty: 40\n");
        Edit("study/candidates.csv", ",2027,", ",2,");
        Edit("study/candidates.csv", ",2028,", ",3,");
        Tool.Run("check", folder)
            .Expect(
                0,
                "storage.csv: this table needs 'format: 2'",
                "scenarios.csv: this table needs 'format: 2'",
                "feeder_nodes.csv: this table needs 'format: 2'",
                "the column 'count' needs 'format: 2'",
                "the column 'cycle' needs 'format: 2'",
                "the column 'first_year' needs 'format: 2'",
                "'length_km'",
                "the header 'asset' is of format 2",
                "line 4: a candidate that is not a line needs 'format: 2'"
            );
        Study study = StudyFolder.Load(folder);
        Assert.Equal(["NC", "CS"], study.Candidates.Select(candidate => candidate.Line));
        Assert.Equal(1, StudyKeys.FormatNeededBy(study));
    }

    [Fact]
    public void AFormatTwoKeyNeedsTheFormatSetToo()
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        Write("study/storage.csv", "name,bus,power_mw,duration_h\nBattery,A,1,2\n");
        Tool.Run("check", folder, "--set", "security=n-1").Expect(2, "'security' is not a key of format 1");
        Tool.Run("sweep", folder, "--vary", "budget=1 2", "--out", At("out")).Expect(2, "needs 'format: 2'");
        Assert.False(Path.Exists(At("out")));

        Outcome outcome = Tool.Succeed("check", folder, "--set", "security=n-1", "--set", "format=2", "--json");
        Assert.Equal(1, (int)outcome.Json["stores"]!);
        var files = new StudyFiles(folder);
        Assert.NotEqual(files.Sha256, files.Origin([new Setting("format", "2", "--set")]).Sha256);
    }

    [Fact]
    public void AResultOfAnOverriddenFormatIsVerifiedAgainstTheFilesThatItRead()
    {
        string folder = Copy(Repository.Case("traps/two-bus"));
        Write("study/storage.csv", "name,bus,power_mw,duration_h\n");
        Tool.Succeed("plan", folder, "--set", "format=2", "--out", At("out"), "--no-report");
        Tool.Succeed("verify", At("out"));
        Edit("study/storage.csv", "duration_h", "duration_h,price");
        Assert.NotEqual(0, Tool.Run("verify", At("out")).Code);
    }

    [Fact]
    public void AReactanceOfAlmostNothingJoinsTwoBuses()
    {
        var study = new Study
        {
            Periods = [new Period("hour", 1)],
            Lines = [new("AB", "A", "B", 6e-10, 500), new("BC", "B", "C", 0.1, 500), new("AC", "A", "C", 0.1, 100)],
            Participants =
            [
                new("Cheap", "A", ParticipantKind.Generator, 10, 400),
                new("Dear", "C", ParticipantKind.Generator, 30, 400),
                new("City", "C", ParticipantKind.Fixed, null, 300),
            ],
        };
        JsonNode result = Tool.Succeed("plan", Save(study), "--out", At("out"), "--no-report", "--json").Json;
        // Both paths carry the 100 MW that AC allows.
        Assert.Equal((200 * 10) + (100 * 30), (double)result["totals"]!["generation_cost"]!, tolerance: 1e-3);
    }

    [Fact]
    public void WhatTheStartersCommentsSuggestIsValid()
    {
        Tool.Succeed("new", "starter", At("study"));
        string[] lines = Read("study/study.yaml").Split('\n');
        string[] rows =
        [
            .. lines.Where(line => line.StartsWith("#   ", StringComparison.Ordinal)).Select(line => line[4..]),
        ];
        File.WriteAllLines(At("study/study.yaml"), lines.Select(line => line is ['#', >= 'a', ..] ? line[1..] : line));
        File.WriteAllLines(At("study/storage.csv"), rows[..2]);
        File.WriteAllLines(At("study/scenarios.csv"), rows[2..]);

        Study study = StudyFolder.Load(At("study"));
        Assert.Equal((SecurityRule.NMinusOne, 1, 2), (study.Security, study.Storage.Length, study.Scenarios.Length));
    }
}
