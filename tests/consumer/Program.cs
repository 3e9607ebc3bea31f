using Tierline;
using Tierline.Analysis.Reduction;
using Tierline.Formats;
using Tierline.Planning;
using Tierline.Studies;

Study study = StudyFolder.Load("examples/t6d33") with { ImbalancePenalty = 30 };
using var cancellation = new CancellationTokenSource(TimeSpan.FromMinutes(5));
var progress = new Progress<PlanProgress>(now => Console.Error.WriteLine($"{now.Phase} {now.Gap:P2}"));
PlanResult result = Planner.Plan(study, new PlanOptions { Gap = 1e-6 }, progress, cancellation.Token);
foreach (Investment built in result.Plan)
    Console.WriteLine($"{built.Line}: +{built.AddedMw} MW in year {built.Year}");
Console.WriteLine($"{result.Status}; net benefit {result.Totals.NetBenefit:N0}");
Console.WriteLine($"Highest price {result.Prices.Max(row => row.Price):N2}");
result.Save("results/t6d33");
result.SaveWorkbook("results/t6d33.xlsx");

var small = new Study
{
    Years = 3,
    DiscountRate = 0.05,
    Lines = [new Line("A-B", "A", "B", ReactancePu: 0.1, CapacityMw: 50)],
    Candidates = [new Candidate("A-B", SizesMw: [20, 40, 80], FixedCost: 876_000, CostPerMw: 300_000)],
    Participants =
    [
        new Participant("wind", "A", ParticipantKind.Generator, Price: 10, MaxMw: 500),
        new Participant("gas", "B", ParticipantKind.Generator, Price: 50, MaxMw: 500),
        new Participant("city", "B", ParticipantKind.Fixed, Price: null, MaxMw: 100),
    ],
};
Console.WriteLine($"A-B: +{Planner.Plan(small).Plan[0].AddedMw} MW");
Console.WriteLine(Planner.Evaluate(small, [new Investment("A-B", Year: 3, AddedMw: 20)]).Totals.NetBenefit);

Study region = StudyFolder.Load("examples/region") with { Objective = PlanObjective.Cvar };
PlanResult secure = Planner.Plan(region, new PlanOptions { Alternatives = 1 });
foreach (Investment built in secure.Plan)
    Console.WriteLine($"{built.Asset} in year {built.Year}, in {built.Scenario ?? "every scenario"}");
Console.WriteLine($"Regrets: {string.Join(", ", secure.Scenarios.Select(scenario => scenario.Regret))}");
Console.WriteLine($"The runner-up loses {secure.Alternatives[1].Loss:N0}");
Console.WriteLine(Planner.Plan(region.In(region.Scenarios[0])).Totals.NetBenefit);

Planner.SavePlan(result.Plan, "results/best.csv");
var resume = new PlanOptions { StartFrom = Planner.LoadPlan("results/best.csv") };
Console.WriteLine(Planner.Plan(study with { ImbalancePenalty = 20 }, resume).Status);

string[] series = ["examples/tutorial/hourly.csv"];
ReducedPeriods few = PeriodReduction.Reduce(series, new ReductionOptions { Periods = 4, PerUnit = true });
ReducedPeriods all = PeriodReduction.Reduce(series, new ReductionOptions { Whole = CycleLength.Day, PerUnit = true });
Participant city = small.Participants[2] with { Profile = "load" };
Study reduced = small with { Periods = few.Periods, Participants = small.Participants.SetItem(2, city) };
PlanResult wholeYear = Planner.EvaluateOn(reduced, all.Periods, Planner.Plan(reduced).Plan);
Console.WriteLine($"Four periods were off by {wholeYear.Reduced?.NetBenefit?.Error:N0}");

DesignComparison designs = Planner.Compare([
    new MarketDesign("regulated", small),
    new MarketDesign("merchant", small with { SurplusShare = 0 }),
    new MarketDesign("central", small) { Planner = PlannerKind.Central },
]);
foreach (DesignResult design in designs.Designs)
    Console.WriteLine($"{design.Name}: {design.Difference.NetBenefit:N0} for society");
designs.Save("results/designs");
