using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;

namespace Tierline.Markets.Local;

/// <summary>
/// Bounds a band's end that is not proven. The true end is a physical dispatch at least as good as the one found, so it
/// is among the points of the relaxation that are, and two cone programs give the range of their imports.
/// </summary>
internal sealed class UnprovenEnds(ConicSolver conic)
{
    /// <summary>
    /// The share of the objective's size by which the dispatch found may be overrated, since it meets its limits only
    /// to a tolerance.
    /// </summary>
    private const double ObjectiveSlack = 1e-7;

    /// <summary>Where the import of a problem's best physical dispatch must lie.</summary>
    public Interval PossibleImports(LocalProblem problem, LocalDispatch found, CancellationToken cancellation)
    {
        if (found.IsProven)
            return new Interval(found.ImportMw, found.ImportMw);
        (MathProgram lowest, int import) = Furthest(problem, found, direction: -1);
        (MathProgram highest, _) = Furthest(problem, found, direction: 1);
        Solution[] ends = conic.Solve([lowest, highest], cancellation);
        // A solve that fails leaves only what holds for any dispatch.
        double ceiling = problem.Market.ImportCeilingMw;
        double leastMw = ends[0].IsSolved ? ends[0].Values[import] : -ceiling;
        double mostMw = ends[1].IsSolved ? ends[1].Values[import] : ceiling;
        return new Interval(Math.Min(leastMw, found.ImportMw), Math.Max(mostMw, found.ImportMw));
    }

    /// <summary>The program for the least (direction -1) or the most (1) import, and the import's column.</summary>
    private static (MathProgram Program, int Import) Furthest(LocalProblem problem, LocalDispatch found, int direction)
    {
        var program = new MathProgram();
        LocalModel model = problem.AddTo(program, withExportLimits: true);
        if (found.IsPhysical)
            KeepObjectiveAbove(program, ObjectiveOf(found, problem, model));
        // Where losses cost next to nothing, only this keeps the relaxation's import near a physical one.
        double mostLossesMw = InventedLosses.MostLossesMw(problem.Market) - model.Network.FixedLossesMw;
        program.AddRow(new Label("losses"), -MathProgram.Infinity, mostLossesMw, [.. model.Network.Losses()]);
        program.ClearObjective();
        program.Columns[model.Import].Objective = direction;
        program.Columns[model.Import].Upper = problem.Market.ImportCeilingMw;
        return (program, model.Import);
    }

    /// <summary>Rounded down by the slack.</summary>
    private static double ObjectiveOf(LocalDispatch found, LocalProblem problem, LocalModel model)
    {
        double unpaidMw = problem.IgnoresLosses ? found.State.LossesMw - model.Network.FixedLossesMw : 0;
        double activePayment = problem.Price * (found.ImportMw - unpaidMw);
        double payments = activePayment + (problem.Market.ReactivePrice * found.ImportMvar);
        double welfare = found.Welfare - model.Bids.WelfareAtStart;
        return welfare - payments - (ObjectiveSlack * (Math.Abs(welfare) + Math.Abs(payments)));
    }

    private static void KeepObjectiveAbove(MathProgram program, double least)
    {
        int row = program.AddRow(new Label("as_good"), least, MathProgram.Infinity);
        for (int column = 0; column < program.Columns.Length; column++)
            program.AddTerm(row, column, program.Columns[column].Objective);
    }
}
