using Tierline.Analysis.Verification;
using Tierline.Studies;

namespace Tierline.Tests.Analysis;

/// <summary>The verifier's own outage flows, against those worked out on paper.</summary>
public sealed class AcGridTests
{
    /// <summary>Three paths from A to B: the lost line, one of reactance 1, and one of 3 in two parts.</summary>
    [Theory]
    [InlineData(0.5, 1, 2)]
    [InlineData(0.5, 4, -1)]
    [InlineData(0.5, 1e-10, 3 - 1e-10)]
    [InlineData(1e-10, 1, 2)]
    public void TheOtherPathsShareALostFlowByTheirSusceptance(double lost, double first, double second)
    {
        AcGrid grid = GridOf(("A", "B", lost), ("A", "B", 1), ("A", "C", first), ("B", "C", second), ("C", "D", 1));
        double[] expected = [-1, 0.75, 0.25, -0.25, 0];
        Assert.All(grid.SharesAfterLossOf(0).Zip(expected), share => Assert.Equal(share.Second, share.First, 1e-9));
    }

    [Fact]
    public void ALineWhoseCapacitorCancelsItIsAShortCircuit()
    {
        AcGrid grid = GridOf(("M", "A", 1), ("M", "B", -1), ("A", "B", 1), ("A", "B", 2), ("A", "C", 1), ("C", "B", 1));
        double[] expected = [-1, 1, 0, 0, -1, -1];
        double[] shares = grid.SharesAfterLossOf(4);
        Assert.All(shares.Zip(expected), share => Assert.Equal(share.Second, share.First, 1e-9));
    }

    [Fact]
    public void OnlyALineOnNoLoopSplitsItsIsland()
    {
        AcGrid grid = GridOf(
            ("A", "B", 1),
            ("B", "C", 1),
            ("C", "A", 1),
            ("C", "D", 1),
            ("D", "E", 1),
            ("E", "D", 1),
            ("X", "Y", 1)
        );
        Assert.Equal([3, 6], grid.Lines.Where(grid.Splits));
    }

    private static AcGrid GridOf(params (string From, string To, double Reactance)[] lines)
    {
        var study = new Study
        {
            Lines = [.. lines.Select((line, l) => new Line($"{l}", line.From, line.To, line.Reactance, null))],
        };
        return new AcGrid(study, [.. Enumerable.Range(0, lines.Length)]);
    }
}
