using System.Collections.Immutable;
using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;
using static Tierline.Studies.Wording;

namespace Tierline.Reports.Sections;

/// <summary>What the figures rest on.</summary>
internal static class AssumptionsSection
{
    private const int MostNamed = 12;

    public static void AddTo(HtmlPage page, ReportedPlan plan)
    {
        HashSet<string> varied = [.. plan.Source.Scenarios.SelectMany(ChangesIn).Select(change => change.Name)];
        Assumption Qualified(Assumption assumption)
        {
            if (!varied.Contains(assumption.Name))
                return assumption;
            string own = assumption.Value.Length > 0 ? assumption.Value : "None";
            return assumption with { Value = $"{own}, unless a scenario sets its own: see Scenarios" };
        }
        IEnumerable<string[]> rows = Time(plan)
            .Concat(Trends(plan.Source))
            .Concat(Markets(plan))
            .Concat(Choice(plan))
            .Select(Qualified)
            .Where(assumption => assumption.Value.Length > 0)
            .Select(assumption => new[] { assumption.Name, assumption.Value });
        page.Section("assumptions", "Assumptions", "", () =>
            page.Table("assumptions-table", new TextTable(["Subject", "Assumption"], [.. rows], TextColumns: 2))
        );
    }

    /// <summary>How a scenario differs from the study, in a line.</summary>
    public static string Describe(Scenario scenario)
    {
        string[] said = [.. ChangesIn(scenario).Select(change => $"{change.Name}: {change.Value}.")];
        return said.Length > 0 ? string.Join(' ', said) : "As the study's own assumptions.";
    }

    private static IEnumerable<Assumption> ChangesIn(Scenario scenario)
    {
        static string Given(double? value) => value is { } number ? Number(number) : "";
        IEnumerable<Assumption> changes =
        [
            .. Trends(scenario),
            new("CO2 price", ByYear(scenario.Co2Price)),
            new("Value of lost load", Given(scenario.ValueOfLostLoad)),
            new("Imbalance penalty", Given(scenario.ImbalancePenalty)),
            new("Reactive price", Given(scenario.ReactivePrice)),
            new("Periods", scenario.Periods.IsEmpty ? "" : "its own"),
        ];
        return changes.Where(change => change.Value.Length > 0);
    }

    private static IEnumerable<Assumption> Time(ReportedPlan plan)
    {
        Study study = plan.Source;
        int[] modelled = plan.Study.Timeline.ModelledYears;
        yield return new("Horizon", $"{plan.Horizon}. Nothing is built in the first year, or counted after the last.");
        if (modelled.Length < study.Years)
            yield return new("Modelled years", $"{Joined(YearNames(study, modelled))}. Each stands until the next.");
        yield return new("Discount rate", $"{Rate(study.DiscountRate)} a year, to {Year(study, 1)}");
        int cycles = study.Periods.Select(period => period.Cycle).OfType<string>().Distinct().Count();
        string chronology = cycles > 0 ? $" in {Count(cycles, "cycle")}" : "";
        string hours = Quantity(study.Periods.Sum(period => period.Hours));
        yield return new("Periods", $"{Count(study.Periods.Length, "period")}{chronology}, for {hours} hours a year");
    }

    private static IEnumerable<Assumption> Trends(Study study) =>
        Trends(
            new Scenario("", 1)
            {
                Growth = study.Growth,
                Scale = study.Scale,
                PriceGrowth = study.PriceGrowth,
                PriceScale = study.PriceScale,
            }
        );

    private static IEnumerable<Assumption> Trends(Scenario future) =>
        [
            new("Yearly growth", ByGroup(future.Growth, Rate)),
            new("Factors on quantities", ByGroup(future.Scale, ByYear)),
            new("Yearly growth of prices", ByGroup(future.PriceGrowth, Rate)),
            new("Factors on prices", ByGroup(future.PriceScale, ByYear)),
        ];

    private static IEnumerable<Assumption> Markets(ReportedPlan plan)
    {
        Study study = plan.Source;
        string PerMwh(double price) => $"{study.Currency} {Number(price)} per MWh".TrimStart();
        yield return new("Value of lost load", PerMwh(study.ValueOfLostLoad));
        string co2 = study.Co2Price.IsEmpty ? "None" : $"{study.Currency} {ByYear(study.Co2Price)} per tonne";
        yield return new("CO2 price", co2.TrimStart());
        yield return new("Wholesale market", "Nodal prices on a DC power flow, whose AC lines have no losses");
        yield return new("Outages", Outages(study));
        if (study.Feeders.IsEmpty)
            yield break;
        string order = plan.Study.IsLocalFirst
            ? "They clear first, and bid into the wholesale market"
            : "They clear after the wholesale market, and pay a penalty for straying from it";
        string physics = study.LocalPhysics == LocalPhysics.Ac ? "an AC power flow" : "a relaxed AC power flow";
        yield return new("Local markets", $"{Count(study.Feeders.Length, "feeder")} on {physics}. {order}.");
        if (!plan.Study.IsLocalFirst)
            yield return new("Imbalance penalty", PerMwh(plan.Study.Penalty));
        if (plan.Outcome.CurveTolerance is { } tolerance)
            yield return new("Their bids", $"Curves that understate welfare by at most {plan.RoundMoney(tolerance)}");
    }

    private static string Outages(Study study)
    {
        if (study.Security == SecurityRule.None)
            return "Not considered: the plan and its prices assume that no line ever fails.";
        string splitting = study.SplittingOutages == SplittingOutages.Skip ? "left out" : "enforced too";
        int exempt = study.Lines.Count(line => line is { Kind: LineKind.Ac, Contingency: false });
        return $"N-1: after the loss of any one AC line, the others stay within {Rate(study.EmergencyFactor)} of their "
            + $"rating, or their own emergency rating. Outages that would split the grid are {splitting}."
            + (exempt > 0 ? $" The study exempts {Count(exempt, "line")} from failing." : "");
    }

    private static IEnumerable<Assumption> Choice(ReportedPlan plan)
    {
        Study study = plan.Source;
        string costs = List(
            study.CostScale.OrderBy(kind => kind.Key).Select(kind => $"{NounOf(kind.Key)}s {Number(kind.Value)}")
        );
        yield return new("Candidates", Assets(study.Candidates.Select(candidate => candidate.Kind)));
        yield return new("Factors on their costs", costs);
        yield return new("Budget", study.Budget is { } budget ? $"{plan.RoundMoney(budget)} of capital cost" : "");
        yield return new("The company's income", Income(study.SurplusShare));
        if (!plan.IsGiven)
        {
            string aim =
                plan.Outcome.Options.Planner == PlannerKind.Central
                    ? "A central planner, for the most welfare in the wholesale market less investment"
                    : "The transmission company, for the most profit";
            yield return new("Who chooses", aim);
        }
        if (plan.Study.HasScenarios)
            yield return new("Scenarios", $"{study.Scenarios.Length}. {ScenarioSection.Rule(plan)}");
    }

    private static string Income(double surplusShare) =>
        surplusShare switch
        {
            0 => "Congestion rent alone, as a pure merchant",
            1 => "Congestion rent and the H-R-G-V incentive fee",
            _ => $"Congestion rent and {Rate(surplusShare)} of the H-R-G-V incentive fee",
        };

    private static string ByGroup<T>(ImmutableDictionary<string, T> values, Func<T, string> format) =>
        List(
            values.OrderBy(group => group.Key, StringComparer.Ordinal).Select(g => $"{g.Key} {format(g.Value)}"),
            MostNamed
        );

    /// <summary>The one value, or the range of those that differ by year.</summary>
    private static string ByYear(ImmutableArray<double> values) =>
        values.Distinct().Count() switch
        {
            0 => "",
            1 => Number(values[0]),
            _ => $"between {Number(values.Min())} and {Number(values.Max())}",
        };

    private sealed record Assumption(string Name, string Value);
}
