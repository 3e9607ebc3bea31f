using Tierline.Solvers;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;

namespace Tierline.Markets.Local;

/// <summary>A local market and the terms on which it trades with the grid in one convex problem.</summary>
internal sealed record LocalProblem(LocalMarket Market)
{
    /// <summary>Per MW exchanged, when there is no target.</summary>
    public double Price { get; init; }

    /// <summary>The exchange to keep to, on pain of <see cref="Penalty"/>.</summary>
    public double? TargetMw { get; init; }

    public double Penalty { get; init; }

    /// <summary>
    /// Counts net consumption, which is the import less losses, as the exchange. Losses then earn nothing.
    /// </summary>
    public bool IgnoresLosses { get; init; }

    public double LossPrice { get; init; }

    /// <summary>See <see cref="LocalModel.ChargeLossesBeyondTangent"/>.</summary>
    public (FeederState State, double Price)? Anchor { get; init; }

    /// <summary>
    /// Whether invented losses would gain it anything, or at a price of zero would at least leave its import arbitrary.
    /// </summary>
    public bool NeedsSameImport => !IgnoresLosses && (TargetMw is not null || Price <= 0);
}

/// <summary>Solves convex local problems in batches. Thread-safe.</summary>
internal sealed class LocalSolver(ConicSolver conic)
{
    /// <summary>Null where the solver proved nothing.</summary>
    /// <exception cref="InfeasibleStudyException">A market has no feasible dispatch.</exception>
    public LocalDispatch?[] Solve(IReadOnlyList<LocalProblem> problems)
    {
        LocalDispatch?[] results = Solve(problems, withExportLimits: false);
        int[] again =
        [
            .. Enumerable.Range(0, results.Length).Where(i => results[i] is not { MeetsExportLimits: true }),
        ];
        foreach (
            (int i, LocalDispatch? result) in again.Zip(
                Solve(Array.ConvertAll(again, i => problems[i]), withExportLimits: true)
            )
        )
            results[i] = result;
        return results;
    }

    public LocalDispatch? Solve(LocalProblem problem) => Solve([problem])[0];

    public static LocalModel Build(MathProgram program, LocalProblem problem, bool withExportLimits)
    {
        var model = new LocalModel(
            program,
            problem.Market,
            withExportLimits,
            mayInventLosses: problem is { Price: < 0, IgnoresLosses: false }
        );
        int? target = problem.TargetMw is { } targetMw ? model.AddTarget(targetMw, problem.Penalty).Row : null;
        program.Columns[model.Import].Objective = -problem.Price;
        // Paid to import, the relaxation would invent losses without end. No nomination and no physical import gets
        // this far.
        if (problem.Price < 0)
            program.Columns[model.Import].Upper = Math.Max(
                3 * model.ReachMw(0),
                2 * problem.Market.NominationRange().Most
            );

        foreach (Term loss in problem.IgnoresLosses ? model.Losses : [])
        {
            program.Columns[loss.Column].Objective += problem.Price * loss.Coefficient;
            if (target is { } row)
                program.AddTerm(row, loss.Column, -loss.Coefficient);
        }
        if (problem.LossPrice > 0)
            model.ChargeLosses(problem.LossPrice);
        if (problem.Anchor is var (state, price))
            model.ChargeLossesBeyondTangent(state, price);
        return model;
    }

    private LocalDispatch?[] Solve(IReadOnlyList<LocalProblem> problems, bool withExportLimits)
    {
        MathProgram[] programs = [.. problems.Select(_ => new MathProgram())];
        LocalModel[] models = [.. problems.Select((problem, i) => Build(programs[i], problem, withExportLimits))];
        return
        [
            .. conic
                .Solve(programs)
                .Select(
                    (solution, i) =>
                        solution.Status == SolveStatus.Infeasible
                            ? throw new InfeasibleStudyException(LocalDiagnosis.Explain(problems[i].Market, conic))
                        : solution.IsSolved ? models[i].Read(solution, problems[i].NeedsSameImport)
                        : null
                ),
        ];
    }
}
