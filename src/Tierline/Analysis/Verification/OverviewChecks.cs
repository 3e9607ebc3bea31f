using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;

namespace Tierline.Analysis.Verification;

/// <summary>Checks that the table of a comparison or sweep repeats the totals of the results beside it.</summary>
internal static class OverviewChecks
{
    /// <summary>Null if the folder holds neither.</summary>
    public static VerificationResult? Check(string folder)
    {
        var comparison = new StoredTable(folder, "compare");
        StoredTable table = comparison.Exists ? comparison : new StoredTable(folder, "sweep");
        if (!table.Exists)
            return null;
        var audit = new Audit(CancellationToken.None);
        audit.LeaveUnproven($"any figure in {table.Name}.csv but the totals, such as a difference or a volume");
        try
        {
            foreach (StoredRow row in table.Rows().Where(row => row.Text("market_welfare").Length > 0))
                CheckRow(table, row, row.Text(table == comparison ? "plan" : "folder"), audit);
        }
        catch (InvalidDataException damage)
        {
            audit.Fail(Claim.InputsAndTables, damage.Message);
        }
        return audit.Result();
    }

    private static void CheckRow(StoredTable table, StoredRow row, string name, Audit audit)
    {
        audit.Context = $"{table.Name}.csv, the row of {name}: ";
        string path = Path.Combine(table.Folder, Path.GetFileName(name), ResultJson.FileName);
        if (!File.Exists(path))
        {
            audit.LeaveUnproven($"the rows of {table.Name}.csv whose results have been removed");
            return;
        }
        JsonObject totals = Json.Read(path, result => result.Member("totals").AsObject());
        foreach (string key in totals.Select(total => total.Key).Where(row.Has))
            audit.Same(Claim.Accounts, key, "", StatedSheet.Of(row)[key], StatedSheet.Of(totals)[key]);
    }
}
