using Tierline.Formats;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

public sealed class SearchTests : Scratch
{
    private static readonly PlanOptions Exact = new() { Gap = 0, Appraise = false };

    [Theory]
    [InlineData("t6d33")]
    [InlineData("starter")]
    public void EveryFileIsTheSameForAnyNumberOfThreads(string name)
    {
        foreach (string threads in new[] { "1", "2", "7" })
            Tool.Succeed("plan", Repository.Example(name), "--threads", threads, "--out", At(threads));
        Assert.Equal(Snapshot("1"), Snapshot("2"));
        Assert.Equal(Snapshot("1"), Snapshot("7"));
    }

    [Fact]
    public void ALooseGapIsHonoured()
    {
        Study study = StudyFolder.Load(Repository.Example("t6d33"));
        (PlanResult loose, PlanResult best) = (
            Planner.Plan(study, Exact with { Gap = 0.5 }),
            Planner.Plan(study, Exact)
        );
        Assert.InRange(loose.Gap!.Value, 1e-3, 0.5);
        Assert.InRange(
            best.Totals.WholesaleWelfare - loose.Totals.WholesaleWelfare,
            0,
            loose.Gap.Value * loose.Totals.InvestmentCost
        );
    }

    [Theory]
    [InlineData(PlanMethod.Search)]
    [InlineData(PlanMethod.Milp)]
    [InlineData(PlanMethod.Misocp)]
    public void ACancelledSearchReturnsItsBestPlanUnproven(PlanMethod method)
    {
        Study study = StudyFolder.Load(Repository.Example("t6d33"));
        PlanOptions options = Exact with
        {
            Method = method,
            Planner = method == PlanMethod.Milp ? PlannerKind.Central : PlannerKind.Transco,
        };
        PlanResult result = Planner.Plan(
            study with
            {
                Years = 2,
            },
            options,
            null,
            new CancellationToken(canceled: true)
        );
        Assert.Equal(PlanStatus.Cancelled, result.Status);
        Assert.Null(result.Gap);
        Assert.Empty(result.Plan);
        Assert.Equal(0, result.Totals.NetBenefit);
    }

    [Fact]
    public void ProgressPassesThroughEachPhaseAndItsBoundNeverRises()
    {
        var seen = new Recorder();
        PlanResult result = Planner.Plan(Repository.Load("small/small-1"), progress: seen);
        Assert.Equal(Enum.GetValues<PlanPhase>(), seen.Select(report => report.Phase).Distinct());
        double[] bounds = [.. seen.Select(report => report.Bound).OfType<double>()];
        Assert.True(bounds.Length > 1);
        Assert.Equal(bounds.OrderDescending(), bounds);
        Near.Equal(
            result.Totals.NetBenefit!.Value,
            seen.Last(report => report.BestBenefit is not null).BestBenefit,
            0.01
        );
    }

    private sealed class Recorder : List<PlanProgress>, IProgress<PlanProgress>
    {
        public void Report(PlanProgress value) => Add(value);
    }
}
