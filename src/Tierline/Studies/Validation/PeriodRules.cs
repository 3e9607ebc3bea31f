using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for periods, their profiles and their cycles.</summary>
internal static class PeriodRules
{
    /// <summary>Allows for hours that were written to seven digits.</summary>
    private const double OccurrenceTolerance = 1e-6;

    public static void Check(Study study, Findings findings)
    {
        if (study.Periods.Length is 0 or > Limits.Periods)
            findings.Error(
                new Place("periods"),
                null,
                $"expected 1 to {Number(Limits.Periods)} periods, found {Number(study.Periods.Length)}."
            );
        findings.NamesAreUnique("periods", "period", study.Periods.Select(period => period.Name));
        ProfilesAreComplete(study, findings);
        CyclesOccurAsAWhole(study, findings);
    }

    /// <summary>Format 1 allows a profile called <c>cycle</c>, but there the name is taken by a column.</summary>
    public static bool IsAProfileName(Study study, Place at, string field, string? name, Findings findings)
    {
        if (study.Format == 1 || !TimeTables.Periods.Columns.Any(column => column.Name == name))
            return true;
        findings.Error(
            at,
            field,
            $"in format 2, '{name}' is a column of periods.csv with its own meaning. Rename the profile."
        );
        return false;
    }

    public static IEnumerable<string> ProfilesOf(IEnumerable<Period> periods) =>
        periods.SelectMany(period => period.Profiles.Keys).Distinct().Order(StringComparer.Ordinal);

    private static void ProfilesAreComplete(Study study, Findings findings)
    {
        HashSet<string?> onQuantities =
        [
            .. study.Bidders.Select(bidder => bidder.Profile),
            .. study.Lines.Select(line => line.RatingProfile),
            .. study.Storage.Select(store => store.Profile),
        ];
        foreach (string profile in ProfilesOf(study.Periods))
        {
            IsAProfileName(study, new Place("periods"), profile, profile, findings);
            Bounds bounds = onQuantities.Contains(profile) ? Bounds.NotNegative : Bounds.Signed;
            for (int row = 0; row < study.Periods.Length; row++)
            {
                var at = new Place("periods", row);
                if (study.Periods[row].Profiles.TryGetValue(profile, out double value))
                    findings.IsWithin(at, profile, value, bounds);
                else
                    findings.Error(at, profile, "expected the profile's value in this period, found nothing.");
            }
        }
    }

    private static void CyclesOccurAsAWhole(Study study, Findings findings)
    {
        IEnumerable<IGrouping<string?, (int Row, Period Period)>> cycles = study
            .Periods.Select((period, row) => (Row: row, Period: period))
            .Where(row =>
                row.Period.Cycle is not null && findings.AreSound(new Place("periods", row.Row), "hours", "duration_h")
            )
            .GroupBy(row => row.Period.Cycle);
        foreach (IGrouping<string?, (int Row, Period Period)> cycle in cycles)
        {
            // The commonest count is taken to be meant, so that the error points at the odd one out.
            Period usual = cycle.Select(row => row.Period).GroupBy(Occurrences).MaxBy(same => same.Count())!.First();
            double expected = Occurrences(usual);
            foreach ((int row, Period period) in cycle)
            {
                if (Math.Abs(Occurrences(period) - expected) <= OccurrenceTolerance * expected)
                    continue;
                findings.Error(
                    new Place("periods", row),
                    "hours",
                    $"this period occurs {Number(Occurrences(period))} times a year (hours / duration_h), "
                        + $"but {Quote(usual.Name)} of the same cycle {Quote(cycle.Key!)} "
                        + $"occurs {Number(expected)} times. "
                        + "All periods of a cycle must occur equally often."
                );
            }
        }
    }

    private static double Occurrences(Period period) => period.Hours / period.DurationH;
}
