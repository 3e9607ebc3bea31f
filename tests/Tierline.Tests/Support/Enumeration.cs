using Tierline.Markets;
using Tierline.Markets.Wholesale;
using Tierline.Planning;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Tests.Support;

/// <summary>A feasible strategy, and what it is worth to the planner in each future.</summary>
internal sealed record Enumerated(Strategy Plan, double[] Values);

/// <summary>A case's welfare in its own money, and the present value of the planner's part in it.</summary>
internal readonly record struct EnumeratedCase(double Welfare, double PresentValue);

/// <summary>Tries every plan of a small study, by the final clearing alone and none of the search's code.</summary>
internal sealed class Enumeration
{
    private readonly StudyMarkets[] futures;
    private readonly PlannerKind planner;
    private readonly Dictionary<string, double?> years = [];

    public Enumeration(Study source, PlannerKind planner)
    {
        this.planner = planner;
        Study = new IndexedStudy(source);
        futures = StudyMarkets.OfFutures(Study);
        foreach (StudyMarkets future in futures.Where(future => future.Study.Penalty > 0))
            future.Bands.Fill(future.Study.Blocks, Workers.One, CancellationToken.None);
    }

    public IndexedStudy Study { get; }

    /// <summary>Every plan for one future that obeys the rules.</summary>
    public IEnumerable<ExpansionPlan> Plans()
    {
        IEnumerable<Choice[]> plans =
        [
            [],
        ];
        foreach (IndexedCandidate candidate in Study.Candidates)
        {
            Choice[] choices =
            [
                default,
                .. candidate.BuildYears.SelectMany(year => candidate.Sizes.Select(size => new Choice(year, size))),
            ];
            plans = plans.SelectMany(chosen => choices.Select(choice => (Choice[])[.. chosen, choice]));
        }
        return plans.Where(ObeysRules).Select(choices => new ExpansionPlan(Study, choices));
    }

    /// <summary>Every feasible strategy in which each scenario continues at its best.</summary>
    public List<Enumerated> Strategies()
    {
        string CommonPart(ExpansionPlan plan) =>
            string.Join(' ', plan.Choices.Select(choice => choice.Year >= Study.KnownFrom ? default : choice));
        List<Enumerated> all = [];
        foreach (IGrouping<string, ExpansionPlan> alike in Plans().GroupBy(CommonPart))
        {
            ExpansionPlan[] best =
            [
                .. futures.Select((_, f) => alike.MaxBy(plan => Value(plan, f) ?? double.NegativeInfinity)!),
            ];
            double[] values = [.. best.Select(Value).OfType<double>()];
            if (values.Length == futures.Length)
                all.Add(new Enumerated(new Strategy(Study, best), values));
        }
        return all;
    }

    /// <summary>The study's objective as the contract words it, from a strategy's values.</summary>
    public double Objective(double[] values)
    {
        Study source = Study.Source;
        double[] p = Array.ConvertAll(Study.Futures, future => future.Probability);
        double Regret(int f) => Plans().Max(plan => Value(plan, f))!.Value - values[f];
        IEnumerable<int> all = Enumerable.Range(0, p.Length);
        if (source.Objective is PlanObjective.Regret or PlanObjective.WeightedRegret)
            return -all.Max(f => (source.Objective == PlanObjective.Regret ? 1 : p[f]) * Regret(f));
        if (source.Objective == PlanObjective.Expected)
            return all.Sum(f => p[f] * values[f]);

        double[] benefits = [.. all.Select(f => values[f] - Value(ExpansionPlan.Nothing(Study), f)!.Value)];
        double tailMean = benefits.Max(level =>
            level - (all.Sum(f => p[f] * Math.Max(0, level - benefits[f])) / source.TailShare)
        );
        return double.Lerp(all.Sum(f => p[f] * benefits[f]), tailMean, source.RiskWeight);
    }

    /// <summary>A result's plan, valued in the same way.</summary>
    public double[] Values(IEnumerable<Investment> plan)
    {
        ExpansionPlan In(IndexedStudy future) =>
            new(
                Study,
                Array.ConvertAll(Study.Candidates, candidate =>
                    plan.SingleOrDefault(row =>
                        row.Asset == candidate.Name && (row.Scenario ?? future.Scenario?.Name) == future.Scenario?.Name
                    )
                        is { } built
                        ? new Choice(built.Year, built.AddedMw)
                        : default
                )
            );
        return [.. Study.Futures.Select((future, f) => Value(In(future), f)!.Value)];
    }

    /// <summary>Null if some market cannot clear. Year 1 counts only for that.</summary>
    public double? Value(ExpansionPlan plan, int future)
    {
        double? sum = 0 * Year(future, 1, plan.AddedMw(1));
        foreach (int year in Study.Timeline.PlanYears)
            sum += Year(future, year, plan.AddedMw(year));
        return sum - Enumerable.Range(1, Study.Years).Sum(year => Study.Discount(year) * plan.CostPaidIn(year));
    }

    /// <summary>The present value of the planner's part in a modelled year's markets.</summary>
    public double? Year(int future, int year, double[] addedMw)
    {
        string key = $"{future} {year} {string.Join(' ', addedMw)}";
        if (!years.ContainsKey(key))
            years[key] = Cases(future, year, addedMw)?.Sum(cleared => cleared.PresentValue);
        return years[key];
    }

    /// <summary>The same by case. Null if one cannot clear.</summary>
    public EnumeratedCase[]? Cases(int future, int year, double[] addedMw)
    {
        StudyMarkets markets = futures[future];
        using var clearing = new WholesaleClearing(markets.Tolerances);
        double share = planner == PlannerKind.Central ? 1 : Study.Source.SurplusShare;
        List<EnumeratedCase> cases = [];
        foreach (OperatingCase operatingCase in markets.Study.Timeline.CasesOf(year))
        {
            ClearedCase? cleared;
            do
            {
                cleared = clearing.Clear(
                    markets.MarketOf(operatingCase, countsImbalance: true),
                    markets.StateOf(year, addedMw)
                );
                if (cleared is null)
                    return null;
            } while (markets.Curves?.Refine(operatingCase, cleared.FeederPrices(markets.Study), 0, default) == true);
            double imbalance = planner == PlannerKind.Central ? 0 : cleared.Totals.ImbalanceCost;
            double stake = double.Lerp(cleared.Rent, cleared.Totals.Welfare - imbalance, share);
            cases.Add(new EnumeratedCase(cleared.Totals.Welfare, operatingCase.Weight * stake));
        }
        return [.. cases];
    }

    private bool ObeysRules(Choice[] choices)
    {
        (Candidate Row, Choice Choice)[] rows = [.. Study.Source.Candidates.Zip(choices)];
        bool projectsHold = rows.Where(row => row.Row.Project is not null)
            .GroupBy(row => row.Row.Project)
            .All(project => project.DistinctBy(row => row.Choice.Year).Count() == 1);
        bool rivalsHold = rows.Where(row => row.Row.Exclusive is not null && row.Choice.IsBuilt)
            .GroupBy(row => row.Row.Exclusive)
            .All(rivals => rivals.DistinctBy(row => row.Row.Project ?? row.Row.Asset).Count() == 1);
        double capital = rows.Where(row => row.Choice.IsBuilt)
            .Sum(row => row.Row.FixedCost + (row.Row.CostPerMw * row.Choice.SizeMw));
        return projectsHold && rivalsHold && !(capital > Study.Source.Budget);
    }
}
