using System.Collections.Immutable;
using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>Everything that a study must satisfy. This file holds the rules for its settings and periods.</summary>
internal static class StudyRules
{
    public static Findings Check(Study study)
    {
        var findings = new Findings();
        HashSet<string> buses = [.. study.BusNames];
        SettingsAreInRange(study, findings);
        var cells = new ColumnRules(study, findings);
        foreach (StudyTable table in StudyTable.All)
            table.Accept(cells);
        AngleLimitHasAReference(study, buses, findings);
        GroupsAreKnownAndCoverTheHorizon(study, findings);
        PeriodsAreComplete(study, findings);
        GridRules.Check(study, buses, findings);
        Dictionary<string, HashSet<string>?> nodesOfFeeder = FeederRules.Check(study, buses, findings);
        BidderRules.Check(study, buses, nodesOfFeeder, findings);
        if (!findings.HasErrors)
            BidderRules.ScaledFiguresAreInRange(study, findings);
        if (!findings.HasErrors)
            Plausibility.Check(study, findings);
        return findings;
    }

    private static void SettingsAreInRange(Study study, Findings findings)
    {
        Place at = Place.Settings;
        if (
            findings.IsBetween(at, "years", study.Years, 1, Limits.Years)
            && (long)study.Years * study.Periods.Length > Limits.YearsTimesPeriods
        )
            findings.Error(
                at,
                "years",
                $"years x periods must be at most {Number(Limits.YearsTimesPeriods)}. Use fewer periods: see tierline reduce."
            );
        findings.IsBetween(at, "discount_rate", study.DiscountRate, 0, 1, " Five per cent is 0.05 or 5%.");
        findings.IsPositive(at, "value_of_lost_load", study.ValueOfLostLoad, Limits.Price);
        findings.IsBetween(at, "imbalance_penalty", study.ImbalancePenalty, 0, Limits.Price);
        findings.IsBetween(at, "reactive_price", study.ReactivePrice, -Limits.Price, Limits.Price);
        findings.IsPositive(at, "base_mva", study.BaseMva, Limits.Other);
        if (study.ImbalancePenalty is null && !study.Feeders.IsEmpty && study.MarketOrder == MarketOrder.WholesaleFirst)
            findings.Error(
                at,
                "imbalance_penalty",
                "a study with feeders needs this key: the penalty per MWh of deviation from a nomination."
            );
    }

    private static void AngleLimitHasAReference(Study study, HashSet<string> buses, Findings findings)
    {
        findings.IsPositive(Place.Settings, "max_angle_rad", study.MaxAngleRad, Limits.Other);
        findings.IsKnown(Place.Settings, "reference_bus", study.ReferenceBus, buses, "a bus");
        if (study.MaxAngleRad is not null && study.ReferenceBus is null)
            findings.Error(Place.Settings, "max_angle_rad", "an angle limit needs reference_bus, the bus at angle 0.");
    }

    private static void GroupsAreKnownAndCoverTheHorizon(Study study, Findings findings)
    {
        Place at = Place.Settings;
        HashSet<string> groups = [.. Bidder.DefaultGroups, .. study.Bidders.Select(bidder => bidder.GroupOrDefault)];
        const string what = "a default group, nor any participant's";
        foreach ((string group, double rate) in study.Growth.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            findings.IsKnown(at, $"growth.{group}", group, groups, what);
            findings.IsBetween(at, $"growth.{group}", rate, -1, Limits.Other);
        }
        foreach (
            (string group, ImmutableArray<double> factors) in study.Scale.OrderBy(
                pair => pair.Key,
                StringComparer.Ordinal
            )
        )
        {
            string key = $"scale.{group}";
            findings.IsKnown(at, key, group, groups, what);
            foreach (double factor in factors.Distinct())
                findings.IsBetween(at, key, factor, 0, Limits.Other);
            if (factors.Length != 1 && factors.Length < study.Years)
                findings.Error(
                    at,
                    key,
                    $"expected one factor, or one for each of the {study.Years} years, found {factors.Length}."
                );
            else if (factors.Length > study.Years && study.Years > 0)
                findings.Warning(
                    at,
                    key,
                    $"the horizon is {Count(study.Years, "year")}, so only the first {study.Years} of these {factors.Length} factors are used."
                );
        }
    }

    private static void PeriodsAreComplete(Study study, Findings findings)
    {
        if (study.Periods.Length is 0 or > Limits.Periods)
            findings.Error(
                new Place("periods"),
                null,
                $"expected 1 to {Number(Limits.Periods)} periods, found {Number(study.Periods.Length)}."
            );
        findings.NamesAreUnique("periods", "period", study.Periods.Select(period => period.Name));
        string[] profiles =
        [
            .. study.Periods.SelectMany(period => period.Profiles.Keys).Distinct().Order(StringComparer.Ordinal),
        ];
        HashSet<string?> onQuantities = [.. study.Bidders.Select(bidder => bidder.Profile)];
        foreach ((int row, Period period) in study.Periods.Index())
        {
            var at = new Place("periods", row);
            foreach (string profile in profiles)
            {
                if (period.Profiles.TryGetValue(profile, out double value))
                    findings.IsBetween(
                        at,
                        profile,
                        value,
                        onQuantities.Contains(profile) ? 0 : -Limits.Other,
                        Limits.Other
                    );
                else
                    findings.Error(at, profile, "expected the profile's value in this period, found nothing.");
            }
        }
    }
}
