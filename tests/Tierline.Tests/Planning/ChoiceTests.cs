using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

/// <summary>
/// What must hold between scenarios, runners-up and appraisals, on seeded studies that are always feasible.
/// </summary>
public sealed class ChoiceTests
{
    private const double Noise = 0.05;

    private static readonly PlanOptions Exact = new()
    {
        Gap = 0,
        Appraise = false,
        Threads = 1,
    };

    public static TheoryData<int> Seeds => EnumerationTests.Seeds(10);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void OneScenarioEqualsNone(int seed)
    {
        Study study = Feasible(seed);
        double alone = Planner.Plan(study, Exact).Totals.ProfitGain!.Value;
        foreach (PlanObjective objective in Enum.GetValues<PlanObjective>())
        {
            Study certain = study with { Scenarios = [new Scenario("only", 1)], Objective = objective };
            Near.Equal(alone, Planner.Plan(certain, Exact).Totals.ProfitGain, Noise, $"{objective}");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ARiskWeightOfZeroEqualsExpected(int seed)
    {
        Study study = new RandomFeatures(seed).Scenarios(Feasible(seed)) with { RiskWeight = 0 };
        double Gain(PlanObjective objective) =>
            Planner.Plan(study with { Objective = objective }, Exact).Totals.ProfitGain!.Value;
        Near.Equal(Gain(PlanObjective.Expected), Gain(PlanObjective.Cvar), Noise);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void LearningEarlierNeverLowersTheObjective(int seed)
    {
        Study study = new RandomFeatures(seed).Scenarios(Feasible(seed) with { Years = 3 });
        var truth = new Enumeration(study, PlannerKind.Transco);
        double Objective(int? knownFrom) =>
            truth.Objective(truth.Values(Planner.Plan(study with { ScenariosKnownFrom = knownFrom }, Exact).Plan));
        double late = Objective(3);
        Assert.True(Objective(null) <= late + Noise);
        Assert.True(late <= Objective(2) + Noise);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheAlternativesAreTheBestOfEachSetOfAssetsInOrder(int seed)
    {
        Study study = seed % 2 == 0 ? Feasible(seed) : new RandomFeatures(seed).Merchant(Feasible(seed));
        double[] bestOfEachSet =
        [
            .. new Enumeration(study, PlannerKind.Transco)
                .Strategies()
                .GroupBy(strategy => string.Concat(strategy.Plan.Plans[0].Choices.Select(choice => choice.IsBuilt)))
                .Select(set => set.Max(strategy => strategy.Values[0]))
                .OrderDescending()
                .Take(5),
        ];
        IEnumerable<double> losses = bestOfEachSet.Select(value => bestOfEachSet[0] - value);
        PlanResult result = Planner.Plan(study, Exact with { Alternatives = 4 });
        Near.Equal(losses, result.Alternatives.Select(plan => plan.Loss), Noise);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void EachProjectsCo2AndCurtailmentAreThoseOfClearingWithAndWithoutIt(int seed)
    {
        Participant Fuelled(Participant bidder, int k) =>
            bidder.Kind != ParticipantKind.Generator ? bidder with { Price = bidder.Price + (0.013 * k) }
            : bidder.Group == "wind" ? bidder with { Profile = "load", Price = 3.3 }
            : bidder with { Price = bidder.Price + (0.013 * k), Co2TPerMwh = 0.3 + (0.03 * k) };
        Study study = Feasible(seed) with { Years = 4, ModelledYears = [1, 2, 4] };
        study = study with { Participants = [.. study.Participants.Select(Fuelled)] };
        PlanResult result = Planner.Plan(study);
        double Total(IEnumerable<Investment> plan, IndicatorKind kind) =>
            Planner.Evaluate(study, plan, Exact).IndicatorTotals.Single(row => row.Kind == kind).WithPlan!.Value;

        Assert.NotEmpty(result.Appraisals);
        foreach (LineAppraisal project in result.Appraisals)
        {
            Investment[] without = project.IsBuilt ? [.. result.Plan.Where(row => row.Asset != project.Asset)] : [];
            Investment[] with = [.. without, new Investment(project.Asset, project.Year, project.AddedMw)];
            double Change(IndicatorKind kind) => Total(with, kind) - Total(without, kind);
            Near.Equal(Change(IndicatorKind.Co2), project.Co2ChangeT, 0.01, project.Asset);
            Near.Equal(Change(IndicatorKind.Curtailment), project.CurtailmentChangeMwh, 0.01, project.Asset);
        }
    }

    /// <summary>Without must-run output and phase shifts, a market can always clear.</summary>
    private static Study Feasible(int seed)
    {
        Study study = RandomStudy.Draw(seed, withFeeders: seed % 3 == 0);
        return study with
        {
            Lines = [.. study.Lines.Select(line => line with { PhaseShiftDeg = 0 })],
            Participants = [.. study.Participants.Select(bidder => bidder with { MinMw = 0 })],
        };
    }
}
