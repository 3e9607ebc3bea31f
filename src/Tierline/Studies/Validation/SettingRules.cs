using System.Collections.Immutable;
using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for a study's keys.</summary>
internal static class SettingRules
{
    private static readonly Bounds Charge = new(0, Limits.Price);
    private static readonly Bounds Growth = new(-1, Limits.Other);

    private static Place At => Place.Settings;

    public static void Check(Study study, HashSet<string> buses, Findings findings)
    {
        NumbersAreInRange(study, findings);
        HorizonIsNotTooLarge(study, findings);
        AngleLimitHasAReference(study, buses, findings);
        FeedersHaveAPenalty(study, findings);

        HashSet<string> groups = [.. study.Groups];
        RatesAreOfKnownGroups("growth", study.Growth, groups, findings);
        RatesAreOfKnownGroups("price_growth", study.PriceGrowth, groups, findings);
        FactorsAreOfKnownGroups(study, "scale", study.Scale, groups, findings);
        FactorsAreOfKnownGroups(study, "price_scale", study.PriceScale, groups, findings);
        if (!study.Co2Price.IsEmpty)
            ListCoversTheHorizon(study, "co2_price", "price", study.Co2Price, Charge, findings);
    }

    private static void NumbersAreInRange(Study study, Findings findings)
    {
        findings.IsWithin(At, "format", study.Format, new Bounds(1, Study.LatestFormat));
        findings.IsWithin(At, "discount_rate", study.DiscountRate, new Bounds(0, 1, "Five per cent is 0.05 or 5%."));
        findings.IsWithin(At, "value_of_lost_load", study.ValueOfLostLoad, Bounds.AboveZero(Limits.Price));
        findings.IsWithin(At, "imbalance_penalty", study.ImbalancePenalty, Charge);
        findings.IsWithin(At, "reactive_price", study.ReactivePrice, Bounds.Price);
        findings.IsWithin(At, "base_mva", study.BaseMva, Bounds.Positive);
        findings.IsWithin(At, "base_year", study.BaseYear, Bounds.CalendarYear);
        findings.IsWithin(At, "budget", study.Budget, Bounds.Cost);
        findings.IsWithin(At, "emergency_factor", study.EmergencyFactor, Bounds.EmergencyFactor);
        findings.IsWithin(At, "risk_weight", study.RiskWeight, Bounds.Share);
        findings.IsWithin(At, "tail_share", study.TailShare, Bounds.PositiveShare);
        findings.IsWithin(At, "surplus_share", study.SurplusShare, Bounds.Share);
        foreach ((AssetKind kind, double factor) in study.CostScale.OrderBy(pair => pair.Key))
            findings.IsWithin(At, $"cost_scale.{kind.ToString().ToLowerInvariant()}", factor, Bounds.NotNegative);
    }

    private static void HorizonIsNotTooLarge(Study study, Findings findings)
    {
        if (!findings.IsWithin(At, "years", study.Years, new Bounds(1, Limits.Years)))
            return;
        if ((long)study.Years * study.Periods.Length > Limits.YearsTimesPeriods)
        {
            string most = Number(Limits.YearsTimesPeriods);
            findings.Error(
                At,
                "years",
                $"years x periods must be at most {most}. Use fewer periods: see tierline reduce."
            );
        }
    }

    private static void AngleLimitHasAReference(Study study, HashSet<string> buses, Findings findings)
    {
        findings.IsWithin(At, "max_angle_rad", study.MaxAngleRad, Bounds.Positive);
        findings.IsKnown(At, "reference_bus", study.ReferenceBus, buses, "a bus");
        if (study.MaxAngleRad is not null && study.ReferenceBus is null)
            findings.Error(At, "max_angle_rad", "an angle limit needs reference_bus, the bus at angle 0.");
    }

    private static void FeedersHaveAPenalty(Study study, Findings findings)
    {
        if (study is { ImbalancePenalty: null, Feeders.IsEmpty: false, MarketOrder: MarketOrder.WholesaleFirst })
            findings.Error(
                At,
                "imbalance_penalty",
                "a study with feeders needs this key: the penalty per MWh of deviation from a nomination."
            );
    }

    private static void RatesAreOfKnownGroups(
        string head,
        ImmutableDictionary<string, double> rates,
        HashSet<string> groups,
        Findings findings
    )
    {
        foreach ((string group, double rate) in rates.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            GroupIsKnown(head, group, groups, findings);
            findings.IsWithin(At, $"{head}.{group}", rate, Growth);
        }
    }

    private static void FactorsAreOfKnownGroups(
        Study study,
        string head,
        ImmutableDictionary<string, ImmutableArray<double>> factors,
        HashSet<string> groups,
        Findings findings
    )
    {
        foreach (string group in factors.Keys.Order(StringComparer.Ordinal))
        {
            GroupIsKnown(head, group, groups, findings);
            ListCoversTheHorizon(study, $"{head}.{group}", "factor", factors[group], Bounds.NotNegative, findings);
        }
    }

    private static void GroupIsKnown(string head, string group, HashSet<string> groups, Findings findings) =>
        findings.IsKnown(At, $"{head}.{group}", group, groups, "a default group, nor any participant's");

    private static void ListCoversTheHorizon(
        Study study,
        string key,
        string noun,
        ImmutableArray<double> values,
        Bounds bounds,
        Findings findings
    )
    {
        foreach (double value in values.Distinct())
            findings.IsWithin(At, key, value, bounds);
        if (values.Length != 1 && values.Length < study.Years)
        {
            string hint = study.ModelledYears.IsEmpty ? "" : " Years that are not modelled count too.";
            findings.Error(
                At,
                key,
                $"expected one {noun}, or one for each of the {study.Years} years, found {values.Length}.{hint}"
            );
        }
        else if (values.Length > study.Years && study.Years > 0)
        {
            findings.Warning(
                At,
                key,
                $"the horizon is {Count(study.Years, "year")}, "
                    + $"so only the first {study.Years} of these {values.Length} {noun}s are used."
            );
        }
    }
}
