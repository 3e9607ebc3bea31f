using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning.Valuation;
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

    /// <summary>Solves, hands the plan to the incumbent, and returns the caveats.</summary>
    public static List<string> Run(
        StudyMarkets markets,
        MarketValues values,
        Incumbent incumbent,
        PlanOptions options,
        Deadline deadline
    )
    {
        double dualLimit = DualLimit(markets);
        MisocpModel model = Build(markets, options, dualLimit);
        double unit = model.Expansion.MoneyUnit,
            allowed = Math.Max(incumbent.Precision, options.Gap * incumbent.CheapestCost);
        IntegerSolution solution = ScipSolver.Solve(model.Program, 0.99 * allowed / unit, deadline.Remaining, () =>
            deadline.HasPassed
        );
        List<string> caveats = [];
        if (values.CountsImbalance)
            caveats.Add(
                $"The MISOCP approximates the problem (gamma {Number(options.Gamma)}, relaxed physics, duals up to {Number(dualLimit)}), and the gap is that of the approximation."
            );

        if (solution.Values is { } point)
        {
            ExpansionPlan plan = model.Expansion.Read(point);
            double value = values.Of(plan)
                ?? throw new SolverException(
                    "SCIP's plan is infeasible when it is cleared exactly. Try --method search."
                );
            double margin = Math.Max(0, solution.Bound - solution.Objective) * unit;
            // A finished solve's plan stands even if it is a worse one, since that is the method's answer.
            if (solution.Status == SolveStatus.Optimal || value >= incumbent.Value)
                incumbent.Impose(plan, value, margin);
            else
                incumbent.Tighten(Math.Max(value + margin, incumbent.Target + incumbent.Precision));
            string[] binding =
            [
                .. model
                    .BindingLimits(point, plan)
                    .Select(at => $"line {Quote(at.Line.Source.Name)} in {markets.Study.Describe(at.Block)}")
                    .Distinct(),
            ];
            if (binding.Length > 0)
                caveats.Add(
                    $"The big-M on duals binds at {List(binding, 3)}, so a better plan may have been cut off. Check with --method search."
                );
        }
        else if (solution.Status == SolveStatus.Interrupted)
        {
            caveats.Add("SCIP found no plan before it was stopped, so this is only the plan that it started from.");
        }
        else if (solution.Status == SolveStatus.Infeasible && incumbent.Plan is null)
        {
            incumbent.Tighten(double.NegativeInfinity);
        }
        else
        {
            throw new SolverException(
                $"SCIP ended with status {solution.Status} on a study that has a feasible plan. Try another --gamma, or --method search."
            );
        }
        return caveats;
    }

    /// <summary>Writes the model as an LP file whose header says what it is and how to solve it.</summary>
    public static void Export(StudyMarkets markets, PlanOptions options, TextWriter writer)
    {
        double dualLimit = DualLimit(markets);
        MisocpModel model = Build(markets, options, dualLimit);
        LpFile.Write(
            model.Program,
            writer,
            [
                $"The single-level MISOCP of Xia, Savelli and Morstyn (2025) for the study {Quote(markets.Study.Source.Name)}.",
                FormattableString.Invariant($"Gamma is {options.Gamma}, and the big-M on duals is {dualLimit}."),
                "has.LINE.SIZEmw.yT is 1 if the line has gained that size by year T.",
                FormattableString.Invariant(
                    $"The objective times {model.Expansion.MoneyUnit} is the discounted wholesale welfare of years 2 on,"
                ),
                "less the value of all fixed demand, which is the same for every plan.",
                "SCIP needs these settings:",
                .. ScipSolver.Settings.Select(setting => $"  {setting}"),
            ]
        );
    }

    private static MisocpModel Build(StudyMarkets markets, PlanOptions options, double dualLimit) =>
        new(
            markets.Study,
            options.Gamma,
            dualLimit,
            OpenCircuitBounds.SlackMw(markets.Study),
            options.Planner == PlannerKind.Transco && markets.Study.Penalty > 0
        );

    /// <summary>
    /// No bound on duals can be proved cheaply, so this one is read from the data: the spread of the bids, and the
    /// prices and line duals of every block with nothing built and with everything built. It includes the value of lost
    /// load only where load is shed.
    /// </summary>
    private static double DualLimit(StudyMarkets markets)
    {
        IndexedStudy study = markets.Study;
        using var clearing = new WholesaleClearing(study, markets.Tolerances);
        double largest = markets.Tolerances.TypicalPrice;
        foreach (Block block in study.Blocks.Skip(study.PeriodCount))
        {
            double[] bids =
            [
                0,
                .. study
                    .Bidders.Where(bidder => !bidder.IsFixed)
                    .Select(bidder => study.WholesaleBid(bidder, block).Price),
            ];
            largest = Math.Max(largest, bids.Max() - bids.Min() + study.Penalty);
            foreach (ExpansionPlan plan in new[] { ExpansionPlan.Nothing(study), ExpansionPlan.Everything(study) })
            {
                largest = Math.Max(
                    largest,
                    clearing.Clear(block, plan.AddedMw(block.Year), null) is { } cleared
                        ? Math.Max(cleared.Prices.Max() - cleared.Prices.Min(), cleared.CongestionPrices.Max(Math.Abs))
                        : study.Source.ValueOfLostLoad
                );
            }
        }
        return Math.Ceiling(DualMargin * largest);
    }
}
