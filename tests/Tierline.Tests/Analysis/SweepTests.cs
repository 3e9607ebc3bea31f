using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

public sealed class SweepTests : Scratch
{
    [Fact]
    public void EachPointOfAGridEqualsItsOwnPlan()
    {
        string study = Repository.Case("small/small-1");
        Tool.Succeed(
            "sweep",
            study,
            "--set",
            "years=2",
            "--vary",
            "imbalance_penalty=5 40",
            "--vary",
            "scale.demand=1..1.5",
            "by",
            "0.5",
            "--vary",
            "local_physics=ac relaxed",
            "--out",
            At("out")
        );
        List<Dictionary<string, string>> rows = Rows("out/sweep.csv");
        Assert.Equal(8, rows.Count);
        Assert.All(rows, row =>
        {
            JsonNode alone = Tool.Succeed([
                "plan",
                study,
                "--set",
                "years=2",
                .. row.Take(3).SelectMany(key => new[] { "--set", $"{key.Key}={key.Value}" }),
                "--no-report",
                "--json",
                "--out",
                At("alone"),
            ]).Json;
            Assert.Equal((double)alone["totals"]!["transco_profit"]!, Number(row["transco_profit"]));
            Assert.Equal(Read("alone/local_prices.csv"), Read($"out/{row["folder"]}/local_prices.csv"));
        });
        Tool.Succeed("verify", At("out"));
    }

    [Fact]
    public void APointThatFailsIsRecordedWithItsReasonAndTheRestGoOn()
    {
        Tool.Run(
                "sweep",
                Repository.Case("traps/must-run"),
                "--points",
                Write("points.csv", "label;Growth.Hydro;years\n=a;50%;\nb;2;\nc;0,1;0\nd;-0,5;3\n"),
                "--out",
                At("out")
            )
            .Expect(0, "1 point infeasible", "1 point invalid");
        List<Dictionary<string, string>> rows = Rows("out/sweep.csv");
        Assert.Equal(
            ["'=a optimal 0.5 20", "b infeasible 2 ", "c invalid 0.1 ", "d optimal -0.5 0"],
            rows.Select(row => $"{row["label"]} {row["status"]} {row["growth.hydro"]} {row["added_mw"]}")
        );
        Assert.Contains(
            "'gen-A' at bus 'A' would have to run 50 MW below",
            rows[1]["reason"],
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("imbalance_penalt=1 2", "Did you mean 'imbalance_penalty'?")]
    [InlineData("scale.generaton=1 2", "Did you mean 'generation'?")]
    [InlineData("years=1..1e12", "more than the limit of 100,000 values")]
    [InlineData("years=0 -1", "expected at least 1")]
    public void ABadSweepWritesNothing(string vary, string message)
    {
        Tool.Run("sweep", Repository.Case("traps/two-bus"), "--vary", vary, "--out", At("out")).Expect(2, message);
        Assert.Empty(Directory.GetFileSystemEntries(Folder));
    }

    [Fact]
    public void AfterAKillItResumesAndRedoesNothingFinished()
    {
        string[] sweep =
        [
            "sweep",
            Repository.Example("t2d33"),
            "--vary",
            "scale.local_generation=1..2 by 0.025",
            "--no-report",
            "--threads",
            "1",
            "--out",
        ];
        using (Child first = Tool.Start([.. sweep, At("out")]))
            Tool.Await(() => Finished().Count >= 2, "two points");
        Dictionary<string, DateTime> before = Finished();
        Assert.InRange(before.Count, 2, 40);

        Tool.Run([.. sweep, At("out")]).Expect(0, $"Resuming: {before.Count} of 41");
        Assert.All(before, point => Assert.Equal(point.Value, File.GetLastWriteTimeUtc(point.Key)));
        Tool.Succeed([.. sweep, At("unbroken")]);
        Assert.Equal(Snapshot("unbroken"), Snapshot("out"));
    }

    [Fact]
    public void ALongerGridReusesItsPointsButAChangedStudyDoesNot()
    {
        string study = Copy(Repository.Case("traps/two-bus"));
        Tool.Succeed("sweep", study, "--vary", "years=3 4", "--out", At("out"));
        Tool.Run("sweep", study, "--vary", "years=2..4", "--out", At("out")).Expect(0, "Resuming: 2 of 3");
        Edit("study/candidates.csv", "876000", "1e9");
        Tool.Run("sweep", study, "--vary", "years=2..4", "--out", At("out")).Expect(0, "The study has changed");
        Assert.All(Rows("out/sweep.csv"), row => Assert.Equal("0", row["added_mw"]));
    }

    [Fact]
    public void EveryExperimentOfThePaperIsDefinedOverAValidStudy()
    {
        List<Tierline.Analysis.Sweeps.Experiment> experiments = Tierline.Analysis.Sweeps.Experiment.ReadAll(
            Repository.Example("experiments"),
            new InputLog()
        );
        Assert.Equal(8, experiments.Count);
        Assert.All(experiments, experiment =>
            Assert.NotEmpty(
                Tierline
                    .Analysis.Sweeps.SweepPoints.Read(new(experiment.Study), experiment.TablePath, new InputLog())
                    .Points
            )
        );

        Tool.Succeed(
            "experiments",
            Repository.Example("experiments"),
            "--only",
            "t2d33-consumer-trends",
            "--out",
            At("out")
        );
        // Table 2 gives 37.62 MW of local flexible demand in the constant case, and builds only in the falling one.
        List<Dictionary<string, string>> rows = Rows("out/t2d33-consumer-trends/sweep.csv");
        Near.Equal(37.62, Number(rows[0]["local_mw.local_demand"]), 0.1);
        Assert.Equal((0, true), (Number(rows[0]["added_mw"]), Number(rows[1]["added_mw"]) > 0));
    }

    [Fact]
    public void AComparisonPricesWhatTheCentralPlannerMisses()
    {
        JsonNode comparison = Tool.Succeed(
            "compare",
            Repository.Case("small/small-1"),
            "--out",
            At("out"),
            "--json"
        ).Json;
        Near.Equal(82_402.94, (double?)comparison["cost_of_ignoring_local_markets"], 20);
        Assert.Equal(
            ["transco 1", "central 0", "nothing 0"],
            Rows("out/compare.csv").Select(row => $"{row["plan"]} {row["added_mw"]}")
        );
        Tool.Succeed("verify", At("out"));
        Assert.Equal(
            "infeasible",
            (string?)
                Tool.Succeed("compare", Repository.Case("traps/must-run"), "--out", At("out"), "--json").Json[
                    "nothing"
                ]!["status"]
        );
    }

    [Fact]
    public void ANewStudyFollowsThePapersDistributionsAndItsSeed()
    {
        foreach ((string folder, string seed) in new[] { ("a", "7"), ("b", "7"), ("c", "8") })
            Tool.Succeed("new", "t6d33", At(folder), "--seed", seed);
        Assert.Equal(Snapshot("a"), Snapshot("b"));
        Assert.NotEqual(Read("a/participants.csv"), Read("c/participants.csv"));
        Participant[] buyers =
        [
            .. StudyFolder
                .Load(At("a"))
                .Participants.Where(participant => participant.Kind == ParticipantKind.Consumer),
        ];
        Near.Equal(50, buyers.Average(buyer => buyer.Price), 1.5);
        Near.Equal(10, Math.Sqrt(buyers.Average(buyer => Math.Pow(buyer.Price!.Value - 50, 2))), 1);
        Near.Equal(0.25, buyers.Average(buyer => buyer.MaxMw), 0.02);
        Tool.Run("new", "starter", At("a")).Expect(2, "not empty");
    }

    [Fact]
    public void TheGeneratorIsSplitMix64() =>
        Assert.Equal((0xE220A8397B1DCDAF >> 11) / Math.Pow(2, 53), new PortableRandom(0).Uniform());

    private Dictionary<string, DateTime> Finished() =>
        Directory.Exists(At("out"))
            ? Directory
                .GetDirectories(At("out"), "point-*")
                .Select(point => Path.Combine(point, "point.json"))
                .ToDictionary(file => file, File.GetLastWriteTimeUtc)
            : [];
}
