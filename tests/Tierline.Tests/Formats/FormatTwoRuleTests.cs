using System.Text.RegularExpressions;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Tests.Formats;

/// <summary>Each mistake in a study that uses all of format 2, and what is said about it.</summary>
public sealed partial class FormatTwoRuleTests : Scratch
{
    private readonly string study;

    public FormatTwoRuleTests() => study = Copy(FormatTwoTests.Everything);

    [Theory]
    [InlineData("study.yaml", "base_year: 2026", "base_year: 26", "(base_year): expected at least 1000")]
    [InlineData("study.yaml", "base_year: 2026", "base_year: soon", "(base_year): expected a whole number")]
    [InlineData("study.yaml", "years: 5", "years: five", "(years): expected a whole number")]
    [InlineData("study.yaml", "[2026, 2028,", "[2027, 2028,", "start with the base year, 2026, found 2027")]
    [InlineData("study.yaml", "2028, 2030]", "2030, 2028]", "expected rising years")]
    [InlineData("study.yaml", "2028, 2030]", "2028, 2031]", "2031 is past the horizon")]
    [InlineData("study.yaml", "2028, 2030]", "2028.5]", "expected whole years")]
    [InlineData("study.yaml", "30, 40, 50]", "30]", "one for each of the 5 years, found 3")]
    [InlineData("study.yaml", "n-1", "n-2", "expected none or n-1")]
    [InlineData("study.yaml", "weighted-regret", "minimax", "regret or weighted-regret")]
    [InlineData("study.yaml", "tail_share: 25%", "tail_share: 0", "expected a number above 0")]
    [InlineData("study.yaml", "surplus_share: 0.5", "surplus_share: 50", "expected at most 1")]
    [InlineData("study.yaml", "budget: 9", "budget: -9", "(budget): expected at least 0")]
    [InlineData("study.yaml", "known_from: 2030", "known_from: 2020", "expected the base year, 2026, or a later")]
    [InlineData("study.yaml", "  line: 1.3", "  lines: 1.3", "Did you mean 'line'?")]
    [InlineData("study.yaml", "  line: 1.3", "  line: -1", "(cost_scale.line): expected at least 0")]
    [InlineData("study.yaml", "  generation: 3%", "  generaton: 3%", "Did you mean 'generation'?")]
    [InlineData("buses.csv", "9.5,54.5", "9.5,545", "y is latitude")]
    [InlineData("lines.csv", "2020,2029", "2030,2029", "first_year: expected at most last_year")]
    [InlineData("lines.csv", "0.15,,ac,,,,", "0.15,,ac,,,,season", "no rating to multiply")]
    [InlineData("lines.csv", ",season,", ",seasn,", "Did you mean 'season'?")]
    [InlineData("lines.csv", ",no,", ",never,", "expected yes or no")]
    [InlineData("lines.csv", "1.4,,,", "1.4,0,,", "only a DC link has a least flow")]
    [InlineData("lines.csv", "1.4,,,", "1.4,,0.9,", "only a one-way DC link has an efficiency")]
    [InlineData("lines.csv", "-30,35", "35,-30", "expected less than max_angle_deg")]
    [InlineData("lines.csv", "5,0.97,,", "5,0.97,,30", "a DC link has no angle limit")]
    [InlineData("lines.csv", "5,0.97", "70,0.97", "expected at most capacity_mw, 60")]
    [InlineData("lines.csv", "5,0.97", "-5,0.97", "must be one-way")]
    [InlineData("lines.csv", "5,0.97", ",0.97", "must be one-way")]
    [InlineData("lines.csv", "5,0.97", "5,97", "efficiency: expected at most 1")]
    [InlineData("lines.csv", "dc,,,,,", "dc,,,,season,", "on a link that has a rating_profile")]
    [InlineData("lines.csv", "0.15,", "1e-12,", "at least 1e-10 in size")]
    [InlineData("candidates.csv", "Gas,generator", "Link,line", "on a link that is a candidate")]
    [InlineData("candidates.csv", "Gas,generator", "City,generator", "only generators at transmission buses")]
    [InlineData("candidates.csv", "Gas,generator", "Biogas,generator", "only generators at transmission buses")]
    [InlineData(
        "candidates.csv",
        "Battery,storage",
        "Battery,",
        "asset: 'Battery' is not a line of lines.csv. It is a store"
    )]
    [InlineData("candidates.csv", "Battery,storage", "Battery,store", "expected line, storage or generator")]
    [InlineData("candidates.csv", "2027,2029", "2029,2027", "expected at least the earliest year")]
    [InlineData("candidates.csv", "300000,2028", "300000,2029", "'NC' in 2028, 'CS' in 2030")]
    [InlineData("participants.csv", "load,,,,", "load,,,,0.5", "only a generator emits")]
    [InlineData("participants.csv", "0.37", "370", "tonnes, not kilograms")]
    [InlineData("periods.csv", "peak,1460", "peak,1400", "occurs 350 times a year (hours / duration_h), but 'night'")]
    [InlineData("periods.csv", "0.5,1.1,", "0.5,-1.1,", "column season: expected at least 0")]
    [InlineData("periods.csv", "day,8,", "day,0,", "duration_h: expected a number above 0")]
    [InlineData("storage.csv", "0.92", "1.2", "charge_efficiency: expected at most 1")]
    [InlineData("storage.csv", "0.94", "0", "discharge_efficiency: expected a number above 0")]
    [InlineData("storage.csv", "Battery,South", "Battery,Village", "put it at the feeder's bus")]
    [InlineData("storage.csv", "Battery,South", "Battery,farm", "put it at the feeder's bus")]
    [InlineData("storage.csv", "2027,2040", "2041,2040", "expected at most last_year")]
    [InlineData("local_participants.csv", "farm,generator", "farm,storage", "put it at the feeder's bus")]
    [InlineData("feeders.csv", "12.5", "0", "count: expected a number above 0")]
    [InlineData("feeder_nodes.csv", "farm", "barn", "'barn' is not a node of the network")]
    [InlineData("feeder_nodes.csv", "0.92,1.08", "1.07,", "limits are 1.07 to 1.06")]
    [InlineData("scenarios.csv", "slow,0.4", "slow,0.3", "the probabilities add up to 0.9")]
    [InlineData("scenarios.csv", "slow,0.4", "slow,40", "probability: expected at most 1")]
    [InlineData("scenarios.csv", "slow,", "fast,", "'fast' is listed twice")]
    [InlineData("scenarios.csv", "reactive_price", "discount_rate", "a scenario cannot change 'discount_rate'")]
    [InlineData("scenarios.csv", "scale.wind", "scale.wnd", "Did you mean 'wind'?")]
    [InlineData("scenarios.csv", "1 2 3 4 5", "1 2", "line 3, column scale.wind: in the scenario 'fast', expected one")]
    [InlineData("scenarios.csv", ",5000,", ",-1,", "in the scenario 'fast', expected a number above 0")]
    [InlineData("scenarios.csv", ",0.9,", ",1e8,", "max_mw: in the scenario 'dry', scale, growth")]
    [InlineData("scenarios.csv", "periods_dry.csv", "periods_dri.csv", "Did you mean 'periods_dry'?")]
    [InlineData("scenarios.csv", "periods_dry.csv", "../study/periods_dry.csv", "is not a table in the study's folder")]
    [InlineData("scenarios.csv", "periods_dry.csv", "lines.csv", "expected a table of periods")]
    [InlineData("periods_dry.csv", "river", "lake", "the scenario 'dry' lack 'river'")]
    [InlineData("periods_dry.csv", "0.7,0.3", "0.7,-0.3", "periods_dry.csv, line 2, column wind: expected at least 0")]
    [InlineData("scenarios.csv", ",periods\n", ",security\n", "a scenario cannot change 'security'")]
    [InlineData("lines.csv", "length_km", "length", "Did you mean 'length_km'?")]
    public void OneMistakeGivesOneError(string file, string old, string replacement, string message)
    {
        Edit($"study/{file}", old, replacement);
        Assert.Contains(message, Assert.Single(Errors()).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("study.yaml", "  local_fixed_demand: 1%\n", "", "'local_fixed_demand', and is left out of this growth")]
    [InlineData("study.yaml", "  wind: [", "  demand: [", "no participant is in this group")]
    [InlineData("study.yaml", "  generation: 3%", "  fixed_demand: 3%", "all fixed demand")]
    [InlineData("study.yaml", "  generation: 3%", "  generation: 3", "this is 300% a year")]
    [InlineData("study.yaml", "budget: 90000000", "budget: 20000000", "costs more than the budget")]
    [InlineData("study.yaml", "known_from: 2030", "known_from: 2031", "one plan serves all scenarios")]
    [InlineData("candidates.csv", "Battery,storage", "Lake,storage", "'Battery' has 0 MW and is no candidate")]
    [InlineData("candidates.csv", "15,,,south", "15,,,suoth", "no other row has the label 'suoth'")]
    [InlineData("candidates.csv", "700000,,", "700000,2029,2029", "none of its years is a modelled one")]
    [InlineData("participants.csv", ",2028,", ",28,", "there in no modelled year")]
    [InlineData("periods.csv", ",day,", ",,", "no cycle has more than one period")]
    [InlineData("periods.csv", "4380,day,", "4380,Day,", "'Day' is another cycle than 'day'")]
    [InlineData("storage.csv", "25,river", ",river", "cannot charge and has no inflow_mw")]
    [InlineData("scenarios.csv", ",0.04,", ",4,", "in the scenario 'fast', this is 400% a year")]
    [InlineData("scenarios.csv", "periods_dry.csv", "", "no scenario names this table")]
    [InlineData("scenarios.csv", ",periods\n", ",remarks\n", "'remarks' is not a known column, and is not read")]
    [InlineData("periods.csv", "hours,cycle", "hours,cycles", "as a profile. Did you mean 'cycle'?")]
    public void ALikelyMistakeGivesAWarning(string file, string old, string replacement, string message)
    {
        Edit($"study/{file}", old, replacement);
        Tool.Run("check", study).Expect(0, message);
    }

    [Fact]
    public void AMissingProfileIsBlamedOnThePeriodsThatWereGiven()
    {
        string year = Write("year.csv", Read("study/periods.csv").Replace("river", "lake", StringComparison.Ordinal));
        string plan = Write("plan.csv", "asset,year,added_mw\n");
        Tool.Run("evaluate", study, "--plan", plan, "--periods", year, "--out", At("out"))
            .Expect(2, "'river' is not a column of year.csv");
    }

    [Fact]
    public void CalendarYearsNeedABaseYear()
    {
        Edit("study/study.yaml", "base_year: 2026", "");
        Assert.All(Errors(), error => Assert.Contains("needs base_year", error.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void AStoreThatNamesAFeederIsRefused()
    {
        Write("study/storage.csv", "name,bus,feeder,power_mw,duration_h\nBattery,South,Village,1,2\n");
        Assert.Contains("put it at the feeder's bus", Assert.Single(Errors()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void CandidatesOfDifferentKindsNeedDifferentNames()
    {
        Edit("study/storage.csv", "Battery", "Gas");
        Edit("study/candidates.csv", "Battery", "Gas");
        Assert.Contains(
            "different kinds need different names",
            Assert.Single(Errors()).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void OnlyThePapersMarketOrderNeedsAPenalty()
    {
        Edit("study/study.yaml", "imbalance_penalty: 40", "");
        Tool.Succeed("check", study);
        Tool.Run("check", study, "--set", "market_order=wholesale-first").Expect(2, "feeders needs this key");
    }

    [Fact]
    public void KeysThatHaveNothingToActOnGetWarnings()
    {
        File.Delete(At("study/scenarios.csv"));
        Edit("study/participants.csv", "0.37", "");
        Edit("study/local_participants.csv", "0.05", "");
        string warnings = Tool.Run("check", study).Expect(0, "(co2_price): no generator has a co2_t_per_mwh").Error;
        Assert.All(["objective", "risk_weight", "tail_share", "scenarios_known_from"], key =>
            Assert.Contains($"({key}): the study has no scenarios.csv", warnings, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("Nowhere{0},1,2", 2, "error: ", "'Nowhere0' is not a transmission bus.")]
    [InlineData("South,-1{0},2", 2, "error: ", "expected at least 0, found -10.")]
    [InlineData("South,0,2", 0, "warning: ", "'S0' has 0 MW and is no candidate, so it does nothing.")]
    public void TheSameMistakeInManyRowsIsOneMessage(string cells, int code, string prefix, string first)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 254)
            .Select(row => $"S{row}," + cells.Replace("{0}", $"{row}", StringComparison.Ordinal));
        File.WriteAllLines(At("study/storage.csv"), ["name,bus,power_mw,duration_h", .. rows, "Battery,South,1,2"]);
        Outcome outcome = Tool.Run("check", study)
            .Expect(code, $"{first} The same goes for 254 rows: lines 2, 3, 4, 5, 6, 7 and 248 more.");
        Assert.Single(outcome.Error.Split('\n'), line =>
            line.StartsWith(prefix + At("study/storage.csv"), StringComparison.Ordinal)
        );
    }

    /// <summary>Any other exception fails the test.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-1")]
    [InlineData("2147483647")]
    public void AnyOneNumberReplacedIsReadOrRefused(string replacement)
    {
        HashSet<bool> outcomes = [];
        foreach (string file in Directory.GetFiles(study))
        {
            string text = File.ReadAllText(file);
            foreach (Match value in Value().Matches(text))
            {
                File.WriteAllText(file, text[..value.Index] + replacement + text[(value.Index + value.Length)..]);
                outcomes.Add(new InputLog().Attempt(() => StudyFolder.Load(study)) is null);
            }
            File.WriteAllText(file, text);
        }
        Assert.Equal(2, outcomes.Count);
    }

    [GeneratedRegex(@"(?<![\w.])-?\d[\d.]*")]
    private static partial Regex Value();

    private IReadOnlyList<InputProblem> Errors() =>
        Assert.Throws<InvalidInputException>(() => StudyFolder.Load(study)).Problems;
}
