using Tierline.Solvers;
using Tierline.Solvers.Highs;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// One block's wholesale market on HiGHS, with the grid state as fixed columns whose duals are its slopes. Not
/// thread-safe.
/// </summary>
internal sealed class LinearMarket : IDisposable
{
    private readonly IndexedStudy study;
    private readonly Block block;
    private readonly Band[]? bands;
    private readonly double[] openSlackMw;
    private readonly LinearSolver solver = new();
    private readonly MathProgram program = new();
    private readonly WholesaleModel model;
    private readonly int[] deviations;

    public LinearMarket(IndexedStudy study, Block block, Band[]? bands, double[] openSlackMw)
    {
        (this.study, this.block, this.bands, this.openSlackMw) = (study, block, bands, openSlackMw);
        model = Build(program);
        deviations = bands is null ? [] : model.AddDeviations(bands);
    }

    private int Candidates => study.Candidates.Length;

    private string Place => $"the wholesale market of {study.Describe(block)}";

    /// <summary>Null if the market cannot clear.</summary>
    public BlockOptimum? Solve(GridState state, double imbalanceWeight) =>
        Optimise(state, imbalanceWeight) is { } best ? Read(best.Values, best) : null;

    /// <summary>
    /// The clearing with the best welfare and, among those, the least imbalance. Its plane is welfare's.
    /// </summary>
    public BlockOptimum? Clear(GridState state, double tiedPrice)
    {
        if (Optimise(state, 0) is not { } best)
            return null;
        BlockOptimum first = Read(best.Values, best);
        return first.ImbalanceCost == 0
            ? first
            : Read(
                OptimalFace
                    .BestPrimal(solver, program, best, deviations.Select(column => new Term(column, -1)), tiedPrice)
                    .OrThrow($"the ties of {Place}")
                    .Values,
                best
            );
    }

    /// <summary>
    /// The plane above minus the MW by which the market fails to clear. Every state that lets it clear keeps this at
    /// zero or more.
    /// </summary>
    public SupportingPlane Shortfall(GridState state)
    {
        var softened = new MathProgram();
        WholesaleModel soft = Build(softened);
        var elastic = new ElasticProgram(softened);
        foreach (
            int row in soft
                .Balances.Concat(soft.FeederBalances)
                .Concat(soft.Kirchhoffs.Where(k => study.Lines[k.Line].ShiftRad != 0).Select(k => k.Row))
        )
            elastic.Soften(row);
        Fix(softened, state);
        using var cold = new LinearSolver();
        cold.Load(softened);
        return Plane(cold.Solve().OrThrow($"the shortfall of {Place}"));
    }

    public void Dispose() => solver.Dispose();

    /// <summary>The first columns are each candidate's added MW, and the next its built flag.</summary>
    private WholesaleModel Build(MathProgram target)
    {
        int[] Columns() => Array.ConvertAll(study.Candidates, _ => target.AddColumn(default, 0, 0));
        return new WholesaleModel(target, study, block, new ExpansionColumns(Columns(), Columns(), openSlackMw));
    }

    private void Fix(MathProgram target, GridState state)
    {
        for (int c = 0; c < Candidates; c++)
        {
            target.Columns[c].Lower = target.Columns[c].Upper = state.AddedMw[c];
            target.Columns[Candidates + c].Lower = target.Columns[Candidates + c].Upper = state.Built[c];
        }
    }

    private Solution? Optimise(GridState state, double imbalanceWeight)
    {
        Fix(program, state);
        foreach (int column in deviations)
            program.Columns[column].Objective = -imbalanceWeight * study.Penalty;
        solver.Load(program);
        Solution best = solver.Solve();
        return best.Status == SolveStatus.Infeasible ? null : best.OrThrow(Place);
    }

    private BlockOptimum Read(double[] values, Solution duals)
    {
        double welfare = 0;
        foreach (int column in model.BidColumns)
            welfare += program.Columns[column].Objective * values[column];
        double deviation = bands is null
            ? 0
            : bands.Select((band, f) => band.Deviation(values[model.Nominations[f]])).Sum();
        return new BlockOptimum(welfare, study.Penalty * deviation, Plane(duals));
    }

    private SupportingPlane Plane(Solution solution) =>
        new(solution.Objective, solution.ColumnDuals[..Candidates], solution.ColumnDuals[Candidates..(2 * Candidates)]);
}
