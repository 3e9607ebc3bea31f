using System.Text.Json.Nodes;
using PuppeteerSharp;
using Tierline.Formats;
using Tierline.Reports;
using Tierline.Studies;

namespace Tierline.Tests.Reports;

[Collection(nameof(Chromium))]
public sealed class BrowserTests(Chromium chromium) : BrowserScratch(chromium)
{
    private const string Markup =
        "</script><img src=x onerror=\"window.hacked=1\"><a href='http://localhost:9/'>x</a><b>%{x}&amp;";

    [Theory]
    [InlineData("examples/t118d33")]
    [InlineData("examples/starter")]
    [InlineData("tests/cases/traps/free-line-that-harms")]
    [InlineData("tests/cases/traps/must-run")]
    [InlineData("tests/cases/traps/lost-load")]
    public async Task APlansReportShowsTheNumbersOfItsResult(string study)
    {
        await using IPage page = await Open("plan", Repository.At(study));
        JsonNode result = JsonOf("out/result.json"),
            totals = result["totals"]!;
        foreach (string key in new[] { "investment_cost", "net_benefit", "profit_gain" })
            Assert.Equal(
                (double?)totals[key] is { } amount
                    ? Phrases.RoundMoney(amount, (string)result["settings"]!["currency"]!)
                    : "n/a",
                (await Texts(page, $".tile[data-key={key}] strong"))[0]
            );
        Assert.Equal(
            result["plan"]!.AsArray().Select(row => (string?)row!["line"]),
            await Texts(page, "#plan tbody td:first-child")
        );
        IEnumerable<JsonNode?> notices = result["caveats"]!.AsArray().Concat(result["warnings"]!.AsArray());
        Assert.Equal(notices.Select(notice => (string?)notice), await Texts(page, ".warning"));
        Near.Equal(
            totals.AsObject().Select(total => (double?)total.Value ?? 0),
            (await Texts(page, "#totals td:last-child")).Select(Figure),
            0.5
        );
        Near.Equal(
            result["years"]!.AsArray().Select(year => (double)year!["transco_profit"]!),
            await page.EvaluateExpressionAsync<double[]>(
                "document.querySelector('#money .pairs .chart').data.at(-1).y"
            ),
            1e-4
        );
        Assert.True(
            await page.EvaluateExpressionAsync<bool>(
                "[...document.querySelectorAll('section:not(#grid) figure')]"
                    + ".every(f => f.querySelector('svg') && f.querySelector('details td'))"
            )
        );
        Assert.True(
            await page.EvaluateExpressionAsync<bool>(
                "document.querySelector('.tiles').getBoundingClientRect().bottom < innerHeight"
            )
        );
        Assert.Empty(Complaints);
    }

    [Fact]
    public async Task TheSelectorsShowTheChosenYearPeriodAndFeeder()
    {
        await using IPage page = await Open("plan", Repository.Case("small/small-1"));
        foreach ((string year, string period, string feeder) in new[] { ("1", "night", "east"), ("2", "day", "south") })
        {
            foreach (
                (string id, string value) in new[]
                {
                    ("map-year", year),
                    ("map-period", period),
                    ("feeder-year", year),
                    ("feeder-period", period),
                    ("feeder", feeder),
                }
            )
                await page.SelectAsync($"#{id}", value);
            IEnumerable<double> Written(string table, string column) =>
                Rows($"out/{table}.csv")
                    .Where(row =>
                        row["year"] == year
                        && row["period"] == period
                        && row.GetValueOrDefault("feeder", feeder) == feeder
                    )
                    .Select(row => Number(row[column]));
            string[] pointedAt = await page.EvaluateExpressionAsync<string[]>(
                "document.getElementById('map').data.find(trace => trace.name == 'Buses').hovertext"
            );
            Near.Equal(Written("prices", "price").Order(), pointedAt.Select(text => Figure(text.Split(' ')[2])), 0.005);
            Near.Equal(
                Written("prices", "price").Order(),
                (await Texts(page, "#map-table .fit:last-child td:last-child")).Select(Figure).Order(),
                0.005
            );
            Near.Equal(
                Written("local_prices", "voltage_pu"),
                (await Texts(page, "#voltages-table td:last-child")).Select(Figure),
                5e-5
            );
            Near.Equal(
                Rows("out/exchange.csv").Where(row => row["feeder"] == feeder).Select(row => Number(row["actual_mw"])),
                (await Texts(page, "#exchange-table td:last-child")).Select(Figure),
                5e-5
            );
        }
        Assert.Empty(Complaints);
    }

    [Theory]
    [InlineData("plan")]
    [InlineData("compare")]
    [InlineData("sweep")]
    public async Task NamesHoldingMarkupStayText(string command)
    {
        Study study = StudyFolder.Load(Repository.Example("starter"));
        static string Evil(string name) => Markup + name;
        string folder = Save(
            study with
            {
                Name = Markup,
                Currency = "<i>" + Markup,
                Growth = study.Growth.Clear(),
                Lines =
                [
                    .. study.Lines.Select(l =>
                        l with
                        {
                            Name = Evil(l.Name),
                            FromBus = Evil(l.FromBus),
                            ToBus = Evil(l.ToBus),
                        }
                    ),
                ],
                Candidates = [.. study.Candidates.Select(c => c with { Line = Evil(c.Line) })],
                Participants =
                [
                    .. study.Participants.Select(p => p with { Bus = Evil(p.Bus), Group = $"<b>{p.Kind}{Markup}" }),
                ],
                Periods = [.. study.Periods.Select(p => p with { Name = Evil(p.Name) })],
                Feeders =
                [
                    .. study.Feeders.Select(f =>
                        f with
                        {
                            Name = Markup,
                            Bus = Evil(f.Bus),
                            RootNode = Evil(f.RootNode),
                        }
                    ),
                ],
                FeederLines =
                [
                    .. study.FeederLines.Select(l => l with { FromNode = Evil(l.FromNode), ToNode = Evil(l.ToNode) }),
                ],
                LocalParticipants =
                [
                    .. study.LocalParticipants.Select(p => p with { Feeder = Markup, Node = Evil(p.Node) }),
                ],
            }
        );
        string points = Write(
            "points.csv",
            "label,unbuilt_lines\n<b>bold</b>,open\n<a href='http://localhost:9/'>x</a>,tied\n"
        );
        await using IPage page = await Open([
            command,
            folder,
            .. command == "sweep" ? ["--points", points] : Array.Empty<string>(),
        ]);

        await page.EvaluateExpressionAsync(
            """
            document.querySelectorAll('.chart').forEach(chart => Plotly.Fx.hover(
              chart,
              chart.data[0].z ? {xval: 0, yval: 0} : [{curveNumber: chart.data.length - 1, pointNumber: 0}]))
            """
        );
        Assert.Contains(await Texts(page, ".hovertext"), tooltip => tooltip.Contains(Markup, StringComparison.Ordinal));
        Assert.StartsWith(Markup, (await Texts(page, ".kicker"))[0], StringComparison.Ordinal);
        Assert.Empty(
            await Texts(
                page,
                "main img, main b, main i, main script, main a[href]:not([href^='#']), main svg a, "
                    + "main tspan[style*=font-weight], main tspan[style*=font-style]"
            )
        );
        Assert.False(await page.EvaluateExpressionAsync<bool>("'hacked' in window"));
        Assert.Empty(Complaints);
    }

    [Fact]
    public async Task ASweepOfTwoKeysIsAHeatMapOfItsTable()
    {
        await using IPage page = await Open(
            "sweep",
            Repository.Case("small/small-1"),
            "--vary",
            "scale.demand=1 2 3",
            "--vary",
            "imbalance_penalty=10 40"
        );
        double[][] drawn = await page.EvaluateExpressionAsync<double[][]>(
            "document.querySelector('#heat .chart').data[0].z"
        );
        Assert.Equal(
            Rows("out/sweep.csv").Select(row => Number(row["added_mw"])),
            drawn[0].Zip(drawn[1]).SelectMany(column => new[] { column.First, column.Second })
        );
        Assert.Equal(7, (await Texts(page, "#curves figure")).Length);
        Assert.Empty(Complaints);
    }

    [Fact]
    public void ALargeStudyIsSampledToKeepThePageSmall()
    {
        Study study = Repository.Load("traps/two-bus");
        const int buses = 1500;
        Planner
            .Evaluate(
                study with
                {
                    Years = 5,
                    Periods = [.. Enumerable.Range(0, 50).Select(k => new Period($"p{k}", 175.2))],
                    Lines =
                    [
                        .. study.Lines,
                        .. Enumerable
                            .Range(0, buses)
                            .Select(k => new Line($"line {k}", k < 2 ? "B" : $"bus {k / 2}", $"bus {k}", 0.1, 100)),
                    ],
                    Participants =
                    [
                        .. study.Participants,
                        .. Enumerable
                            .Range(0, buses)
                            .Select(k => new Participant($"load {k}", $"bus {k}", ParticipantKind.Fixed, null, 0.0123)),
                    ],
                },
                []
            )
            .Save(At("out"));
        Assert.InRange(new FileInfo(At("out/report.html")).Length, 4e6, 15e6);
        Assert.Contains("offers 16 of 50 periods", Read("out/report.html"), StringComparison.Ordinal);
    }
}
