using Tierline.Studies.Columns;
using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>The rules for candidates and their projects.</summary>
internal static class CandidateRules
{
    private static readonly Bounds Size = Bounds.AboveZero(Limits.Power);

    public static void Check(Study study, Findings findings)
    {
        AssetsAreListedOnce(study, findings);
        AssetsExist(study, findings);
        foreach ((int row, Candidate candidate) in study.Candidates.Index())
        {
            var at = new Place("candidates", row);
            SizesArePositive(candidate, at, findings);
            if (
                !YearRules.AreInOrder(study, candidate.EarliestYear, candidate.LatestYear)
                && HasSoundYears(row, findings)
            )
                findings.Error(
                    at,
                    "latest_year",
                    $"expected at least the earliest year, {study.Shown(study.YearOf(candidate.EarliestYear))}, "
                        + $"found {candidate.LatestYear}."
                );
        }
        if (findings.AreSound(Place.Settings, "years", "base_year", "modelled_years"))
            ProjectsShareAYear(study, findings);
    }

    /// <summary>The modelled years, from year 2 on, in which a candidate may be built.</summary>
    public static IEnumerable<int> BuildYears(Study study, Candidate candidate) =>
        YearRules
            .Modelled(study)
            .Where(year => year > 1 && study.IsPresent(candidate.EarliestYear, candidate.LatestYear, year));

    private static bool HasSoundYears(int row, Findings findings) =>
        YearRules.AreSound(new Place("candidates", row), findings, "earliest_year", "latest_year");

    private static void AssetsAreListedOnce(Study study, Findings findings)
    {
        bool repeatsAcrossKinds = study
            .Candidates.GroupBy(row => row.Asset)
            .Any(same => same.DistinctBy(row => row.Kind).Count() > 1);
        string advice = repeatsAcrossKinds ? " Candidates of different kinds need different names too." : "";
        findings.NamesAreUnique("candidates", "line", study.Candidates.Select(candidate => candidate.Asset), advice);
    }

    private static void AssetsExist(Study study, Findings findings)
    {
        Dictionary<AssetKind, HashSet<string>> assets = new()
        {
            [AssetKind.Line] = [.. study.Lines.Select(line => line.Name)],
            [AssetKind.Storage] = [.. study.Storage.Select(store => store.Name)],
            [AssetKind.Generator] =
            [
                .. study.Participants.Where(row => row.Kind == ParticipantKind.Generator).Select(row => row.Name),
            ],
        };
        HashSet<string> bidders = [.. study.Bidders.Select(bidder => bidder.Name)];
        HashSet<string> unlimited = [.. study.Lines.Where(line => line.CapacityMw is null).Select(line => line.Name)];

        string Advice(Candidate candidate)
        {
            string needs = study.Format == 1 ? ", which needs 'format: 2'" : "";
            foreach ((AssetKind kind, HashSet<string> names) in assets)
            {
                if (names.Contains(candidate.Asset))
                    return $" It is {Describe(kind)}: set its kind{needs}.";
            }
            return bidders.Contains(candidate.Asset)
                ? " Of participants, only generators at transmission buses can be expanded."
                : "";
        }

        foreach ((int row, Candidate candidate) in study.Candidates.Index())
        {
            var at = new Place("candidates", row);
            if (
                !findings.IsKnown(
                    at,
                    "line",
                    candidate.Asset,
                    assets[candidate.Kind],
                    Describe(candidate.Kind),
                    Advice(candidate)
                )
            )
                continue;
            if (candidate.Kind == AssetKind.Line && unlimited.Contains(candidate.Asset))
                findings.Error(
                    at,
                    "line",
                    $"{Quote(candidate.Asset)} has no capacity_mw, so it is unlimited and cannot be expanded. "
                        + "A line that is not built yet has capacity 0."
                );
        }
    }

    private static string Describe(AssetKind kind) =>
        kind switch
        {
            AssetKind.Line => "a line of lines.csv",
            AssetKind.Storage => "a store of storage.csv",
            _ => "a generator of participants.csv",
        };

    private static void SizesArePositive(Candidate candidate, Place at, Findings findings)
    {
        if (candidate.SizesMw.IsDefaultOrEmpty || candidate.SizesMw.Length > Limits.SizesPerCandidate)
            findings.Error(at, "sizes_mw", $"expected 1 to {Number(Limits.SizesPerCandidate)} sizes.");
        else if (findings.IsWithin(at, "sizes_mw", candidate.SizesMw.Min(), Size))
            findings.IsWithin(at, "sizes_mw", candidate.SizesMw.Max(), Size);
    }

    private static void ProjectsShareAYear(Study study, Findings findings)
    {
        // With only the base year nothing is built, which has its own warning.
        if (YearRules.Modelled(study).Length == 1)
            return;
        IEnumerable<IGrouping<string?, int>> projects = Enumerable
            .Range(0, study.Candidates.Length)
            .Where(row => study.Candidates[row].Project is not null)
            .GroupBy(row => study.Candidates[row].Project);
        foreach (IGrouping<string?, int> rows in projects.Where(rows => rows.All(row => HasSoundYears(row, findings))))
        {
            List<Candidate> members = [.. rows.Select(row => study.Candidates[row])];
            HashSet<int> shared = [.. BuildYears(study, members[0])];
            foreach (Candidate member in members)
                shared.IntersectWith(BuildYears(study, member));
            if (shared.Count > 0)
                continue;
            findings.Error(
                new Place("candidates", rows.First()),
                "project",
                $"the rows of the project {Quote(rows.Key!)} share no year in which they can be built: "
                    + $"{List(members.Select(member => DescribeYears(study, member)))}. "
                    + "Only modelled years after the base year count."
            );
        }
    }

    private static string DescribeYears(Study study, Candidate candidate)
    {
        int[] years = [.. BuildYears(study, candidate).Select(study.Shown)];
        string when = years switch
        {
            [] => "in none",
            [int only] => $"in {only}",
            _ => $"from {years[0]} to {years[^1]}",
        };
        return $"{Quote(candidate.Asset)} {when}";
    }
}
