using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.SingleLevel;

/// <summary>
/// The disjunctive MILP: every case's wholesale market under shared choices. Imbalance and rent have no part in it.
/// </summary>
internal sealed class MilpModel
{
    private readonly PlanGoal goal;

    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public MilpModel(PlanGoal goal, CancellationToken cancellation)
    {
        this.goal = goal;
        PlanSpace space = goal.Space;
        Investments = new InvestmentModel(Program, space, MoneyUnit(space.Study), isRelaxed: false);
        List<Term>[] markets = Array.ConvertAll(space.Futures, _ => new List<Term>());
        foreach (Stage stage in space.Stages)
        {
            foreach (int future in stage.Futures)
                AddYear(stage, goal.Values.Futures[space.Futures[future]], markets[future], cancellation);
        }
        Offset = Investments.SetObjective(goal.Objective, markets, new double[markets.Length]);
        AddLimitsOfGoal();
    }

    public MathProgram Program { get; } = new();

    public InvestmentModel Investments { get; }

    /// <summary>What to add to the program's objective, in money.</summary>
    public double Offset { get; }

    /// <summary>It makes the markets' coefficients about their prices.</summary>
    public static double MoneyUnit(IndexedStudy study) => study.Blocks.Average(study.Weight);

    /// <summary>About the number of columns and rows.</summary>
    public static double Size(IndexedStudy study)
    {
        double grid = study.Buses.Length + (2.0 * study.Lines.Length);
        double copies = study.IsSecure ? 2.0 * study.Lines.Count(line => line.IsAc && line.Source.Contingency) : 0;
        double blocks = study.Futures.Sum(future => future.Blocks.Length - future.PeriodCount);
        return blocks * (study.Bidders.Length + ((1 + copies) * grid));
    }

    /// <summary>How a year's markets see the choices.</summary>
    public static AssetTerms Assets(InvestmentModel investments, Stage stage, IndexedStudy study)
    {
        var columns = new AssetColumns(
            investments.Added(stage),
            investments.Built(stage),
            OpenCircuitBounds.FiniteSlackMw(study, stage.Year)
        );
        return new AssetTerms(new AssetState([], []), columns);
    }

    /// <summary>The markets' money moves from the objective into <paramref name="value"/>.</summary>
    private void AddYear(Stage stage, StudyMarkets markets, List<Term> value, CancellationToken cancellation)
    {
        IndexedStudy study = markets.Study;
        AssetTerms assets = Assets(Investments, stage, study);
        OutageCopies? outages = study.IsSecure ? new OutageCopies(study, stage.Year) : null;
        foreach (OperatingCase operatingCase in study.Timeline.CasesOf(stage.Year))
        {
            int first = Program.Columns.Length;
            var model = new WholesaleModel(
                Program,
                markets.MarketOf(operatingCase, countsImbalance: false, cancellation),
                assets
            );
            for (int column = first; column < Program.Columns.Length; column++)
            {
                double money = Program.Columns[column].Objective;
                if (money != 0)
                    value.Add(new Term(column, money * operatingCase.Weight / Investments.MoneyUnit));
                Program.Columns[column].Objective = 0;
            }
            foreach (BlockModel block in model.Blocks)
            {
                cancellation.ThrowIfCancellationRequested();
                outages?.AddTo(block, assets.Columns!);
            }
        }
    }

    private void AddLimitsOfGoal()
    {
        PlanSpace space = goal.Space;
        foreach (Stage stage in space.Stages.Where(goal.IsCommitted))
        {
            foreach (
                (int column, double addedMw) in Investments.Added(stage).Zip(space.AddedMw(goal.Commitment!, stage))
            )
                Program.Columns[column] = Program.Columns[column] with { Lower = addedMw, Upper = addedMw };
        }
        foreach (Strategy excluded in goal.Excluded)
        {
            IEnumerable<Term> Flags(Stage stage) =>
                Investments
                    .Built(stage)
                    .Zip(space.AddedMw(excluded, stage), (flag, addedMw) => new Term(flag, addedMw > 0 ? 1 : 0));
            Investments.Exclude(space.Stages.Where(space.IsLast).SelectMany(Flags));
        }
    }
}
