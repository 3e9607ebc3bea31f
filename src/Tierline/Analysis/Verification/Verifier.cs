using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Rechecks a result folder from the study and the written tables alone. Nothing in this folder uses the solvers, the
/// markets or the accounts.
/// </summary>
internal static class Verifier
{
    public static IReadOnlyList<string> NotProven { get; } =
    [
        "that no other plan is better: that rests on the search's gap",
        "that ties were broken by the stated rules, or that each band and local dispatch is the best possible",
        "net_benefit, gains.csv and appraisal.csv, which come from clearing other plans, nor volumes.csv",
    ];

    /// <summary>The folder itself if it holds a result, and otherwise those of the comparison or sweep in it.</summary>
    /// <exception cref="InvalidInputException">There are none.</exception>
    public static List<string> ResultFolders(string path)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 };
        List<string> folders =
            !Directory.Exists(path) ? []
            : File.Exists(Path.Combine(path, ResultJson.FileName)) ? [path]
            :
            [
                .. Directory
                    .GetFiles(path, ResultJson.FileName, options)
                    .Select(file => Path.GetDirectoryName(file)!)
                    .Order(StringComparer.Ordinal),
            ];
        return folders.Count > 0
            ? folders
            : throw new InvalidInputException(path, $"expected a folder of results, with a {ResultJson.FileName}.");
    }

    /// <summary>
    /// The study is read from <paramref name="studyFolder"/>, or from where the result says that it was.
    /// </summary>
    /// <exception cref="InvalidInputException">The result or the study cannot be read.</exception>
    public static Audit Verify(string folder, string? studyFolder)
    {
        string path = Path.Combine(folder, ResultJson.FileName);
        return Json.Read(path, result =>
        {
            StudyOrigin origin = ResultJson.ReadOrigin(result.Member("study"), path);
            string location = studyFolder ?? Path.Combine(folder, origin.Folder);
            if (studyFolder is null && !Directory.Exists(location))
                throw new InvalidInputException(
                    path,
                    $"the study is no longer at {location}. Say where it is with --study."
                );
            var files = new StudyFiles(location);
            var audit = new Audit();
            audit.Require(Claim.InputsAndTables, files.Origin(origin.Overrides).Sha256 == origin.Sha256, () =>
                $"the study at {files.Folder} has changed since these results were made."
            );
            if (audit.Passed)
                Check(files.Load(origin.Overrides).Study.Source, folder, result, audit);
            return audit;
        });
    }

    private static void Check(Study study, string folder, JsonObject result, Audit audit)
    {
        try
        {
            var accounts = new AccountChecks(study, folder, result, audit);
            List<Investment> plan = accounts.CheckPlan();
            using var wholesale = new WholesaleChecks(study, folder, plan, audit);
            using var local = new LocalChecks(study, folder, audit);
            List<BlockRows> tables = [.. wholesale.Tables, .. local.Tables];
            YearSums[] sums = [.. Enumerable.Range(0, study.Years).Select(_ => new YearSums())];
            foreach (
                (int year, Period period) in Enumerable
                    .Range(1, study.Years)
                    .SelectMany(year => study.Periods.Select(period => (year, period)))
            )
            {
                tables.ForEach(table => table.Begin(year, period.Name));
                audit.Context = $"year {year}, period {Wording.Quote(period.Name)}: ";
                local.Check(year, period, wholesale.Check(year, period, sums[year - 1]), sums[year - 1]);
            }
            audit.Context = "";
            tables.ForEach(table => table.End());
            audit.Equal(
                Claim.InputsAndTables,
                "the number of inexact dispatches in exchange",
                "",
                audit.FlaggedInexact,
                (double)result.Member("physics").Member("inexact"),
                0
            );
            accounts.CheckAccounts(plan, sums);
        }
        catch (InvalidDataException damage)
        {
            audit.Fail(Claim.InputsAndTables, damage.Message);
        }
    }
}
