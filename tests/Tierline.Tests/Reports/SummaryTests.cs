using System.Text.RegularExpressions;
using Tierline.Cli;
using Tierline.Cli.Terminal;
using Tierline.Formats;
using Tierline.Planning;
using Tierline.Reports;

namespace Tierline.Tests.Reports;

/// <summary>
/// Each MW from A to B saves 40 for 8,760 hours. B needs 40 MW more than the line carries, and in the fast scenario's
/// last year 140. The uprate's 1 million is spread over ten years, of which two count.
/// </summary>
public sealed partial class SummaryTests : Scratch
{
    private const string Settings = "format: 2\nname: Pair\ncurrency: GBP\nyears: 3\nbase_year: 2026\n";

    public SummaryTests()
    {
        Write("study/study.yaml", Settings + "scale:\n  fixed_demand: [1, 1, 2]\n");
        Write(
            "study/lines.csv",
            "line,from_bus,to_bus,reactance_pu,capacity_mw,kind\nAB,A,B,0.1,60,ac\nlink,A,B,,0,dc\n"
        );
        Write(
            "study/participants.csv",
            "name,bus,kind,price,max_mw\ncheap,A,generator,10,1000\ndear,B,generator,50,1000\ntown,B,fixed,,100\n"
        );
        Write(
            "study/candidates.csv",
            "line,sizes_mw,fixed_cost,cost_per_mw,lifetime_years,earliest_year\n"
                + "AB,40,1000000,0,10,\nlink,100,10000000,0,,2028\n"
        );
    }

    [Fact]
    public void CapitalAndDiscountedCostAreNamedApartWithTotals() =>
        AssertSays(
            Summary(),
            "Pair: Expand 2 lines by a total of 140 MW in 2027 to 2028, for a net benefit of GBP 52.9 million.",
            "Asset Year Added, MW Capital cost, GBP Discounted cost, GBP",
            "AB 2027 40 1,000,000 200,000",
            "Total 140 11,000,000 10,200,000",
            "Company's gain in profit 52,872,000",
            "Benefit-cost ratio 6.18"
        );

    [Fact]
    public void ScenariosAreToldAsWhatToCommitToAndWhatCanWait()
    {
        AddScenarios();
        AssertSays(
            Summary(),
            "for an expected net benefit of GBP 40.4 million.",
            "Commit now to AB +40 MW in 2027.",
            "Build link +100 MW in 2028 only if the future is fast.",
            "Total if slow 40 1,000,000 200,000",
            "Expected total 6,000,000 5,200,000",
            "slow 50% 200,000 27,832,000 0",
            "fast 50% 10,200,000 52,872,000 0",
            "Planning for the mean future alone would lose nothing."
        );
    }

    [Fact]
    public void EachScenariosOwnPlanIsTriedInTheOthers()
    {
        AddScenarios();
        Edit("study/study.yaml", "scenarios_known_from: 2028\n", "");
        AssertSays(Summary(), "Knowing the future from the start would be worth GBP 5.00 million.");
        AssertSays(PageText(), "Best for slow 27,832,000 27,832,000", "Best for fast 17,832,000 52,872,000");
    }

    [Fact]
    public void TheRunnersUpShowWhatIsSureAndWhatIsACloseCall()
    {
        Planner.Plan(StudyFolder.Load(At("study")), new PlanOptions { Alternatives = 1 }).Save(At("out"));
        AssertSays(
            PageText(),
            "2 without link 200,000 25,040,000",
            "In both best plans: AB.",
            "loses: without link, GBP 25.0 million."
        );
    }

    [Fact]
    public void ARunnerUpNamesTheScenarioInWhichItDiffers()
    {
        AddScenarios();
        AssertSays(
            Tool.Succeed("plan", At("study"), "--out", At("out"), "--alternatives", "2").Out,
            "2 with link if slow 10,200,000 5,000,000",
            "3 without link 200,000 12,520,000",
            "In all 3 best plans: AB."
        );
    }

    [Fact]
    public void AnAssumptionThatAScenarioOverridesSaysSo()
    {
        Write("study/scenarios.csv", "scenario,probability,co2_price\nlow,0.5,\nhigh,0.5,90\n");
        Summary();
        AssertSays(PageText(), "CO2 price None, unless a scenario sets its own");
    }

    [Fact]
    public void AStudyWithoutSecurityIsScreened()
    {
        Write("study/candidates.csv", "line,sizes_mw,fixed_cost,cost_per_mw\n");
        Edit("study/lines.csv", "link,A,B,,0,dc", "twin,A,B,0.1,80,ac");
        AssertSays(Summary(), "for up to 8,760 hours a year", "losing twin loads AB to 200% of its limit.");
    }

    [Fact]
    public void ASearchThatFoundNothingInTimeIsNotAdviceToBuildNothing()
    {
        Outcome stopped = Tool.Run("plan", At("study"), "--out", At("out"), "--time-limit", "0");
        AssertSays(stopped.Out, "was found before the search stopped (not proven: no useful bound yet).");
        AssertSays(PageText(), "Not proven: no useful bound yet");
    }

    [Theory]
    [InlineData(0.0, "gap 0%")]
    [InlineData(0.125, "gap 12.5%")]
    [InlineData(250.0, "no useful bound yet")]
    [InlineData(null, "no useful bound yet")]
    public void AHugeGapIsNoBound(double? gap, string shown) => Assert.Equal(shown, Phrases.Gap(gap));

    [Theory]
    [InlineData(80)]
    [InlineData(50)]
    public void TheSummaryFitsATerminalWithEveryNumberWhole(int width)
    {
        AddScenarios();
        using var output = new StringWriter();
        using var interrupts = new Interrupts();
        var screen = new Screen(output, TextWriter.Null) { Width = width };
        Assert.Equal(0, CommandLine.Run(["plan", At("study"), "--out", At("out")], screen, interrupts));

        static string[] Numbers(string text) => [.. Numeral().Matches(text).Select(match => match.Value).Order()];
        Assert.All(output.ToString().Split('\n'), line => Assert.InRange(line.Length, 0, width));
        Assert.Equal(Numbers(Summary()), Numbers(output.ToString()));
    }

    [GeneratedRegex(" +")]
    private static partial Regex Spaces();

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tags();

    [GeneratedRegex(@"\d([\d,.]*\d)?")]
    private static partial Regex Numeral();

    private static void AssertSays(string text, params string[] phrases)
    {
        string squeezed = Spaces().Replace(text, " ");
        Assert.All(phrases, phrase => Assert.Contains(phrase, squeezed, StringComparison.Ordinal));
    }

    private void AddScenarios()
    {
        Write("study/study.yaml", Settings + "scenarios_known_from: 2028\n");
        Write("study/scenarios.csv", "scenario,probability,scale.fixed_demand\nslow,0.5,\nfast,0.5,1 1 2\n");
    }

    private string Summary() => Tool.Succeed("plan", At("study"), "--out", At("out")).Out;

    private string PageText() => Tags().Replace(Read("out/report.html").Split("<script")[0], " ");
}
