using Tierline.Markets.Local.Direct;
using Tierline.Solvers;
using Tierline.Solvers.Conic;
using Tierline.Solvers.Modelling;
using static Tierline.Studies.Wording;

namespace Tierline.Markets.Local;

/// <summary>
/// Solves convex local problems in batches: by the direct method where that proves the optimum, and otherwise as cone
/// programs. A program is first posed without the parts that seldom matter, and again with those that its answer shows
/// it to need. Thread-safe.
/// </summary>
internal sealed class LocalSolver(ConicSolver conic, Tolerances tolerances)
{
    /// <summary>
    /// The most that the value of lost load may be, as a multiple of the other prices, where load is shed. Beyond it,
    /// the conic solver's precision no longer tells those prices apart.
    /// </summary>
    private const double WidestPriceRatio = 1e6;

    [Flags]
    private enum Parts
    {
        None = 0,
        Shedding = 1,
        ExportLimits = 2,
        All = Shedding | ExportLimits,
    }

    /// <summary>Null where the solver proved nothing.</summary>
    /// <exception cref="InfeasibleStudyException">A market has no feasible dispatch.</exception>
    public LocalDispatch?[] Solve(IReadOnlyList<LocalProblem> problems, CancellationToken cancellation)
    {
        LocalDispatch?[] results = [.. problems.Select(problem => SolveDirectly(problem, cancellation))];
        SolveTheRest(problems, results, cancellation);
        return results;
    }

    /// <summary>
    /// Solves as a cone program each problem whose result is null. It stays so if that proves nothing.
    /// </summary>
    /// <exception cref="InfeasibleStudyException">A market has no feasible dispatch.</exception>
    public void SolveTheRest(
        IReadOnlyList<LocalProblem> problems,
        LocalDispatch?[] results,
        CancellationToken cancellation
    )
    {
        List<(int Position, Parts Parts)> open =
        [
            .. Enumerable.Range(0, results.Length).Where(i => results[i] is null).Select(i => (i, Parts.None)),
        ];
        while (open.Count > 0)
        {
            MathProgram[] programs = [.. open.Select(_ => new MathProgram())];
            LocalModel[] models = [.. open.Select((at, i) => Build(programs[i], problems[at.Position], at.Parts))];
            Solution[] solutions = conic.Solve(programs, cancellation);

            List<(int, Parts)> again = [];
            foreach ((int i, (int position, Parts parts)) in open.Index())
            {
                LocalProblem problem = problems[position];
                results[position] = Read(problem, parts, models[i], solutions[i]);
                Parts needed = Needed(problem, parts, results[position]);
                if (needed != parts)
                    again.Add((position, needed));
            }
            open = again;
        }
    }

    public LocalDispatch? Solve(LocalProblem problem, CancellationToken cancellation) =>
        Solve([problem], cancellation)[0];

    /// <summary>Null unless the direct method gives an optimum on which no voltage limit or shedding bears.</summary>
    public LocalDispatch? SolveDirectly(LocalProblem problem, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (DirectMethod.Solve(problem, tolerances.TypicalPrice) is not { } optimum)
            return null;
        LocalDispatch dispatch = AcCheck.Run(problem, optimum);
        return dispatch.IsPhysical && Needed(problem, Parts.None, dispatch) == Parts.None ? dispatch : null;
    }

    private static Parts Needed(LocalProblem problem, Parts posed, LocalDispatch? dispatch)
    {
        if (dispatch is null)
            return posed.HasFlag(Parts.Shedding) ? Parts.All : posed | Parts.Shedding;
        Parts needed = posed;
        if (problem.Market.WouldShedAt(dispatch.Prices, dispatch.ReactivePrices))
            needed |= Parts.Shedding;
        if (!dispatch.MeetsExportLimits)
            needed |= Parts.ExportLimits;
        return needed;
    }

    private static LocalModel Build(MathProgram program, LocalProblem problem, Parts parts) =>
        problem.AddTo(program, parts.HasFlag(Parts.ExportLimits), parts.HasFlag(Parts.Shedding));

    private LocalDispatch? Read(LocalProblem problem, Parts parts, LocalModel model, Solution solution)
    {
        if (parts.HasFlag(Parts.Shedding))
        {
            if (solution.Status == SolveStatus.Infeasible)
                throw new InfeasibleStudyException(LocalDiagnosis.Explain(problem.Market, conic));
            RefuseTooWideARangeOfPrices(problem.Market);
        }
        return solution.IsSolved ? AcCheck.Run(problem, model.Read(solution)) : null;
    }

    private void RefuseTooWideARangeOfPrices(LocalMarket market)
    {
        double lostLoad = market.LargestPrice(ofFixedDemand: true);
        double others = Math.Max(market.LargestPrice(ofFixedDemand: false), tolerances.TypicalPrice);
        if (lostLoad <= WidestPriceRatio * others)
            return;
        throw new SolverException(
            $"The local market of {market} may have to shed load, and cannot be solved accurately with a "
                + $"value_of_lost_load of {Number(lostLoad)} beside prices of about {Number(others)}. "
                + $"Set it below {Number(WidestPriceRatio * others)}."
        );
    }
}
