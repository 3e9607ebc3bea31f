using System.Numerics;
using Tierline.Analysis.Verification;
using Tierline.Markets;
using Tierline.Markets.Local;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Markets;

/// <summary>Taps, shunts and voltage limits by node. At 11 kV, 1.21 ohm is 0.01 per unit.</summary>
public sealed class FeederPhysicsTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 24)];

    [Theory]
    [InlineData("sub", "end", 1 / 0.95)]
    [InlineData("end", "sub", 0.95)]
    public void ATapDividesTheVoltageAtItsFromNode(string from, string to, double voltage)
    {
        LocalDispatch dispatch = Clear(Spur(new FeederLine("spur", from, to, 1.21, 1.21) { TapRatio = 0.95 }, 0));
        Near.Equal(voltage, dispatch.Voltage(1), 1e-9);
    }

    [Fact]
    public void ATapLiftsAFeederThatWouldShedLoad()
    {
        var line = new FeederLine("spur", "sub", "end", 1.21, 0);
        // V (1 - V) / 0.01 is 9 MW at the lowest voltage, 0.9.
        Near.Equal(9, Clear(Spur(line, 12)).ClearedMw[0], 1e-6);
        LocalDispatch lifted = Clear(Spur(line with { TapRatio = 0.95 }, 12));
        Near.Equal(12, lifted.ClearedMw[0], 1e-9);
        Near.Equal(12, lifted.Voltage(1) * ((1 / 0.95) - lifted.Voltage(1)) / 0.01, 1e-6);
    }

    [Fact]
    public void ANodesOwnVoltageLimitBinds()
    {
        Study study = Spur(new FeederLine("spur", "sub", "end", 1.21, 0), 12) with
        {
            FeederNodes = [new FeederNode("spur", "end") { MinVoltage = 0.95 }],
        };
        Near.Equal(0.95 * 0.05 / 0.01, Clear(study).ClearedMw[0], 1e-6);
    }

    [Fact]
    public void ACapacitorRaisesTheVoltage()
    {
        Study study = Spur(new FeederLine("spur", "sub", "end", 0, 1.21), 0) with
        {
            FeederNodes = [new FeederNode("spur", "end") { ShuntMvar = 4 }],
        };
        LocalDispatch dispatch = Clear(study);
        Near.Equal(1 / (1 - (0.01 * 4)), dispatch.Voltage(1), 1e-9);
        Near.Equal(-4 / (1 - (0.01 * 4)), dispatch.ImportMvar, 1e-8);
    }

    [Fact]
    public void ALinesShuntIsALossThatCountsAgainstItsRating()
    {
        LocalDispatch dispatch = Clear(
            Spur(new FeederLine("spur", "sub", "end", 0, 0) { ShuntMw = 0.2, CapacityMw = 3 }, 5)
        );
        Near.Equal([3, 0.2, 2.8], [dispatch.ImportMw, dispatch.State.LossesMw, dispatch.ClearedMw[0]], 1e-6);
    }

    [Fact]
    public void ACapacitorThatBreaksANodesLimitIsDiagnosed()
    {
        Study study = Spur(new FeederLine("spur", "sub", "end", 0, 1.21), 0) with
        {
            FeederNodes = [new FeederNode("spur", "end") { ShuntMvar = 4, MaxVoltage = 1.02 }],
        };
        // The linear bound is the square root of 1 / (1 - 2 x 0.01 x 4), which is 1.0426.
        string message = Assert.Throws<InfeasibleStudyException>(() => Clear(study)).Message;
        Assert.Contains("the voltage at node 'end' is 0.022", message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void EveryDispatchAgreesWithThePhasorFlow(int seed)
    {
        var study = new IndexedStudy(RandomFeeder.DrawWithTapsAndShunts(seed));
        var market = new LocalMarket(study, 0, study.Blocks[1]);
        LocalClearing clearing = new StudyMarkets(study).Local;
        SolvedBand ends = clearing.FindBands([market], TestContext.Current.CancellationToken)[0];
        double[] imports = [ends.Band.LowMw, (ends.Band.LowMw + ends.Band.HighMw) / 2, ends.Band.HighMw];
        foreach (double importMw in imports)
        {
            LocalDispatch dispatch = clearing.Dispatch(
                [(market, ends, importMw)],
                TestContext.Current.CancellationToken
            )[0];
            Assert.True(dispatch.IsPhysical);
            Near.Equal(importMw, dispatch.ImportMw, 1e-6);
            AssertIsThePhasorFlow(market, dispatch);
        }
    }

    private static void AssertIsThePhasorFlow(LocalMarket market, LocalDispatch dispatch)
    {
        IndexedFeeder feeder = market.Feeder;
        double[] mw = market.WithdrawalsByNode(dispatch.ClearedMw);
        Complex[] withdrawals =
        [
            .. mw.Zip(market.WithdrawalsByNode(dispatch.ClearedMvar), (p, q) => new Complex(p, q)),
        ];
        PhasorFlow flow = PhasorFlow.Solve(feeder.Source, feeder.Tree, market.Study.Source.FeederNodes, withdrawals)!;
        Near.Equal([flow.Import.Real, flow.Import.Imaginary], [dispatch.ImportMw, dispatch.ImportMvar], 1e-9);
        Near.Equal(flow.Import.Real - mw.Sum(), dispatch.State.LossesMw, 1e-9);
        for (int node = 1; node < feeder.NodeCount; node++)
        {
            Near.Equal(flow.Voltages[node].Magnitude, dispatch.Voltage(node), 1e-9);
            Assert.InRange(dispatch.Voltage(node), feeder.MinVoltage[node] - 1e-6, feeder.MaxVoltage[node] + 1e-6);
            Assert.True(flow.LoadingMw(node) <= feeder.CapacityMw[node] + 1e-6);
        }
    }

    private static Study Spur(FeederLine line, double demandMw)
    {
        Study study = Repository.Load("traps/phantom-losses");
        return study with
        {
            Feeders = [study.Feeders[0] with { MinVoltage = 0.9, MaxVoltage = 1.1 }],
            FeederLines = [line],
            LocalParticipants = [new("homes", "town", "end", ParticipantKind.Fixed, null, demandMw)],
        };
    }

    /// <summary>The dispatch at the low end of the band.</summary>
    private static LocalDispatch Clear(Study source)
    {
        var study = new IndexedStudy(source);
        var market = new LocalMarket(study, 0, study.Blocks[0]);
        LocalClearing clearing = new StudyMarkets(study).Local;
        LocalDispatch dispatch = clearing.Dispatch([(market, clearing.FindBands([market])[0], -100)])[0];
        Assert.True(dispatch.IsPhysical);
        return dispatch;
    }
}
