using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Cli.Commands;

/// <summary>What a study holds and asks for, by which its author can see that it was read as meant.</summary>
internal static class StudyContents
{
    /// <summary>Every count, and whether it is worth showing at 0.</summary>
    public static (string Key, int Count, bool IsAlwaysShown)[] Counts(Study study) =>
        [
            ("years", study.Years, true),
            ("periods", study.Periods.Length, true),
            ("cycles", study.Periods.Select(period => period.Cycle).OfType<string>().Distinct().Count(), false),
            ("buses", study.BusNames.Count(), true),
            ("lines", study.Lines.Length, true),
            ("candidates", study.Candidates.Length, true),
            ("participants", study.Participants.Length, true),
            ("stores", study.Storage.Length, false),
            ("feeders", study.Feeders.Length, true),
            ("local_participants", study.LocalParticipants.Length, true),
            ("scenarios", study.Scenarios.Length, false),
        ];

    /// <summary>A sentence on each feature that the study uses.</summary>
    public static IEnumerable<string> Features(Study study) =>
        new[] { Horizon(study), Candidates(study), Security(study), Scenarios(study), Design(study) }.OfType<string>();

    private static string? Horizon(Study study)
    {
        if (study.BaseYear is null && study.ModelledYears.IsEmpty)
            return null;
        string modelled = study.ModelledYears.IsEmpty
            ? "all"
            : List(study.ModelledYears.Select(year => $"{study.Shown(study.YearOf(year))}"), most: 12);
        return $"Years: {study.Shown(1)} to {study.Shown(study.Years)}; modelled: {modelled}.";
    }

    private static string? Candidates(Study study)
    {
        int Labels(Func<Candidate, string?> labelOf) =>
            study.Candidates.Select(labelOf).OfType<string>().Distinct().Count();
        int Of(AssetKind kind) => study.Candidates.Count(candidate => candidate.Kind == kind);
        (int Count, string Noun)[] counts =
        [
            (Of(AssetKind.Line), "line"),
            (Of(AssetKind.Storage), "store"),
            (Of(AssetKind.Generator), "generator"),
            (Labels(candidate => candidate.Project), "project"),
            (Labels(candidate => candidate.Exclusive), "exclusive set"),
        ];
        List<string> parts = [.. counts.Where(row => row.Count > 0).Select(row => Count(row.Count, row.Noun))];
        if (study.Budget is { } budget)
            parts.Add($"a budget of {Number(budget)}");
        bool areOnlyLines = study.Budget is null && counts.Skip(1).All(row => row.Count == 0);
        return areOnlyLines ? null : $"Candidates: {string.Join(", ", parts)}.";
    }

    private static string? Security(Study study)
    {
        if (study.Security == SecurityRule.None)
            return null;
        int outages = study.Lines.Count(line => line is { Kind: LineKind.Ac, Contingency: true });
        return $"Security: {Keywords.Of(study.Security)} over {Count(outages, "line")}, "
            + $"with an emergency factor of {Number(study.EmergencyFactor)}.";
    }

    private static string? Scenarios(Study study)
    {
        if (study.Scenarios.IsEmpty)
            return null;
        string names = List(study.Scenarios.Select(row => $"{row.Name} ({Number(100 * row.Probability)}%)"));
        string known = study.ScenariosKnownFrom is { } year
            ? $"; known from year {study.Shown(study.YearOf(year))}"
            : "";
        return $"Scenarios: {names}; objective: {Keywords.Of(study.Objective)}{known}.";
    }

    private static string? Design(Study study) =>
        study is { MarketOrder: MarketOrder.WholesaleFirst, SurplusShare: 1 }
            ? null
            : $"Markets: {Keywords.Of(study.MarketOrder)}, with a surplus share of {Number(study.SurplusShare)}.";
}
