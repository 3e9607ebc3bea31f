using Tierline.Studies.Columns;

namespace Tierline.Studies.Validation;

/// <summary>The rules for years, which are counted from 1 or, with a base year, may be those of the calendar.</summary>
internal static class YearRules
{
    private static readonly Bounds Calendar = new(1000, 9999, "It is a calendar year, such as 2030.");
    private static readonly Bounds Counted = new(1, Limits.Years, "Years count from 1, the base year.");

    public static bool IsAYear(Study study, Place at, string field, int? typed, Findings findings)
    {
        if (typed is not { } year || year <= Limits.Years)
            return findings.IsWithin(at, field, typed, Counted);
        if (study.BaseYear is not null)
            return findings.IsWithin(at, field, year, Calendar);
        string needs = study.Format == 1 ? "'format: 2' and base_year" : "base_year";
        string message =
            $"{Counted.FaultOf(year)} For calendar years, study.yaml needs {needs}, the calendar year of year 1.";
        findings.Add(new Finding(at, field, message, IsError: true) { NeedsBaseYear = true });
        return false;
    }
}
