using Tierline.Accounts;
using Tierline.Analysis.Sweeps;
using Tierline.Cli.Terminal;
using Tierline.Reports;
using Tierline.Studies;

namespace Tierline.Tests.Reports;

public sealed class SweepFindingsTests
{
    private static readonly SweepFindings Findings = new(
        new Study { BaseYear = 2026, Currency = "USD" },
        new SweepPoints(
            ["growth.fixed_demand"],
            [new("", ["0.005"]), new("", ["0.015"]), new("", ["0.025"]), new("", ["0.035"])]
        ),
        [
            Point(PointStatus.Optimal, gap: 0, addedMw: 250),
            Point(PointStatus.Optimal, gap: 0, addedMw: 500),
            Point(PointStatus.TimeLimit, gap: 0.125, addedMw: 750),
            Point(PointStatus.TimeLimit, gap: 4e5, addedMw: 0),
        ]
    );

    [Fact]
    public void TheHeadlineCountsOnlyProvenPoints() =>
        Assert.Equal(
            "Over 2 of 4 points of growth.fixed_demand, the plan adds from 250 to 500 MW. "
                + "Another 2 are not proven (some with no useful bound yet).",
            Findings.Headline
        );

    [Fact]
    public void APointThatFoundNothingInTimeIsNotOneThatBuildsNothing()
    {
        Assert.Equal([250, 500, 750, null], Findings.Points.Select(point => Findings.Figure(point, "added_mw")));
        Assert.Equal([null, null, "gap 12.5%", "no plan found"], Findings.Points.Select(Findings.MarkOf));
        Assert.Equal(
            ["3.5%", "time limit, no useful bound yet", "no plan found", "n/a", "n/a"],
            Findings.Table(mostAssets: 2).Rows[3]
        );
    }

    [Fact]
    public void AdviceAtOnePointDoesNotHideAWarningAtAnother()
    {
        const string advice = "The imbalance penalty is below the wholesale price.";
        PointRecord[] records =
        [
            Findings.Records[0] with
            {
                Reason = advice,
            },
            Findings.Records[1] with
            {
                Reason = $"Load is shed. {advice}",
            },
        ];
        Assert.Equal([true, false], (Findings with { Records = records }).Notices.Select(MarketHealth.IsAdvice));
    }

    [Fact]
    public void RatesArePercentagesAndYearsAreCalendarYears() =>
        Assert.Equal(
            ["0.5%", "optimal", "North-South +250 MW in 2028", "308,641,750", "3,086,419,500"],
            Findings.Table(mostAssets: 2).Rows[0]
        );

    [Theory]
    [InlineData(110)]
    [InlineData(80)]
    [InlineData(40)]
    public void TheTableFitsATerminalWithEveryNumberWhole(int width)
    {
        Page page = new Page().Heading(Findings.Headline).Table(Findings.Table(mostAssets: 2));
        string[] Words(int? columns) =>
            [
                .. page.Lines(columns)
                    .SelectMany(line => line.Text.Split(' '))
                    .Where(word => word.Any(char.IsDigit))
                    .Order(),
            ];

        Assert.All(page.Lines(width), line => Assert.InRange(line.Text.Length, 0, width));
        Assert.Equal(Words(1000), Words(width));
    }

    private static PointRecord Point(PointStatus status, double gap, double addedMw) =>
        new("", status)
        {
            Plan = addedMw > 0 ? [new Investment("North-South", 3, addedMw)] : [],
            Figures = new()
            {
                ["gap"] = gap,
                ["added_mw"] = addedMw,
                ["investment_cost"] = 1_234_567 * addedMw,
                ["net_benefit"] = 12_345_678 * addedMw,
            },
        };
}
