using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

/// <summary>The local markets' side of clearing first.</summary>
public sealed class LocalBiddingTests
{
    private static readonly double[] Prices =
    [
        double.PositiveInfinity,
        1e5,
        2000,
        90,
        45,
        20,
        3,
        0,
        -15,
        -70,
        -1e5,
        double.NegativeInfinity,
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 16)];

    [Fact]
    public void AFeederAnswersEachPriceWithItsBidsWithinItsLimits()
    {
        LocalMarket market = AtTheRoot(importLimitMw: 2.5, exportLimitMw: 1.5);
        LocalResponse[] responses = Respond(market, 1e9, 100, 40, 5, -1e9);
        Near.Equal([-1.5, -1.5, 0, 2.5, 2.5], responses.Select(response => response.ImportMw), 1e-7);
        // The homes are always served. The works takes 0.5 MW, then all its 2 MW, and at last the plant gives 0.5 MW.
        Near.Equal([2995, 2995, 3070, 3095, 3095], responses.Select(response => response.Value), 1e-5);
    }

    [Fact]
    public void AnInfinitePriceGivesTheEndsOfTheRange()
    {
        LocalResponse[] ends = Respond(AtTheRoot(null, null), double.PositiveInfinity, double.NegativeInfinity);
        Near.Equal([-3, -30, 3, 3100], [ends[0].ImportMw, ends[0].Value, ends[1].ImportMw, ends[1].Value], 1e-4);
    }

    [Fact]
    public void AnImportLimitCanShedLoad()
    {
        LocalMarket market = AtTheRoot(importLimitMw: 0.25, exportLimitMw: null, plantMw: 0.5);
        Near.Equal((0.75 * 3000) - 5, Respond(market, 30)[0].Value, 1e-4);
    }

    [Fact]
    public void OutputThatMustRunBeyondTheExportLimitIsRefused()
    {
        LocalMarket market = AtTheRoot(null, exportLimitMw: 1.5, plantMw: 6, mustRunMw: 5);
        string message = Assert.Throws<InfeasibleStudyException>(() => Respond(market, 30)).Message;
        Assert.Contains("must export at least 2 MW, and its export_limit_mw is 1.5", message, StringComparison.Ordinal);
    }

    [Fact]
    public void AtACornerOfTheCurveTheRootHasTheWholesalePrice()
    {
        Near.Equal(37, DispatchAt(AtTheRoot(null, null), 0, 37).Prices[0], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ResponsesAreBestAtTheirPriceAndAnyImportBetweenThemIsDispatched(int seed)
    {
        var study = new IndexedStudy(RandomFeeder.Draw(seed));
        var market = new LocalMarket(study, 0, study.Blocks[1]);
        LocalResponse[] curve = Respond(market, Prices);
        Assert.DoesNotContain(curve, response => response.Physics == DispatchPhysics.Inexact);
        foreach ((double price, LocalResponse best) in Prices.Zip(curve))
        {
            Assert.Equal(best, Respond(market, price)[0]);
            if (best.Physics == DispatchPhysics.Exact && Math.Abs(price) <= 2000)
                Assert.All(curve, other => Assert.True(Surplus(other, price) <= Surplus(best, price) + 1e-3));
        }
        for (int i = 2; i + 2 < curve.Length; i++)
        {
            double between = (curve[i].ImportMw + curve[i + 1].ImportMw) / 2;
            LocalDispatch dispatch = DispatchAt(market, between, (Prices[i] + Prices[i + 1]) / 2);
            Assert.True(dispatch.IsPhysical);
            Near.Equal(between, dispatch.ImportMw, 1e-6);
            double value = dispatch.Welfare - (market.ReactivePrice * dispatch.ImportMvar);
            if (dispatch.Physics == DispatchPhysics.Exact)
                Assert.True(value >= ((curve[i].Value + curve[i + 1].Value) / 2) - 1e-3);
        }
    }

    private static double Surplus(LocalResponse response, double price) => response.Value - (price * response.ImportMw);

    private static LocalResponse[] Respond(LocalMarket market, params double[] prices) =>
        new StudyMarkets(market.Study).Local.Respond([.. prices.Select(price => (market, price))]);

    private static LocalDispatch DispatchAt(LocalMarket market, double importMw, double price) =>
        new StudyMarkets(market.Study).Local.DispatchAt([(market, importMw, price)])[0];

    /// <summary>A market whose bidders are all at the substation, where nothing is lost.</summary>
    private static LocalMarket AtTheRoot(
        double? importLimitMw,
        double? exportLimitMw,
        double plantMw = 3,
        double mustRunMw = 0
    )
    {
        Study spur = Repository.Load("traps/phantom-losses");
        var study = new IndexedStudy(
            spur with
            {
                ValueOfLostLoad = 3000,
                Feeders = [spur.Feeders[0] with { ImportLimitMw = importLimitMw, ExportLimitMw = exportLimitMw }],
                FeederLines = [new("spur", "sub", "end", 0, 0)],
                LocalParticipants =
                [
                    new("homes", "town", "sub", ParticipantKind.Fixed, null, 1),
                    new("works", "town", "sub", ParticipantKind.Consumer, 50, 2),
                    new("plant", "town", "sub", ParticipantKind.Generator, 10, plantMw) { MinMw = mustRunMw },
                ],
            }
        );
        return new LocalMarket(study, 0, study.Blocks[0]);
    }
}
