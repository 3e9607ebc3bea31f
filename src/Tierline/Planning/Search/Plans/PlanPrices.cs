using Tierline.Planning.Search.Years;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search.Plans;

/// <summary>
/// Weights on the futures, and what each stage pays for what it has. Whatever they are, no plan's objective is above
/// the sum of the stages' best scores and the <see cref="Remainder"/>. Immutable.
/// </summary>
internal sealed class PlanPrices
{
    private readonly PlanSpace space;
    private readonly ScenarioObjective objective;
    private readonly double[] weights;
    private readonly StagePrices[] stages;

    /// <summary>The charges are by stage and candidate.</summary>
    public PlanPrices(PlanSpace space, ScenarioObjective objective, double[] tail, Outlay[][] charges)
    {
        this.space = space;
        this.objective = objective;
        weights = objective.Weights(tail);
        stages = Array.ConvertAll(space.Stages, stage => new StagePrices(
            Array.ConvertAll(stage.Futures, future => weights[future]),
            charges[stage.Index]
        ));
    }

    public StagePrices this[Stage stage] => stages[stage.Index];

    /// <summary>Spreads each candidate's cost over the years in which it can stand, as a level annuity would.</summary>
    public static PlanPrices Even(PlanSpace space, ScenarioObjective objective)
    {
        Timeline timeline = space.Study.Timeline;
        double[] weights = objective.Weights(objective.EvenTail);
        Outlay Charge(Stage stage, IndexedCandidate candidate)
        {
            if (!candidate.CanBeBuilt)
                return default;
            int first = candidate.BuildYears[0];
            double share =
                timeline.Weight(stage.Year) / timeline.PlanYears.Where(year => year >= first).Sum(timeline.Weight);
            return stage.Futures.Sum(future => weights[future]) * share * candidate.PresentCost(first);
        }
        Outlay[][] charges = Array.ConvertAll(space.Stages, stage =>
            Array.ConvertAll(space.Candidates, c => Charge(stage, c))
        );
        return new PlanPrices(space, objective, objective.EvenTail, charges);
    }

    /// <summary>
    /// The most that an investor could make in a box who is paid the charges and pays the true costs, and the
    /// objective's constant.
    /// </summary>
    public double Remainder(PlanBox box) =>
        objective.Offset(weights) + Enumerable.Range(0, space.Candidates.Length).Sum(c => BestProfit(box, c));

    /// <summary>
    /// From the last stages back: in each, the candidate is either built then, or left to those that follow.
    /// </summary>
    private double BestProfit(PlanBox box, int c)
    {
        IndexedCandidate candidate = space.Candidates[c];
        var incomeFromThenOn = new Outlay[space.Stages.Length];
        double[] ifLeft = new double[space.Stages.Length];
        double total = 0;
        foreach (Stage stage in Enumerable.Reverse(space.Stages))
        {
            LevelRange range = box[stage][c];
            Outlay income = incomeFromThenOn[stage.Index] + this[stage].Charges[c];
            double best = range.MayBeUnbuilt ? ifLeft[stage.Index] : double.NegativeInfinity;
            if (range.MayBeBuilt && space.CanBuild(c, stage))
            {
                Outlay profit = income - (this[stage].Weights.Sum() * candidate.PresentCost(stage.Year));
                best = Math.Max(
                    best,
                    Math.Max(
                        profit.At(candidate.Sizes[range.Smallest - 1]),
                        profit.At(candidate.Sizes[range.Largest - 1])
                    )
                );
            }

            if (stage.Parent is { } parent)
            {
                incomeFromThenOn[parent.Index] += income;
                ifLeft[parent.Index] += best;
            }
            else
            {
                total += best;
            }
        }
        return total;
    }
}
