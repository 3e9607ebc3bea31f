using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

/// <summary>
/// Every study under <c>tests/cases</c> has an <c>expected.json</c> from an independent implementation. Adding a folder
/// adds a test.
/// </summary>
public sealed class KnownAnswerTests : Scratch
{
    private static readonly (string Table, string[] Keys, double Tolerance)[] Tables =
    [
        ("prices", ["scenario", "year", "period", "bus"], 1e-3),
        ("exchange", ["year", "period", "feeder"], 1e-3),
        ("local_prices", ["year", "period", "feeder", "node"], 0.05),
    ];

    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetFiles(Repository.Case(""), "expected.json", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(Repository.Case(""), Path.GetDirectoryName(file)!))
                .Order(StringComparer.Ordinal),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void ThePlanAndAccountsAreAsExpectedAndVerify(string name) => Check(Repository.Case(name));

    [Theory]
    [InlineData("small/small-1")]
    [InlineData("small/small-17")]
    [InlineData("traps/must-run")]
    [InlineData("traps/free-line-that-harms")]
    public void ThePapersMisocpFindsTheSamePlan(string name) => Check(Repository.Case(name), "--method", "misocp");

    [Theory]
    [InlineData("garver-fixed-dispatch")]
    [InlineData("garver-redispatch")]
    [InlineData("ieee-24")]
    [InlineData("south-brazil-46-redispatch")]
    [InlineData("south-brazil-46-fixed-dispatch")]
    public void AClassicBenchmarkReachesItsPublishedOptimum(string name) =>
        Check(Repository.Reference($"cases/classic/{name}"));

    [Theory]
    [InlineData("garver-fixed-dispatch-100")]
    [InlineData("garver-fixed-dispatch-120")]
    [InlineData("garver-redispatch-100")]
    [InlineData("garver-redispatch-120")]
    [InlineData("pglib-30")]
    [InlineData("pglib-118")]
    [InlineData("scigrid-de")]
    public void ASecurePublicGridReachesItsReferenceValue(string name) =>
        Check(Repository.Reference($"cases/secure-public/{name}"));

    [Theory]
    [InlineData(0, 1_968_914)]
    [InlineData(20, 1_943_886)]
    [InlineData(30, 1_943_886)]
    [InlineData(200, 1_968_914)]
    public void GarversSystemGivesTheInvestmentCostsOfTable3(int penalty, double cost)
    {
        JsonNode result = Tool.Succeed(
            "plan",
            Repository.Example("t6d33"),
            "--set",
            "years=2",
            "--set",
            $"imbalance_penalty={penalty}",
            "--no-report",
            "--json",
            "--out",
            At("out")
        ).Json;
        Near.Equal(cost, (double?)result["totals"]!["investment_cost"], 0.5);
    }

    [Fact]
    public void TheTwoBusSystemShowsThePapersThreePhases()
    {
        Tool.Succeed(
            "sweep",
            Repository.Example("t2d33"),
            "--vary",
            "scale.local_generation=1 1.5 1.7 2 2.15",
            "--no-report",
            "--out",
            At("out")
        );
        List<Dictionary<string, string>> rows = Rows("out/sweep.csv");
        Assert.Equal(["2", "0", "1", "2", "3"], rows.Select(row => row["added_mw"]));
        Near.Equal(16.74, Number(rows[1]["local_mw.local_demand"]), 0.1);
    }

    private void Check(string folder, params string[] options)
    {
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")))!;
        string study = Path.Combine(folder, (string?)expected["study"] ?? "");
        Compare(expected, study, options, onlyPlan: false);
        if (expected["central"] is { } central)
            Compare(central, study, [.. options, "--planner", "central"], onlyPlan: true);
    }

    private void Compare(JsonNode expected, string study, string[] options, bool onlyPlan)
    {
        // The gap includes the error of the curves that feeders bid where they clear first.
        string gap = StudyFolder.Load(study).MarketOrder == MarketOrder.LocalFirst ? "0.0001" : "0.000001";
        string[] appraisal = expected["scenarios"] is null ? ["--no-report"] : [];
        string[] command = ["plan", study, "--out", At("out"), "--gap", gap, "--json", .. appraisal, .. options];
        JsonNode result = Tool.Succeed(command).Json;
        Assert.Equal("optimal", (string?)result["status"]);
        Assert.InRange((double)result["gap"]!, 0, Number(gap));
        Assert.All(result["caveats"]!.AsArray(), caveat =>
            Assert.StartsWith("The MISOCP approximates", (string?)caveat, StringComparison.Ordinal)
        );
        if (expected["plan"] is not null)
            Assert.Equal(Plan(expected), Plan(result));

        // The expected imbalance comes from another interior-point solver, and enters most totals.
        double slack = (double?)expected["slack"] ?? (File.Exists(Path.Combine(study, "feeders.csv")) ? 20 : 0.5);
        slack += 5e-4 * ((double?)expected["totals"]!["imbalance_cost"] ?? 0);
        CompareTotals(expected, result, slack, onlyPlan);
        CompareScenarios(expected, result, slack);
        CompareTables(expected);
        Tool.Succeed("verify", At("out"));
    }

    private static IEnumerable<(string?, int, double, string?)> Plan(JsonNode result) =>
        result["plan"]!
            .AsArray()
            .Cast<JsonObject>()
            .Select(row =>
                (
                    (string?)(row["asset"] ?? row["line"]),
                    (int)row["year"]!,
                    (double)row["added_mw"]!,
                    (string?)row["scenario"]
                )
            )
            .Order();

    private static void CompareTotals(JsonNode expected, JsonNode result, double slack, bool onlyPlan)
    {
        foreach ((string key, JsonNode? value) in expected["totals"]!.AsObject())
        {
            if (onlyPlan && key is not ("market_welfare" or "investment_cost"))
                continue;
            double want = (double)value!;
            double share = key == "overall_welfare" ? 2e-5 : 1e-6;
            Near.Equal(want, (double?)result["totals"]![key], slack + (share * Math.Abs(want)), key);
        }
    }

    private static void CompareScenarios(JsonNode expected, JsonNode result, double slack)
    {
        foreach (JsonNode? want in expected["scenarios"]?.AsArray() ?? [])
        {
            string? name = (string?)want!["scenario"];
            JsonNode? found = Assert.Single(result["scenarios"]!.AsArray(), row => (string?)row!["scenario"] == name);
            Near.Equal((double)want["net_benefit"]!, (double?)found!["net_benefit"], slack, $"net benefit in {name}");
            Near.Equal((double)want["regret"]!, (double?)found["regret"], slack, $"regret in {name}");
        }
    }

    private void CompareTables(JsonNode expected)
    {
        foreach ((string table, string[] possibleKeys, double tolerance) in Tables)
        {
            if (expected[table] is not JsonArray wanted)
                continue;
            string[] keys = Array.FindAll(possibleKeys, wanted[0]!.AsObject().ContainsKey);
            var rows = Rows($"out/{table}.csv").ToDictionary(row => string.Join('|', keys.Select(key => row[key])));
            foreach (JsonObject want in wanted.Cast<JsonObject>())
            {
                string at = string.Join('|', keys.Select(key => want[key]));
                Assert.All(want.Where(cell => !keys.Contains(cell.Key)), cell =>
                    Near.Equal((double)cell.Value!, Number(rows[at][cell.Key]), tolerance, $"{table} {at} {cell.Key}")
                );
            }
        }
    }
}
