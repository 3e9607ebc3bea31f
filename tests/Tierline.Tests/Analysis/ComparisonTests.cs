using System.Text.Json.Nodes;
using Tierline.Accounts;
using Tierline.Analysis.Comparisons;
using Tierline.Formats;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

public sealed class ComparisonTests : Scratch
{
    /// <summary>
    /// Over 1000 hours each MW of the line saves 40,000 and costs 10,000. With 20 MW more it earns a rent of 40 on all
    /// 70. With 60 MW more it is not congested, and the city's price falls to 10.
    /// </summary>
    private static readonly Study TwoBuses = new()
    {
        Format = 2,
        Years = 2,
        Periods = [new Period("all", 1000)],
        Lines = [new Line("AB", "A", "B", ReactancePu: 0.1, CapacityMw: 50)],
        Candidates = [new Candidate("AB", SizesMw: [20, 60], FixedCost: 0, CostPerMw: 10_000)],
        Participants =
        [
            new Participant("wind", "A", ParticipantKind.Generator, Price: 10, MaxMw: 500),
            new Participant("gas", "B", ParticipantKind.Generator, Price: 50, MaxMw: 500),
            new Participant("city", "B", ParticipantKind.Fixed, Price: null, MaxMw: 100),
        ],
    };

    [Fact]
    public void AMerchantUnderbuildsAndEachDifferenceIsWorkedOut()
    {
        JsonNode merchant = Compare(Save(TwoBuses), "fee:", "merchant: surplus_share=0").Expect(0).Json["designs"]![1]!;
        Assert.Equal(20, (double)merchant["plan"]![0]!["added_mw"]!);
        string[] keys = ["investment_cost", "net_benefit", "profit_gain", "consumers_gain", "like_terms_consumers"];
        double[] Read(string part) => [.. keys.Select(key => Math.Round((double)merchant[part]![key]!))];
        Assert.Equal([200_000, 600_000, 600_000, 0, 0], Read("figures"));
        Assert.Equal([-400_000, -800_000, -800_000, 0, -4_000_000], Read("difference"));

        Dictionary<string, string> row = Rows("out/compare.csv")[1];
        Assert.Equal(("design-merchant", "merchant"), (row["plan"], row["design"]));
        Near.Equal(-800_000, Number(row["difference.net_benefit"]), 1e-3);
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void TheSummarySaysWhatSocietyLosesAndMarksWhatIsNotProven()
    {
        string[] command = ["compare", Save(TwoBuses), "--design", "merchant: surplus_share=0", "--out", At("out")];
        string proven = Tool.Succeed(command).Out;
        Assert.Contains("another plan is built and society loses 800,000.", proven, StringComparison.Ordinal);
        Assert.DoesNotContain("not proven", proven, StringComparison.OrdinalIgnoreCase);

        string stopped = Tool.Run([.. command, "--time-limit", "0"]).Expect(4).Out;
        Assert.Contains(
            "society does equally well (not proven: no useful bound yet",
            stopped,
            StringComparison.Ordinal
        );
    }

    /// <summary>
    /// A plant of 1 MW behind a switch offers at 5 and revises to 70, where the bus price is 50. Under the paper's
    /// order it sells, and then runs rather than pay a penalty of 100. Clearing first, it stays off.
    /// </summary>
    [Theory]
    [InlineData(100, 40_000, 40_000)]
    [InlineData(20, -60_000, 0)]
    public void MarketOrdersAreComparedAtRevisedBids(double penalty, double gain, double gainAtBusPrices)
    {
        Study study = TwoBuses with
        {
            Candidates = [],
            ImbalancePenalty = penalty,
            Feeders = [new Feeder("f", "B", "net", BaseKv: 11, RootNode: "root")],
            FeederLines = [new FeederLine("net", "root", "end", 0, 0)],
            LocalParticipants =
            [
                new LocalParticipant("plant", "f", "end", ParticipantKind.Generator, Price: 5, MaxMw: 1)
                {
                    RevisedPrice = 70,
                },
            ],
        };
        DesignComparison comparison = Planner.Compare([
            new MarketDesign("paper", study),
            new MarketDesign("local", study with { MarketOrder = MarketOrder.LocalFirst }),
        ]);
        LikeTerms difference = comparison.Designs[1].Difference.OnLikeTerms!;
        Assert.False(comparison.ClearsAlike);
        Near.Equal(gain, difference.Society, 1);
        Near.Equal(gain, difference.Feeders, 1);
        Near.Equal(gainAtBusPrices, difference.SocietyAtBusPrices, 1);
    }

    [Fact]
    public void LikeTermsAgreeWithTheAccountsUnderScenariosStorageAndCounts()
    {
        Study region = StudyFolder.Load(Repository.Example("region"));
        Study study = region with
        {
            Years = 9,
            ModelledYears = [1, 8],
            Candidates = [region.Candidates[0], region.Candidates[^1]],
        };
        DesignComparison comparison = Planner.Compare(
            [
                new MarketDesign("paper", study),
                new MarketDesign("local", study with { MarketOrder = MarketOrder.LocalFirst }),
            ],
            new PlanOptions { Appraise = false }
        );
        static double Welfare(AccountSheet totals) => totals.OverallWelfare - totals.ReactivePayments;
        double nothing = Welfare(Planner.Evaluate(study, [], new PlanOptions { Appraise = false }).Totals);
        Assert.All(comparison.Designs, design =>
        {
            DesignFigures figures = design.Figures;
            Near.Equal(Welfare(design.Result.Totals) - nothing, figures.OnLikeTerms!.Society, 1);
            Near.Equal(figures.NetBenefit!.Value, figures.ProfitGain + figures.ConsumersGain + figures.OthersGain, 1);
        });

        comparison.Save(At("out"), withReport: false);
        Assert.Equal(["design-paper", "design-local", "nothing"], Rows("out/compare.csv").Select(row => row["plan"]));
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void DesignsDifferEvenWhereBuildingNothingIsInfeasible()
    {
        Participant wind = TwoBuses.Participants[0] with { MinMw = 50, Group = "wind" };
        Study study = TwoBuses with
        {
            Participants = TwoBuses.Participants.SetItem(0, wind),
            Growth = TwoBuses.Growth.Add("wind", 0.2),
        };
        JsonNode merchant = Compare(Save(study), "fee:", "merchant: surplus_share=0").Expect(0).Json["designs"]![1]!;
        Assert.Null(merchant["figures"]!["net_benefit"]);
        Near.Equal(-800_000, (double?)merchant["difference"]!["net_benefit"], 1e-3);
    }

    /// <summary>
    /// The only line must carry nothing, so gas makes the 100 MW that wind did in year 2, and 50 in year 1.
    /// </summary>
    [Fact]
    public void TheCostOfSecurityIsGivenOnlyOnLikeTermsAndIsNotTakenForItsWorth()
    {
        const string design = "secure: security=n-1, splitting_outages=survive";
        string summary = Tool.Succeed("compare", Save(TwoBuses), "--design", design, "--out", At("out")).Out;
        Assert.Contains("society loses 5.40 million", summary, StringComparison.Ordinal);
        Assert.Contains("what security costs and not what it is worth", summary, StringComparison.Ordinal);
        Assert.Single(summary.Split('\n'), line => line.Contains("secure less as it is", StringComparison.Ordinal));
    }

    [Fact]
    public void ARuleThatIsNotInForceLeavesTheMarketsAlike() =>
        Assert.True(Planner.Compare([new("a", TwoBuses), new("b", TwoBuses with { EmergencyFactor = 2 })]).ClearsAlike);

    [Fact]
    public void UnderAShareTheGapBetweenPlannersIsNotBlamedOnLocalMarkets() =>
        Assert.Null(Compare(Save(TwoBuses with { SurplusShare = 0 })).Expect(0).Json["cost_of_ignoring_local_markets"]);

    [Fact]
    public void NewDesignsReplaceTheOldOnesFoldersButNotTheUsers()
    {
        string study = Save(TwoBuses);
        Compare(study).Expect(0);
        Write("out/design-notes/mine.txt", "keep");
        Compare(study, "a:", "../b: planner=central").Expect(0);
        Compare(study, "a:", "c: budget=1").Expect(0);
        Assert.Equal(
            ["design-a", "design-c", "design-notes", "nothing"],
            Directory.GetDirectories(At("out")).Select(Path.GetFileName).Order()
        );
    }

    [Theory]
    [InlineData("central", "expected 'NAME: KEY=VALUE")]
    [InlineData("b: surplus_share=0,5", "expected 'NAME: KEY=VALUE")]
    [InlineData("b: surplus_shar=0", "Did you mean 'surplus_share'?")]
    [InlineData("b: surplus_share=2", "--design 'b'")]
    [InlineData("b: surplus_share=0, surplus_share=1", "given twice")]
    [InlineData("b: growth.fixed_demand=5%", "Other keys go in --set")]
    [InlineData("b: planner=king", "'king'")]
    [InlineData("A: planner=central", "would share the folder design-a")]
    public void ABadDesignIsRefusedAndNothingIsWritten(string design, string message)
    {
        Compare(Save(TwoBuses), "a:", design).Expect(2, message);
        Assert.False(Directory.Exists(At("out")));
    }

    [Fact]
    public void TheLibraryRefusesDesignsOfDifferentWorlds()
    {
        MarketDesign[] designs = [new("a", TwoBuses), new("b", TwoBuses with { DiscountRate = 0.1 })];
        Assert.Contains(
            "design 'b'",
            Assert.Throws<InvalidInputException>(() => Planner.Compare(designs)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void TheExperimentsOnDesignsRun()
    {
        string list = Path.Combine(Repository.Example("experiments"), "market-designs.csv");
        JsonNode done = Tool.Succeed(
            "experiments",
            list,
            "--only",
            "t2d33-shares",
            "--out",
            At("out"),
            "--no-report",
            "--json"
        ).Json;
        double[] losses =
        [
            .. done["t2d33-shares"]!["designs"]!
                .AsArray()
                .Select(design => -(double)design!["difference"]!["net_benefit"]!),
        ];
        Assert.Equal(losses.Order(), losses);
        Assert.True(losses[^1] > 0);
    }

    private Outcome Compare(string study, params string[] designs) =>
        Tool.Run([
            "compare",
            study,
            .. designs.SelectMany(design => new[] { "--design", design }),
            "--out",
            At("out"),
            "--no-report",
            "--json",
        ]);
}
