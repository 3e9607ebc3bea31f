using PuppeteerSharp;
using Tierline.Studies;

namespace Tierline.Tests.Reports;

/// <summary>What a reader sees of a report: nothing cut or covered, and a map that agrees with the tables.</summary>
[Collection(nameof(Chromium))]
public sealed class LayoutTests(Chromium chromium) : BrowserScratch(chromium)
{
    /// <summary>The text of every table cell, tile and label that reaches past the page or past its chart.</summary>
    private const string CutTexts = """
        [...document.querySelectorAll('td, .tile strong, .years span, .ticks span, [class$=tick], .legendtext')]
          .filter(text => {
            const box = text.getBoundingClientRect();
            const frame = (text.closest('.chart, .fit, .tile') ?? document.documentElement).getBoundingClientRect();
            return box.width > 0 && (box.left < frame.left - 1 || box.right > frame.right + 1);
          })
          .map(text => text.textContent)
        """;

    private const string CountOverprintedLabels = """
        [...document.querySelectorAll('#grid .chart')].flatMap(map => {
          const boxes = [...map.querySelectorAll('.annotation-text')].map(label => label.getBoundingClientRect());
          return boxes.filter((a, k) => boxes.slice(0, k).some(
            b => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom));
        }).length
        """;

    [Fact]
    public async Task OnAPhoneNoFigureIsCutAndNoToolbarCoversATitle()
    {
        Width = 390;
        await using IPage page = await Open("plan", Repository.Example("region"), "--alternatives", "1");
        await page.EvaluateExpressionAsync(
            "document.querySelectorAll('details').forEach(fold => fold.open = true); fitTables()"
        );

        Assert.NotEmpty(await Texts(page, ".cards #plan td"));
        Assert.Empty(await page.EvaluateExpressionAsync<string[]>(CutTexts));
        Assert.Equal(Width, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(await Texts(page, ".modebar-btn"));
        Assert.Empty(Complaints);
    }

    [Fact]
    public async Task TheMapOpensOnTheYearsCongestionBeforeAndAfterThePlan()
    {
        await using IPage page = await Open("plan", Repository.Example("starter"));
        string lastYear = await page.EvaluateExpressionAsync<string>("document.getElementById('map-year').value");
        Dictionary<string, string>[] congested =
        [
            .. Rows("out/indicators.csv").Where(row => row["year"] == lastYear && row["subject"].Length > 0),
        ];
        string[][] shown = await page.EvaluateExpressionAsync<string[][]>(
            "[...document.querySelector('#map-table tbody').rows].map(row => [...row.cells].map(c => c.textContent))"
        );

        Assert.Equal(["Whole year"], await Texts(page, "#map-period option:checked"));
        Assert.Contains(congested, line => line["with_nothing"] != line["with_plan"]);
        foreach (Dictionary<string, string> line in congested)
        {
            IEnumerable<string> hours = shown.Single(row => row[0] == line["subject"])[1..3];
            Near.Equal(
                [Number(line["with_nothing"]), Number(line["with_plan"])],
                hours.Select(text => text == "absent" ? 0 : Figure(text)),
                0.005
            );
        }
        Assert.Empty(Complaints);
    }

    [Fact]
    public async Task ACrowdedMapHasCoastsKeepsItsLabelsApartAndShowsItsHighestPrice()
    {
        Study pair = Repository.Load("traps/two-bus");
        int[] spurs = [.. Enumerable.Range(0, 80)];
        Bus Spur(int k) => new($"spur {k}") { X = -3 + (0.3 * (k % 9)), Y = 51 + (0.03 * k) };
        Study study = pair with
        {
            Coordinates = Coordinates.Degrees,
            Buses = [new("A") { X = -4, Y = 56 }, new("B") { X = -1, Y = 52 }, .. spurs.Select(Spur)],
            Lines = [.. pair.Lines, .. spurs.Select(k => new Line($"to {k}", "B", $"spur {k}", 0.1, 1))],
            Participants =
            [
                .. pair.Participants,
                new Participant("stranded", "spur 7", ParticipantKind.Fixed, null, 2),
            ],
        };
        await using IPage page = await Open("plan", Save(study));

        Assert.Equal(study.ValueOfLostLoad, Figure((await Texts(page, ".ticks span"))[^1]));
        Assert.Contains("spur 7: 3,000", await Texts(page, "#map .annotation-text"));
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>(CountOverprintedLabels));
        Assert.NotEmpty(await Texts(page, "#map .js-fill"));

        await page.EvaluateExpressionAsync("document.querySelector('#map-zoom button').click()");
        double[] widths = await page.EvaluateExpressionAsync<double[]>(
            "['map', 'map-nothing'].map(id => element(id).layout.yaxis.range).map(([from, to]) => to - from)"
        );
        Assert.Equal(widths[0], widths[1], 1e-9);
        Assert.InRange(widths[0], 2, 4);
        Assert.Empty(Complaints);
    }
}
