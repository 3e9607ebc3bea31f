using Tierline.Planning.Search.Plans;
using Tierline.Planning.Search.Years;
using Tierline.Planning.Valuation;
using Tierline.Studies.Indexed;

namespace Tierline.Planning.Search;

/// <summary>Runs the search for one goal after another. They share the cuts, and the states that are known.</summary>
internal sealed class Searcher(MarketValues values)
{
    /// <summary>More groups in a stage make each round of cuts tighter, and its relaxation slower.</summary>
    private const int GroupsPerStage = 12;

    /// <summary>The buses, bids and lines whose clearing takes about as long as one relaxation.</summary>
    private const double SizePerRelaxation = 5000;

    private readonly Decisions decisions = new(values.Study);
    private readonly Dictionary<YearMarket, YearCuts> cuts = [];
    private readonly Dictionary<PlanSpace, StageTeam> teams = [];

    /// <exception cref="OperationCanceledException">It was stopped. The incumbent's plan and bound stand.</exception>
    public void Run(Incumbent incumbent, CancellationToken cancellation)
    {
        PlanSpace space = incumbent.Goal.Space;
        new PlanSearch(incumbent, decisions, TeamOf(space), MoneyUnit(space), cancellation).Run();
    }

    /// <summary>The cuts that have been made for a year of a future.</summary>
    public YearCuts CutsOf(int future, int year)
    {
        YearMarket market = values[future, year];
        int groups = (int)Math.Ceiling((double)GroupsPerStage / values.Futures.Length);
        cuts.TryAdd(market, new YearCuts(market, decisions, groups));
        return cuts[market];
    }

    public StageTeam TeamOf(PlanSpace space)
    {
        if (teams.TryGetValue(space, out StageTeam? known))
            return known;
        var scale = new StageScale(MoneyUnit(space), QuestionCost());
        StageSearch SearchOf(Stage stage) =>
            new(decisions, Array.ConvertAll(stage.Futures, future => CutsOf(space.Futures[future], stage.Year)), scale);
        var team = new StageTeam(space, Array.ConvertAll(space.Stages, SearchOf), values.Workers);
        teams[space] = team;
        return team;
    }

    /// <summary>
    /// The middle one of the candidates' costs, per stage. If all are free, a MW's worth at the typical price.
    /// </summary>
    private double MoneyUnit(PlanSpace space)
    {
        double[] costs =
        [
            .. space
                .Candidates.Where(c => c.CanBeBuilt)
                .Select(c => c.PresentCost(c.BuildYears[0]).At(c.Sizes[^1]))
                .Where(cost => cost > 0)
                .Order(),
        ];
        IndexedStudy study = values.Study;
        double yearOfOneMw = values.Futures[0].Tolerances.TypicalPrice * study.BlocksOf(1).Sum(study.Hours);
        return costs.Length == 0 ? yearOfOneMw : costs[costs.Length / 2] / study.Timeline.PlanYears.Length;
    }

    private double QuestionCost()
    {
        IndexedStudy study = values.Study;
        double size = study.Buses.Length + study.Lines.Length + study.Source.Participants.Length;
        double factor = (study.IsSecure ? 2 : 1) * (study.Stores.Length > 0 ? 2 : 1);
        return Math.Max(1, factor * study.PeriodCount * size / SizePerRelaxation);
    }
}
