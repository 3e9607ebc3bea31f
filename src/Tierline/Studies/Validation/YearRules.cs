using Tierline.Studies.Columns;

namespace Tierline.Studies.Validation;

/// <summary>The rules for years, which are counted from 1 or, with a base year, may be those of the calendar.</summary>
internal static class YearRules
{
    private static readonly Bounds Counted = new(1, Limits.Years, "Years count from 1, the base year.");

    public static void Check(Study study, Findings findings)
    {
        ModelledYearsRiseFromTheFirst(study, findings);
        foreach ((Place at, int? first, int? last) in Lifetimes(study))
        {
            if (!AreInOrder(study, first, last) && AreSound(at, findings, "first_year", "last_year"))
                findings.Error(at, "first_year", $"expected at most last_year, {last}, found {first}.");
        }
    }

    public static bool IsAYear(Study study, Place at, string field, int? typed, Findings findings)
    {
        if (typed is not { } year || year <= Limits.Years)
            return findings.IsWithin(at, field, typed, Counted);
        if (study.BaseYear is not null)
            return findings.IsWithin(at, field, year, Bounds.CalendarYear);
        string needs = study.Format == 1 ? "'format: 2' and base_year" : "base_year";
        string message =
            $"{Counted.FaultOf(year)} For calendar years, study.yaml needs {needs}, the calendar year of year 1.";
        findings.Add(new Finding(at, field, message, IsError: true) { NeedsBaseYear = true });
        return false;
    }

    public static bool AreInOrder(Study study, int? first, int? last) =>
        first is null || last is null || study.YearOf(first.Value) <= study.YearOf(last.Value);

    /// <summary>Whether these years of a row, and the base year that they may depend on, have been accepted.</summary>
    public static bool AreSound(Place at, Findings findings, params IEnumerable<string> fields) =>
        findings.AreSound(at, fields) && findings.AreSound(Place.Settings, "base_year");

    /// <summary>The years in which markets clear, counted from 1. The horizon must have been accepted.</summary>
    public static int[] Modelled(Study study) =>
        study.ModelledYears.IsEmpty
            ? [.. Enumerable.Range(1, study.Years)]
            : [.. study.ModelledYears.Select(study.YearOf)];

    /// <summary>The first and last years, as typed, of every row that may have them.</summary>
    public static IEnumerable<(Place At, int? First, int? Last)> Lifetimes(Study study) =>
        [
            .. study.Lines.Select((line, row) => (new Place("lines", row), line.FirstYear, line.LastYear)),
            .. BidderRules.Rows(study).Select(row => (row.At, row.Bidder.FirstYear, row.Bidder.LastYear)),
            .. study.Storage.Select((store, row) => (new Place("storage", row), store.FirstYear, store.LastYear)),
        ];

    private static void ModelledYearsRiseFromTheFirst(Study study, Findings findings)
    {
        const string key = "modelled_years";
        Place at = Place.Settings;
        int[] typed = [.. study.ModelledYears];
        if (typed.Length == 0 || !typed.All(year => IsAYear(study, at, key, year, findings)))
            return;
        if (!findings.AreSound(at, "years", "base_year"))
            return;

        int[] years = Modelled(study);
        if (years[0] != 1)
            findings.Error(
                at,
                key,
                $"expected the list to start with the base year, {study.Shown(1)}, found {typed[0]}."
            );
        foreach (
            int next in Enumerable.Range(1, years.Length - 1).Where(next => years[next] <= years[next - 1]).Take(1)
        )
            findings.Error(at, key, $"expected rising years, each once, found {typed[next]} after {typed[next - 1]}.");
        if (years.Max() > study.Years)
            findings.Error(
                at,
                key,
                $"{typed.MaxBy(study.YearOf)} is past the horizon, which ends with year {study.Shown(study.Years)}."
            );
    }
}
