using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Solvers;
using Tierline.Solvers.Modelling;
using Tierline.Solvers.Scip;
using Tierline.Studies.Indexed;
using static Tierline.Studies.Wording;

namespace Tierline.Planning.SingleLevel;

/// <summary>The paper's method: its MISOCP, solved by SCIP or written out for another solver.</summary>
internal static class MisocpMethod
{
    /// <summary>How far the big-M lies above the largest dual or price spread seen in the data.</summary>
    private const double DualMargin = 2;

    /// <summary>
    /// Gives the incumbent the MISOCP's plan at its exact value, and returns the caveats. The MISOCP's own bound is
    /// that of an approximation, so the incumbent gets none from it.
    /// </summary>
    /// <exception cref="OperationCanceledException">It was stopped before SCIP could answer.</exception>
    public static List<string> Run(
        Incumbent incumbent,
        PlanOptions options,
        Func<Strategy, ValuedPlan?> value,
        CancellationToken stop
    )
    {
        StudyMarkets markets = incumbent.Goal.Values.Futures[0];
        MisocpSettings settings = SettingsFor(markets, options, stop);
        var model = new MisocpModel(markets, settings, stop);
        double allowed = Math.Max(incumbent.Precision, options.Gap * incumbent.Goal.Gap.CheapestCost);
        IntegerSolution solution = ScipSolver.Solve(model.Program, 0.99 * allowed / model.Investments.MoneyUnit, stop);
        if (solution.Values is not { } point)
        {
            stop.ThrowIfCancellationRequested();
            throw new SolverException(
                $"SCIP ended with status {solution.Status} on a study that has a feasible plan. "
                    + "Try another --gamma, or --method search."
            );
        }

        Strategy plan = model.Investments.Read(point);
        ValuedPlan valued = value(plan)
            ?? throw new SolverException("SCIP's plan is infeasible when it is cleared exactly. Try --method search.");
        // A finished solve's plan stands even if it is a worse one, since that is the method's answer.
        if (solution.Status == SolveStatus.Optimal || valued.Objective >= incumbent.Value)
            incumbent.Take(valued);

        List<string> caveats = [];
        if (settings.CountsImbalance)
        {
            caveats.Add(
                $"The MISOCP approximates the problem (gamma {Number(options.Gamma)}, relaxed physics, duals up to "
                    + $"{Number(settings.DualLimit)}). Its plan was valued exactly, "
                    + "and the gap is against the search's bound."
            );
        }
        string[] binding =
        [
            .. model
                .BindingLimits(point, plan.Plans[0])
                .Select(at => $"line {Quote(at.Line.Source.Name)} in {markets.Study.Describe(at.Block)}")
                .Distinct(),
        ];
        if (binding.Length > 0)
            caveats.Add($"The big-M on duals binds at {List(binding, 3)}, so it may have cut off a better plan.");
        return caveats;
    }

    /// <summary>Writes the model as an LP file whose header says what it is and how to solve it.</summary>
    public static void Export(StudyMarkets markets, PlanOptions options, TextWriter writer)
    {
        MethodLimits.Check(markets.Study, options with { Method = PlanMethod.Misocp });
        MisocpSettings settings = SettingsFor(markets, options, CancellationToken.None);
        var model = new MisocpModel(markets, settings, CancellationToken.None);
        string[] header =
        [
            $"The single-level MISOCP of Xia, Savelli and Morstyn (2025) for the study "
                + $"{Quote(markets.Study.Source.Name)}.",
            FormattableString.Invariant($"Gamma is {options.Gamma}, and the big-M on duals is {settings.DualLimit}."),
            "has.LINE.SIZEmw.yT is 1 if the line has gained that size by year T.",
            FormattableString.Invariant(
                $"The objective times {model.Investments.MoneyUnit} is the discounted wholesale welfare of years 2 on,"
            ),
            "less the value of all fixed demand, which is the same for every plan.",
            "SCIP needs these settings:",
            .. ScipSolver.Settings.Select(setting => $"  {setting}"),
        ];
        LpFile.Write(model.Program, writer, header);
    }

    private static MisocpSettings SettingsFor(StudyMarkets markets, PlanOptions options, CancellationToken stop) =>
        new(
            options.Gamma,
            DualLimit(markets, stop),
            options.Planner == PlannerKind.Transco && markets.Study.Penalty > 0
        );

    /// <summary>
    /// No bound on duals can be proved cheaply, so this one is read from the data: the spread of the bids, and the
    /// prices and line duals of every block with nothing built and with everything built. It includes the value of lost
    /// load only where load is shed.
    /// </summary>
    private static double DualLimit(StudyMarkets markets, CancellationToken stop)
    {
        IndexedStudy study = markets.Study;
        using var clearing = new WholesaleClearing(markets.Tolerances, stop);

        double BidSpread(Block block)
        {
            double[] prices =
            [
                0,
                .. study
                    .Bidders.Where(bidder => !bidder.IsFixed)
                    .Select(bidder => study.WholesaleBid(bidder, block).Price),
            ];
            return prices.Max() - prices.Min() + study.Penalty;
        }

        double LargestDual(OperatingCase operatingCase, ExpansionPlan plan)
        {
            AssetState state = markets.StateOf(operatingCase.Year, plan.AddedMw(operatingCase.Year));
            return
                clearing.Clear(markets.MarketOf(operatingCase, countsImbalance: false, stop), state)
                    is { Blocks: [var cleared] }
                ? Math.Max(
                    cleared.Prices.Max() - cleared.Prices.Min(),
                    cleared.CongestionPrices.Select(Math.Abs).DefaultIfEmpty().Max()
                )
                : study.Source.ValueOfLostLoad;
        }

        double largest = markets.Tolerances.TypicalPrice;
        foreach (OperatingCase operatingCase in study.Timeline.Cases.Where(operatingCase => operatingCase.Year > 1))
        {
            largest = Math.Max(largest, BidSpread(operatingCase.Blocks[0]));
            largest = Math.Max(largest, LargestDual(operatingCase, ExpansionPlan.Nothing(study)));
            largest = Math.Max(largest, LargestDual(operatingCase, ExpansionPlan.Everything(study)));
        }
        return Math.Ceiling(DualMargin * largest);
    }
}
