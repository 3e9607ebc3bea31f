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
    /// <param name="problems">The batch.</param>
    /// <param name="cancellation">Heeded at every step.</param>
    /// <param name="shortCut">May give the answer to a problem that the direct method does not solve.</param>
    /// <exception cref="InfeasibleStudyException">A market has no feasible dispatch.</exception>
    public LocalDispatch?[] Solve(
        IReadOnlyList<LocalProblem> problems,
        CancellationToken cancellation,
        Func<LocalProblem, LocalDispatch?>? shortCut = null
    )
    {
        var results = new LocalDispatch?[problems.Count];
        List<Posing> open = [];
        for (int i = 0; i < results.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            results[i] = SolveDirectly(problems[i], out Parts needed) ?? shortCut?.Invoke(problems[i]);
            if (results[i] is null)
                open.Add(new Posing(i, problems[i], needed));
        }
        SolveAsCones(open, results, cancellation);
        return results;
    }

    public LocalDispatch? Solve(LocalProblem problem, CancellationToken cancellation) =>
        Solve([problem], cancellation)[0];

    /// <summary>By the direct method alone. Null unless it gives an optimum on which no voltage limit bears.</summary>
    public LocalDispatch? SolveDirectly(LocalProblem problem) => SolveDirectly(problem, out _);

    /// <summary>By cone programs alone.</summary>
    public LocalDispatch?[] SolveAsCones(IReadOnlyList<LocalProblem> problems, CancellationToken cancellation)
    {
        var results = new LocalDispatch?[problems.Count];
        SolveAsCones([.. problems.Select((problem, i) => new Posing(i, problem, Parts.None))], results, cancellation);
        return results;
    }

    /// <summary>
    /// Where it fails, <paramref name="needed"/> has the parts that a cone program will probably need.
    /// </summary>
    private LocalDispatch? SolveDirectly(LocalProblem problem, out Parts needed)
    {
        LocalMarket market = problem.Market;
        needed = Parts.None;
        ConvexOptimum? optimum = DirectMethod.Solve(problem, tolerances.TypicalPrice, mayShed: false);
        if (optimum is not null && market.WouldShedAt(optimum.Prices, optimum.ReactivePrices))
        {
            needed = Parts.Shedding;
            optimum = DirectMethod.Solve(problem, tolerances.TypicalPrice, mayShed: true);
        }
        if (optimum is null)
            return null;

        LocalDispatch dispatch = AcCheck.Run(problem, optimum);
        if (!dispatch.MeetsExportLimits)
            needed |= Parts.ExportLimits;
        bool isFeasible = dispatch.MeetsExportLimits && optimum.State.WorstBreach().Amount <= AcCheck.LimitSlack;
        return isFeasible && dispatch.IsPhysical ? dispatch : null;
    }

    private void SolveAsCones(List<Posing> open, LocalDispatch?[] results, CancellationToken cancellation)
    {
        while (open.Count > 0)
        {
            MathProgram[] programs = [.. open.Select(_ => new MathProgram())];
            LocalModel[] models = [.. open.Zip(programs, (posing, program) => posing.AddTo(program))];
            Solution[] solutions = conic.Solve(programs, cancellation);

            List<Posing> again = [];
            foreach ((Posing posing, LocalModel model, Solution solution) in open.Zip(models, solutions))
            {
                LocalDispatch? dispatch = Read(posing.Problem, posing.Parts, model, solution);
                results[posing.Position] = dispatch;
                Parts needed = Needed(posing.Problem, posing.Parts, dispatch);
                if (needed != posing.Parts)
                    again.Add(posing with { Parts = needed });
            }
            open = again;
        }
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
        double bids = market.LargestPrice(ofFixedDemand: false);
        double others = Math.Max(Math.Max(bids, market.Study.Penalty), tolerances.TypicalPrice);
        if (lostLoad <= WidestPriceRatio * others || market.Bidders.All(bidder => bidder.IsFixed))
            return;
        throw new SolverException(
            $"The local market of {market} may have to shed load, and cannot be solved accurately with a "
                + $"value_of_lost_load of {Number(lostLoad)} beside prices of about {Number(others)}. "
                + $"Set it below {Number(WidestPriceRatio * others)}."
        );
    }

    /// <summary>A problem, its place in a batch, and the parts with which to pose it.</summary>
    private sealed record Posing(int Position, LocalProblem Problem, Parts Parts)
    {
        public LocalModel AddTo(MathProgram program) =>
            Problem.AddTo(program, Parts.HasFlag(Parts.ExportLimits), Parts.HasFlag(Parts.Shedding));
    }
}
