using Tierline.Accounts;
using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Markets.Wholesale.Grid;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Analysis;

/// <summary>
/// Tries the loss of each AC line on the flows of a study without security. It changes no result, so a grid that it
/// cannot screen gets a reason and no error.
/// </summary>
internal sealed class OutageScreening(IndexedStudy study, Grids grids)
{
    /// <summary>Time and memory grow with the square of the lines, and past this would outweigh the clearing.</summary>
    private const int MostLines = 10_000;

    /// <summary>
    /// A kilowatt, so that a line which the market holds at its rating is not overloaded by rounding.
    /// </summary>
    private const double LeastOverloadMw = 1e-3;

    private readonly OrderedDictionary<(IndexedStudy Future, int Year, int Line), OutageOverload> overloads = [];
    private readonly double[] insecureHours = new double[study.Years];
    private readonly SortedSet<int> splittingLines = [];
    private YearGrid? current;
    private string? obstacle =
        study.Lines.Length > MostLines ? $"The grid has more than {Wording.Count(MostLines, "line")}." : null;

    public void Add(BlockOutcome outcome, ExpansionPlan plan)
    {
        if (obstacle is not null)
            return;
        try
        {
            Screen(outcome, plan);
        }
        catch (InvalidInputException fault)
        {
            obstacle = $"In {outcome.Study.Describe(outcome.Block)}, {fault.Problems[0].Message}";
        }
    }

    public OutageScreenResult Result() =>
        obstacle is null
            ? new OutageScreenResult(
                [.. overloads.Values.OrderByDescending(overload => overload.Loading)],
                insecureHours,
                [.. splittingLines.Select(NameOf)]
            )
            : new OutageScreenResult([], [], []) { NotScreened = obstacle };

    private void Screen(BlockOutcome outcome, ExpansionPlan plan)
    {
        WholesaleOutcome market = outcome.Wholesale;
        int year = outcome.Block.Year;
        if (current is null || current.Plan != plan || current.Year != year)
            current = GridOf(plan, year);
        double[] addedMw = current.AddedMw;
        List<Overload> found = current.Factors.Screen.Worst(market.FlowsMw, market.RatingsMw, LeastOverloadMw);
        // Where unbuilt lines tie angles, they take a share of a lost flow, but they are not there to be overloaded.
        found.RemoveAll(overload => study.Lines[overload.Pair.Limiting].Rating(addedMw) == 0);
        if (found.Count == 0)
            return;
        foreach (int repeating in study.Timeline.YearsOf(year))
            insecureHours[repeating - 1] += outcome.Study.Probability * outcome.Study.Hours(outcome.Block);
        foreach (Overload overload in found)
            Note(outcome, overload);
    }

    private YearGrid GridOf(ExpansionPlan plan, int year)
    {
        double[] addedMw = plan.AddedMw(year);
        OutageFactors factors = grids.OutagesOf(year, new BitSet(addedMw.Length, c => addedMw[c] > 0));
        splittingLines.UnionWith(factors.Skipped);
        return new YearGrid(plan, year, addedMw, factors);
    }

    private void Note(BlockOutcome outcome, Overload found)
    {
        (IndexedStudy future, Block block, WholesaleOutcome market, _) = outcome;
        int line = found.Pair.Limiting;
        double limitMw = study.Lines[line].EmergencyFactor * market.RatingsMw[line];
        var overload = new OutageOverload(
            block.Year,
            future.PeriodName(block),
            NameOf(found.Pair.Lost),
            NameOf(line),
            limitMw + found.ExcessMw,
            limitMw,
            future.Hours(block)
        )
        {
            Scenario = future.Scenario?.Name,
        };
        if (overloads.TryGetValue((future, block.Year, line), out OutageOverload? earlier))
        {
            OutageOverload worse = overload.Loading > earlier.Loading ? overload : earlier;
            overload = worse with { Hours = earlier.Hours + overload.Hours };
        }
        overloads[(future, block.Year, line)] = overload;
    }

    private string NameOf(int line) => study.Lines[line].Source.Name;

    private sealed record YearGrid(ExpansionPlan Plan, int Year, double[] AddedMw, OutageFactors Factors);
}
