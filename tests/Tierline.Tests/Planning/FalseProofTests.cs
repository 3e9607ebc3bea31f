using Tierline.Formats;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

/// <summary>Studies that tempt a method to call a wrong plan optimal.</summary>
public sealed class FalseProofTests
{
    [Theory]
    [InlineData(1e9, PlanMethod.Search)]
    [InlineData(1e9, PlanMethod.Milp)]
    [InlineData(1e3, PlanMethod.Search)]
    public void AnIdleOfferOfAnySizeChangesNothing(double backstopMw, PlanMethod method)
    {
        Study study = Fault("unused-backstop");
        Participant backstop = study.Participants.MaxBy(bidder => bidder.MaxMw)!;
        study = study with
        {
            Participants = study.Participants.Replace(backstop, backstop with { MaxMw = backstopMw }),
        };
        PlanResult result = Planner.Plan(study, new PlanOptions { Method = method });
        Assert.Equal(PlanStatus.Optimal, result.Status);
        Assert.Equal("AB", Assert.Single(result.Plan).Asset);
        Near.Equal(250_400, result.Totals.NetBenefit, 0.5);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e9)]
    [InlineData(1e12)]
    public void TheValueOfLostLoadTiesNoBids(double valueOfLostLoad)
    {
        Study study = StudyFolder.Load(Repository.Example("t2d33")) with { ValueOfLostLoad = valueOfLostLoad };
        PlanResult result = Planner.Plan(study);
        Assert.Equal(PlanStatus.Optimal, result.Status);
        Assert.Equal(3, Assert.Single(result.Plan).AddedMw);
    }

    [Fact]
    public void ABadlyScaledMarketIsSolved()
    {
        PlanResult result = Planner.Plan(Fault("search-fails"), new PlanOptions { Method = PlanMethod.Search });
        Assert.Equal(PlanStatus.Optimal, result.Status);
        Near.Equal(100_940, result.Totals.NetBenefit, 0.5);
    }

    [Fact]
    public void TheMisocpClaimsNoProofOfAPlanThatIsNotTheBest()
    {
        Study study = Fault("misocp-overclaims");
        Near.Equal(643_881, Planner.Plan(study).Totals.NetBenefit, 0.5);
        PlanResult result = Planner.Plan(study, new PlanOptions { Method = PlanMethod.Misocp });
        double shortfall = 643_881 - result.Totals.NetBenefit!.Value;
        Assert.Equal(shortfall > 1 ? PlanStatus.Unproven : PlanStatus.Optimal, result.Status);
        Assert.True(result.Gap * result.Totals.InvestmentCost >= shortfall - 1);
    }

    [Fact]
    public void APrecisionThatCannotTellTwoPlansApartIsInTheGapAndIsSaid()
    {
        Study study = Repository.Load("traps/tied-angles");
        var options = new PlanOptions { Gap = 1e-6 };
        PlanResult clear = Planner.Plan(study, options);
        Assert.Equal(0, clear.Gap);
        Assert.Empty(clear.Caveats);

        Candidate only = Assert.Single(study.Candidates);
        Study tied = study with { Candidates = [only with { SizesMw = [10, 10.000000001] }] };
        PlanResult close = Planner.Plan(tied, options);
        Assert.InRange(close.Gap!.Value, 1e-3, 1e-2);
        Assert.StartsWith("Values are known only to within", Assert.Single(close.Caveats), StringComparison.Ordinal);
    }

    private static Study Fault(string name) => StudyFolder.Load(Repository.At("tests", "faults", name));
}
