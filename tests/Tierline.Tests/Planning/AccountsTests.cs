using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Tests.Planning;

public sealed class AccountsTests
{
    private static Study TwoBus => Repository.Load("traps/two-bus");

    [Theory]
    [InlineData("small/small-1")]
    [InlineData("small/small-17")]
    public void ProfitDiffersFromWholesaleWelfareByOneConstantAsLemma21Says(string name)
    {
        Study study = Repository.Load(name);
        Investment[][] plans =
        [
            [],
            .. study.Candidates.SelectMany(c =>
                new Investment[][] { [new(c.Line, 2, c.SizesMw[0])], [new(c.Line, 3, c.SizesMw[^1])] }
            ),
        ];
        AccountSheet[] totals =
        [
            Planner.Plan(study).Totals,
            .. plans.Select(plan => Planner.Evaluate(study, plan).Totals),
        ];
        Assert.True(totals.Max(sheet => sheet.TranscoProfit) - totals.Min(sheet => sheet.TranscoProfit) > 1e4);
        Assert.All(totals, sheet =>
            Near.Equal(
                totals[0].WholesaleWelfare - totals[0].TranscoProfit,
                sheet.WholesaleWelfare - sheet.TranscoProfit,
                1e-3
            )
        );
        Near.Equal(totals.Max(sheet => sheet.TranscoProfit), totals[0].TranscoProfit, 1e-3);
    }

    [Fact]
    public void GainsAddUpToTheNetBenefitBeforeAndAfterTheFee()
    {
        PlanResult result = Planner.Plan(Repository.Load("small/small-1"));
        Near.Equal(result.Totals.NetBenefit!.Value, result.Gains.Sum(gain => gain.BeforeFee), 1e-3);
        Near.Equal(result.Totals.NetBenefit.Value, result.Gains.Sum(gain => gain.AfterFee), 1e-3);
        Near.Equal(
            result.Totals.NetBenefit.Value,
            result.Gains.Single(gain => gain.Party == Party.Company).AfterFee,
            1e-3
        );
    }

    [Fact]
    public void ALifetimeSpreadsTheCostAndDropsWhatFallsPastTheHorizon()
    {
        PlanResult result = Planner.Evaluate(
            TwoBus with
            {
                Candidates = [TwoBus.Candidates[0] with { LifetimeYears = 20 }],
            },
            [new("A-B", 2, 20)]
        );
        double yearly = 6_876_000 * (1 - (1 / 1.05)) / (1 - Math.Pow(1.05, -20));
        Near.Equal([0, yearly, yearly], result.Years.Select(year => year.InvestmentCost), 1e-6);
    }

    [Fact]
    public void NothingIsBuiltBeforeItsEarliestYear() =>
        Assert.Equal(
            3,
            Assert
                .Single(
                    Planner.Plan(TwoBus with { Candidates = [TwoBus.Candidates[0] with { EarliestYear = 3 }] }).Plan
                )
                .Year
        );

    [Fact]
    public void TwoLinesInSeriesAreWorthEverythingTakenOutAndNothingPutIn()
    {
        PlanResult result = Planner.Plan(
            TwoBus with
            {
                Years = 2,
                DiscountRate = 0,
                Lines =
                [
                    new("first", "A", "M", 0.1, 50),
                    new("second", "M", "B", 0.1, 50),
                    new("bypass", "A", "B", 0, 0) { Kind = LineKind.Dc },
                ],
                Candidates =
                [
                    new("first", [50], 1e6, 0),
                    new("second", [50], 1e6, 0),
                    new("bypass", [10, 30, 90], 2e7, 1e5),
                ],
            }
        );
        const double perMw = 40 * 8760;
        Assert.Equal(
            [
                new("first", true, 2, 50, 1e6, 50 * perMw, 0),
                new("second", true, 2, 50, 1e6, 50 * perMw, 0),
                new LineAppraisal("bypass", false, 2, 90, 2.9e7, null, 50 * perMw),
            ],
            result.Appraisals.Select(a =>
                a with
                {
                    TakeOutBenefit = a.TakeOutBenefit is { } lost ? Math.Round(lost, 2) : null,
                    PutInBenefit = Math.Round(a.PutInBenefit!.Value, 2),
                }
            )
        );
        Near.Equal(17.52, result.Appraisals[0].TakeOutRatio, 1e-9);
    }

    [Fact]
    public void WhereBuildingNothingIsInfeasibleNoBenefitIsClaimed()
    {
        PlanResult result = Planner.Plan(Repository.Load("traps/must-run"));
        Assert.Equal(
            (null, null, null),
            (result.Totals.NetBenefit, result.Appraisals[0].TakeOutBenefit, result.Appraisals[0].PutInBenefit)
        );
        Assert.Empty(result.Gains);
    }
}
