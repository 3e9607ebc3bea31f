using Tierline;
using Tierline.Formats;
using Tierline.Planning;
using Tierline.Studies;

Study study = StudyFolder.Load("examples/t6d33") with { ImbalancePenalty = 30 };
using var cancellation = new CancellationTokenSource(TimeSpan.FromMinutes(5));
var progress = new Progress<PlanProgress>(now => Console.Error.WriteLine($"{now.Phase} {now.Gap:P2}"));
PlanResult result = Planner.Plan(study, new PlanOptions { Gap = 1e-6 }, progress, cancellation.Token);
foreach (Investment built in result.Plan)
    Console.WriteLine($"{built.Line}: +{built.AddedMw} MW in year {built.Year}");
Console.WriteLine(
    $"{result.Status}; net benefit {result.Totals.NetBenefit:N0}; highest price {result.Prices.Max(row => row.Price):N2}"
);
result.Save("results/t6d33");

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
