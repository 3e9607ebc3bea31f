using Tierline.Planning.Search.Years;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;
using static Tierline.Solvers.Modelling.MathProgram;

namespace Tierline.Planning.Search.Plans;

/// <summary>Prices that may bring the stages closer to agreement, and the mixture of states behind them.</summary>
internal sealed record Proposal(PlanPrices Prices, Mixture Mixture);

/// <summary>
/// Proposes prices. It mixes each stage's known states so that on average they make one plan, and the duals of that
/// agreement are the prices at which those states give the lowest bound. They are kept near the present ones, since
/// most states are unknown. It proves nothing, so its accuracy and its failures cost only time.
/// </summary>
internal sealed class MasterProblem
{
    /// <summary>
    /// A price stays as it is unless the stages disagree by more than this share of the candidate. Moving the others
    /// would lower no bound, and would make the stages search their leaves again.
    /// </summary>
    private const double SmallestDisagreement = 0.05;

    private readonly PlanGoal goal;
    private readonly PlanBox box;
    private readonly PlanPrices centre;
    private readonly KnownState[][] states;
    private readonly MathProgram program = new();
    private readonly InvestmentModel investments;
    private readonly int[][] parts;
    private readonly List<Agreement> agreements = [];

    /// <summary>
    /// The states are by stage, best first, and no stage may be without. A price may move by <paramref name="trust"/>
    /// times the even charge of its candidate's largest size.
    /// </summary>
    public MasterProblem(
        PlanGoal goal,
        PlanBox box,
        PlanPrices centre,
        KnownState[][] states,
        double trust,
        double moneyUnit
    )
    {
        this.goal = goal;
        this.box = box;
        this.centre = centre;
        this.states = states;
        investments = new InvestmentModel(program, Space, moneyUnit, isRelaxed: true);
        parts = Array.ConvertAll(states, AddMixture);
        var even = PlanPrices.Even(Space, goal.Objective);
        foreach (Stage stage in Space.Stages)
        {
            for (int c = 0; c < Space.Candidates.Length; c++)
            {
                double charge = even[stage].Charges[c].At(Space.Candidates[c].Sizes[^1]) / moneyUnit;
                Join(stage, c, trust * Math.Max(charge, 1e-3));
            }
        }
        SetObjective();
    }

    private PlanSpace Space => goal.Space;

    /// <summary>Null if HiGHS fails.</summary>
    public Proposal? Solve(CancellationToken cancellation)
    {
        if (CentralSolver.Solve(program, cancellation) is not { } solution)
            return null;
        Outlay[][] charges = Array.ConvertAll(Space.Stages, stage => (Outlay[])[.. centre[stage].Charges]);
        foreach (Agreement agreement in agreements)
            charges[agreement.Stage.Index][agreement.Candidate] +=
                investments.MoneyUnit * (solution.RowDuals[agreement.Row] - agreement.Centre) * agreement.PerUnit;
        double[] tail = goal.Objective.IsLinear
            ? goal.Objective.EvenTail
            : goal.Objective.Fit(Array.ConvertAll(investments.TailRows, row => solution.RowDuals[row]));
        Ingredient[][] mixture =
        [
            .. states.Zip(parts, (own, columns) =>
                own.Zip(columns, (state, column) => new Ingredient(state, solution.Values[column])).ToArray()
            ),
        ];
        return new Proposal(new PlanPrices(Space, goal.Objective, tail, charges), new Mixture(Space, mixture));
    }

    private int[] AddMixture(KnownState[] own)
    {
        int[] columns = Array.ConvertAll(own, _ => program.AddColumn(default, 0, Infinity));
        program.AddRow(default, 1, 1, Array.ConvertAll(columns, column => new Term(column, 1)));
        return columns;
    }

    /// <summary>
    /// Ties a stage's mixture to the investments: by the flag unless that is settled, and by the MW unless it follows.
    /// </summary>
    private void Join(Stage stage, int c, double reach)
    {
        LevelRange range = box[stage][c];
        double[] sizes = Space.Candidates[c].Sizes;
        double Mw(int level) => level == 0 ? 0 : sizes[level - 1];
        int flag = investments.Built(stage)[c];
        int added = investments.Added(stage)[c];
        program.Columns[flag] = new Column(range.MayBeUnbuilt ? 0 : 1, range.MayBeBuilt ? 1 : 0, 0, IsInteger: false);
        program.Columns[added] = new Column(Mw(range.Lowest), Mw(range.Highest), 0, IsInteger: false);
        if (range.IsSingle)
            return;

        Outlay charge = (1 / investments.MoneyUnit) * centre[stage].Charges[c];
        if (range.Smallest == range.Largest)
        {
            program.AddRow(default, 0, 0, new Term(added, 1 / Mw(range.Largest)), new Term(flag, -1));
            Agree(stage, c, new Outlay(1, 0), new Term(flag, -1), charge.At(Mw(range.Largest)), reach);
            return;
        }
        if (range.IsUndecided)
            Agree(stage, c, new Outlay(1, 0), new Term(flag, -1), charge.Fixed, reach);
        Agree(stage, c, new Outlay(0, 1 / sizes[^1]), new Term(added, -1 / sizes[^1]), charge.PerMw * sizes[^1], reach);
    }

    /// <summary>
    /// The row may be broken a little at the present price, which holds its dual there if it can. It may be broken
    /// freely at that price plus or minus the reach, which keeps its dual between those.
    /// </summary>
    private void Agree(Stage stage, int c, Outlay perUnit, Term investment, double price, double reach)
    {
        int row = program.AddRow(default, 0, 0, investment);
        foreach ((KnownState state, int column) in states[stage.Index].Zip(parts[stage.Index]))
        {
            if (state.Levels[c] > 0)
                program.AddTerm(row, column, perUnit.At(state.AddedMw[c]));
        }
        program.AddTerm(row, program.AddColumn(default, 0, Infinity, -(price + reach)), -1);
        program.AddTerm(row, program.AddColumn(default, 0, Infinity, price - reach), 1);
        program.AddTerm(row, program.AddColumn(default, -SmallestDisagreement, SmallestDisagreement, -price), -1);
        agreements.Add(new Agreement(stage, c, row, perUnit, price));
    }

    /// <summary>Each value is measured from that of its stage's first state, which keeps the figures small.</summary>
    private void SetObjective()
    {
        List<Term>[] terms = Array.ConvertAll(Space.Futures, _ => new List<Term>());
        double[] constants = new double[terms.Length];
        foreach (Stage stage in Space.Stages)
        {
            foreach ((int position, int future) in stage.Futures.Index())
            {
                double origin = states[stage.Index][0].Values[position];
                constants[future] += origin;
                foreach ((KnownState state, int column) in states[stage.Index].Zip(parts[stage.Index]))
                    terms[future].Add(new Term(column, (state.Values[position] - origin) / investments.MoneyUnit));
            }
        }
        investments.SetObjective(goal.Objective, terms, constants);
    }

    /// <summary>A row, what a state has of what it counts, and the present price of that in money units.</summary>
    private sealed record Agreement(Stage Stage, int Candidate, int Row, Outlay PerUnit, double Centre);
}
