using System.Collections.Immutable;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>Warnings about whatever in a valid study was probably meant to count, and does not.</summary>
internal static class UnusedInput
{
    public static void Check(Study study, Findings findings)
    {
        // Warnings are part of a result, and a stored study of format 1 gives the result that it always gave.
        if (study.Format > 1)
        {
            GroupsHaveMembers(study, findings);
            FeedersShareInTheLoadGrowth(study, findings);
        }
        Co2PriceHasAnEmitter(study, findings);
        ScenarioKeysHaveScenarios(study, findings);
        RowsAreThereInSomeYear(study, findings);
        StoresCanWork(study, findings);
        CandidatesCanBeBuilt(study, findings);
        CyclesAreSpeltOneWay(study, findings);
        LabelsAreShared(study, "project", candidate => candidate.Project, findings);
        LabelsAreShared(study, "exclusive", candidate => candidate.Exclusive, findings);
    }

    private static void GroupsHaveMembers(Study study, Findings findings)
    {
        HashSet<string> inUse = [.. study.Bidders.Select(bidder => bidder.GroupOrDefault)];
        HashSet<string> priced =
        [
            .. study.Bidders.Where(bidder => bidder.Price is not null).Select(bidder => bidder.GroupOrDefault),
        ];

        void Warn(string head, IEnumerable<string> changed, HashSet<string> affected)
        {
            foreach (string group in changed.Except(affected).Order(StringComparer.Ordinal))
            {
                string message = inUse.Contains(group)
                    ? "this group is all fixed demand, which bids the value of lost load, so this changes nothing."
                    : "no participant is in this group, so this changes nothing. "
                        + $"The groups in use are {List(inUse.Order(StringComparer.Ordinal).Select(Quote))}.";
                findings.Warning(Place.Settings, $"{head}.{group}", message);
            }
        }

        Warn("growth", Changed(study.Growth), inUse);
        Warn("scale", Changed(study.Scale), inUse);
        Warn("price_growth", Changed(study.PriceGrowth), priced);
        Warn("price_scale", Changed(study.PriceScale), priced);
    }

    private static IEnumerable<string> Changed(ImmutableDictionary<string, double> rates) =>
        rates.Keys.Where(group => rates[group] != 0);

    private static IEnumerable<string> Changed(ImmutableDictionary<string, ImmutableArray<double>> factors) =>
        factors.Keys.Where(group => factors[group].Any(factor => factor != 1));

    private static void FeedersShareInTheLoadGrowth(Study study, Findings findings)
    {
        static IEnumerable<string> FixedGroups(IEnumerable<Bidder> bidders) =>
            bidders
                .Where(bidder => bidder.Kind == ParticipantKind.Fixed)
                .Select(bidder => bidder.GroupOrDefault)
                .Distinct();

        if (
            study.Years == 1
            || FixedGroups(study.Participants).Intersect(Changed(study.Growth)).FirstOrDefault() is not { } growing
        )
            return;
        foreach (string group in FixedGroups(study.LocalParticipants))
        {
            bool hasFactorsByYear =
                study.Scale.TryGetValue(group, out ImmutableArray<double> factors) && factors.Length > 1;
            if (study.Growth.ContainsKey(group) || hasFactorsByYear)
                continue;
            findings.Warning(
                Place.Settings,
                $"growth.{growing}",
                $"fixed demand on feeders is in the group {Quote(group)}, and is left out of this growth. "
                    + "Give that group a rate too, or 0 if that is meant."
            );
        }
    }

    private static void Co2PriceHasAnEmitter(Study study, Findings findings)
    {
        if (study.Co2Price.Any(price => price != 0) && study.Bidders.All(bidder => bidder.Co2TPerMwh == 0))
            findings.Warning(Place.Settings, "co2_price", "no generator has a co2_t_per_mwh, so this changes nothing.");
    }

    private static void ScenarioKeysHaveScenarios(Study study, Findings findings)
    {
        if (!study.Scenarios.IsEmpty)
            return;
        var defaults = new Study();
        (string Key, bool IsSet)[] keys =
        [
            ("objective", study.Objective != defaults.Objective),
            ("risk_weight", study.RiskWeight != defaults.RiskWeight),
            ("tail_share", study.TailShare != defaults.TailShare),
            ("scenarios_known_from", study.ScenariosKnownFrom is not null),
        ];
        foreach ((string key, _) in keys.Where(key => key.IsSet))
            findings.Warning(Place.Settings, key, "the study has no scenarios.csv, so this changes nothing.");
    }

    private static void RowsAreThereInSomeYear(Study study, Findings findings)
    {
        int[] years = YearRules.Modelled(study);
        foreach ((Place at, int? first, int? last) in YearRules.Lifetimes(study))
        {
            if (!years.Any(year => study.IsPresent(first, last, year)))
                findings.Warning(
                    at,
                    first is null ? "last_year" : "first_year",
                    "this row is there in no modelled year, so it changes nothing."
                );
        }
    }

    private static void StoresCanWork(Study study, Findings findings)
    {
        bool hasCycle = study
            .Periods.Select(period => period.Cycle)
            .OfType<string>()
            .CountBy(cycle => cycle)
            .Any(cycle => cycle.Value > 1);
        if (!study.Storage.IsEmpty && !hasCycle)
            findings.Warning(
                new Place("periods"),
                "cycle",
                "no cycle has more than one period, so storage cannot move energy from one to another. "
                    + "Give periods that follow each other the same cycle: see tierline reduce --days."
            );

        HashSet<string> candidates =
        [
            .. study.Candidates.Where(row => row.Kind == AssetKind.Storage).Select(row => row.Asset),
        ];
        foreach ((int row, Store store) in study.Storage.Index())
        {
            var at = new Place("storage", row);
            if (store.PowerMw == 0 && !candidates.Contains(store.Name))
                findings.Warning(
                    at,
                    "power_mw",
                    $"{Quote(store.Name)} has 0 MW and is no candidate, so it does nothing."
                );
            else if (store is { CanCharge: false, InflowMw: 0 })
                findings.Warning(
                    at,
                    "can_charge",
                    $"{Quote(store.Name)} cannot charge and has no inflow_mw, so it does nothing."
                );
            else if (store is { Profile: not null, InflowMw: 0 })
                findings.Warning(at, "profile", "this multiplies inflow_mw, which is 0, so it changes nothing.");
        }
    }

    private static void CandidatesCanBeBuilt(Study study, Findings findings)
    {
        if (study.Candidates.IsEmpty)
            return;
        if (study.Years == 1)
        {
            findings.Warning(
                Place.Settings,
                "years",
                "nothing is built in year 1, so a horizon of one year leaves every candidate unused."
            );
            return;
        }
        if (study.ModelledYears.Length == 1)
        {
            findings.Warning(
                Place.Settings,
                "modelled_years",
                "nothing is built in year 1, so modelling no other leaves every candidate unused."
            );
            return;
        }
        foreach ((int row, Candidate candidate) in study.Candidates.Index())
        {
            var at = new Place("candidates", row);
            string result = $"so {Quote(candidate.Asset)} cannot be built.";
            double leastCost = candidate.FixedCost + (candidate.CostPerMw * candidate.SizesMw.Min());
            if (study.YearOf(candidate.EarliestYear) > study.Years)
                findings.Warning(at, "earliest_year", $"this is past the horizon, {result}");
            else if (!CandidateRules.BuildYears(study, candidate).Any())
                findings.Warning(
                    at,
                    "earliest_year",
                    $"none of its years is a modelled one after the base year, {result}"
                );
            else if (leastCost * study.CostScale.GetValueOrDefault(candidate.Kind, 1) > study.Budget)
                findings.Warning(at, "sizes_mw", $"the smallest size costs more than the budget, {result}");
        }
    }

    /// <summary>A slip in a label would otherwise cut a period out of its cycle unnoticed.</summary>
    private static void CyclesAreSpeltOneWay(Study study, Findings findings)
    {
        Dictionary<string, string> spellings = [];
        foreach ((int row, Period period) in study.Periods.Index())
        {
            if (period.Cycle is not { } label)
                continue;
            string plain = string.Concat(label.Where(c => !char.IsWhiteSpace(c))).TrimEnd('.').ToUpperInvariant();
            if (!spellings.TryAdd(plain, label) && spellings[plain] != label)
                findings.Warning(
                    new Place("periods", row),
                    "cycle",
                    $"{Quote(label)} is another cycle than {Quote(spellings[plain])}. Spell them alike if they are one."
                );
        }
    }

    private static void LabelsAreShared(Study study, string column, Func<Candidate, string?> labelOf, Findings findings)
    {
        var counts = study.Candidates.Select(labelOf).OfType<string>().CountBy(label => label).ToDictionary();
        foreach ((int row, Candidate candidate) in study.Candidates.Index())
        {
            if (labelOf(candidate) is { } label && counts[label] == 1)
                findings.Warning(
                    new Place("candidates", row),
                    column,
                    $"no other row has the label {Quote(label)}, so it changes nothing."
                );
        }
    }
}
