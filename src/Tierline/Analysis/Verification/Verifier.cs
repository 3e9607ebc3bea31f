using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Formats.StudyFolders;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Rechecks saved results from the study and the written tables alone. It uses none of the code of the solvers, the
/// markets, the accounts or the search. Thread-safe.
/// </summary>
public static class Verifier
{
    /// <summary>What no stored clearing bears out.</summary>
    private static readonly string[] UncheckedTables = ["appraisal", "outage_screen"];

    /// <summary>Checks one result folder. A damaged or missing table is a mismatch, and throws nothing.</summary>
    /// <param name="folder">A folder with a <c>result.json</c>.</param>
    /// <param name="studyFolder">Where the study is now. Null takes the place that the result names.</param>
    /// <param name="cancellationToken">Abandons the work.</param>
    /// <exception cref="InvalidInputException"><c>result.json</c> or the study cannot be read.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static VerificationResult Verify(
        string folder,
        string? studyFolder = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(folder);
        var audit = new Audit(cancellationToken);
        audit.LeaveUnproven("that no other plan is better: that rests on the search's gap");
        audit.LeaveUnproven(
            "that ties were broken by the stated rules, or that each band and local dispatch is the best possible"
        );
        return Json.Read(Path.Combine(folder, ResultJson.FileName), result =>
        {
            try
            {
                if (LoadStudy(folder, studyFolder, result, audit) is { } study)
                    Check(study, folder, result, audit);
            }
            catch (InvalidDataException damage)
            {
                audit.Fail(Claim.InputsAndTables, damage.Message);
            }
            return audit.Result();
        });
    }

    /// <summary>The folder itself if it holds a result, and otherwise those of the comparison or sweep in it.</summary>
    /// <exception cref="InvalidInputException">There are none.</exception>
    internal static List<string> ResultFolders(string path)
    {
        if (File.Exists(Path.Combine(path, ResultJson.FileName)))
            return [path];
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 3 };
        string[] files = Directory.Exists(path) ? Directory.GetFiles(path, ResultJson.FileName, options) : [];
        if (files.Length == 0)
            throw new InvalidInputException(path, $"expected a folder of results, with a {ResultJson.FileName}.");
        return [.. files.Select(file => Path.GetDirectoryName(file)!).Order(StringComparer.Ordinal)];
    }

    /// <summary>Null, and a mismatch, if its files have changed.</summary>
    private static Study? LoadStudy(string folder, string? studyFolder, JsonObject result, Audit audit)
    {
        string path = Path.Combine(folder, ResultJson.FileName);
        StudyOrigin origin = ResultJson.ReadOrigin(result.Member("study"), path);
        string location = studyFolder ?? Path.Combine(folder, origin.Folder);
        if (studyFolder is null && !Directory.Exists(location))
            throw new InvalidInputException(
                path,
                $"the study is no longer at {location}. Say where it is with --study."
            );
        var files = new StudyFiles(location);
        bool isUnchanged = files.Origin(origin.Overrides).Sha256 == origin.Sha256;
        audit.Require(Claim.InputsAndTables, isUnchanged, () =>
            $"the study at {files.Folder} has changed since these results were made."
        );
        return isUnchanged ? files.Load(origin.Overrides).Source : null;
    }

    private static void Check(Study study, string folder, JsonObject result, Audit audit)
    {
        var plans = new PlanChecks(study, result, audit);
        List<StoredRow> built = [.. new StoredTable(folder, "plan").Rows()];
        Future[] futures = plans.Check(built, result.Member("plan").AsArray(), Future.AllOf(study));
        new OtherPlanChecks(plans, futures, result, audit).Check(new StoredTable(folder, "alternatives"));
        using var clearings = new ClearingChecks(study, folder, audit);
        FutureSums[] sums = clearings.Check(futures);
        CheckInexact(clearings.FlaggedInexact, result, audit);
        new AccountChecks(study, folder, result, audit).Check(sums);

        if (new StoredTable(folder, "gains") is { Exists: true } gains)
            new GainChecks(gains, audit).Check(sums, StatedSheet.Of(result["totals"])["net_benefit"]);
        var indicators = new IndicatorChecks(study, sums, audit);
        indicators.CheckVolumes(new StoredTable(folder, "volumes"));
        indicators.CheckShedLoad(result);
        if (result["indicators"] is not null)
            indicators.CheckIndicators(new StoredTable(folder, "indicators"), result);

        if (result["reduced_study"] is { } reduced)
            CheckReduced(StatedSheet.Of(reduced), result, audit);
        if (result["curve_tolerance"] is not null)
            audit.LeaveUnproven("that the feeders' curves are within the stated curve_tolerance");

        string[] others = Array.FindAll(UncheckedTables, name => new StoredTable(folder, name).Exists);
        if (others.Length > 0)
            audit.LeaveUnproven($"the figures in {Wording.List(others.Select(name => name + ".csv"))}");
    }

    private static void CheckReduced(StatedSheet reduced, JsonObject result, Audit audit)
    {
        audit.Context = "reduced_study: ";
        audit.LeaveUnproven("the figures on the study's own periods, whose clearing is not stored");
        void CheckError(string key, StatedSheet whole) =>
            audit.Same(Claim.Accounts, $"{key}_error", "", reduced[$"{key}_error"], reduced[key] - whole[key]);
        CheckError("net_benefit", StatedSheet.Of(result["totals"]));
        CheckError("shed_mwh", StatedSheet.Of(result));
        CheckError("local_shed_mwh", StatedSheet.Of(result));
        audit.Context = "";
    }

    private static void CheckInexact(int flagged, JsonObject result, Audit audit)
    {
        double stated = (double)result.Member("physics").Member("inexact");
        audit.Equal(Claim.InputsAndTables, "the number of inexact dispatches in exchange", "", flagged, stated, 0);
        if (flagged == 0)
            return;
        string markets = Wording.Count(flagged, "local market");
        audit.LeaveUnproven($"the AC equations of {markets} that the results themselves flag as inexact");
    }
}
