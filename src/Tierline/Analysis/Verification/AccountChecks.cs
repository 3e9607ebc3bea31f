using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks each future's yearly accounts against the large tables' own sums, and that every mean, total and copy follows
/// from those accounts.
/// </summary>
internal sealed class AccountChecks
{
    private readonly Study study;
    private readonly string folder;
    private readonly JsonObject result;
    private readonly Audit audit;
    private readonly StoredRow[] rows;

    /// <summary>Whichever the results have, since the first release wrote fewer.</summary>
    private readonly string[] moneyKeys;

    public AccountChecks(Study study, string folder, JsonObject result, Audit audit)
    {
        this.study = study;
        this.folder = folder;
        this.result = result;
        this.audit = audit;
        rows = [.. new StoredTable(folder, "accounts").Rows()];
        if (rows.Length != study.Years || result.Member("years").AsArray().Count != study.Years)
            throw new InvalidDataException($"the accounts do not have one row for each of the {study.Years} years.");
        IEnumerable<string> totals = result.Member("totals").AsObject().Select(total => total.Key);
        moneyKeys = [.. totals.Union(rows[0].Columns).Except(["year", "calendar_year", "mean_price"])];
    }

    private string[] YearlyKeys => [.. moneyKeys, "mean_price"];

    public void Check(FutureSums[] futures)
    {
        StatedSheet[] years = [.. result.Member("years").AsArray().Select(StatedSheet.Of)];
        foreach (int year in futures[0].Future.AllYears)
        {
            audit.Context = $"year {study.Shown(year)}: ";
            var row = StatedSheet.Of(rows[year - 1]);
            CheckYear(row, year);
            CheckYear(years[year - 1], year);
            Compare("in accounts.csv, against result.json, ", YearlyKeys, row, years[year - 1]);
        }
        audit.Context = "totals: ";
        CheckTotals(StatedSheet.Of(result.Member("totals")), years);

        if (study.Scenarios.IsEmpty)
            CheckAgainstSums(years, futures[0]);
        else
            CheckScenarios(years, futures);
    }

    private void CheckScenarios(StatedSheet[] means, FutureSums[] futures)
    {
        var table = new StoredTable(folder, "scenario_accounts");
        StoredRow[] yearRows = [.. table.Rows()];
        StoredRow[] totalRows = [.. new StoredTable(folder, "scenario_results").Rows()];
        JsonArray listed = result.Member("scenarios").AsArray();
        string[] names = Array.ConvertAll(futures, sums => sums.Future.Scenario);
        IEnumerable<string> namesByYear = names.SelectMany(name => Enumerable.Repeat(name, study.Years));
        bool isInOrder =
            yearRows.Select(row => row.Scenario).SequenceEqual(namesByYear)
            && totalRows.Select(row => row.Scenario).SequenceEqual(names)
            && listed.Select(entry => (string?)entry?["scenario"]).SequenceEqual(names);
        if (!isInOrder)
            throw new InvalidDataException(
                "the scenarios' accounts do not list each scenario and year once, in order."
            );

        StatedSheet[][] byFuture = [.. yearRows.Select(StatedSheet.Of).Chunk(study.Years)];
        foreach ((int f, FutureSums sums) in futures.Index())
        {
            CheckAgainstSums(byFuture[f], sums);
            audit.Context = $"scenario {Wording.Quote(names[f])}: ";
            var totals = StatedSheet.Of(listed[f]);
            CheckTotals(totals, byFuture[f]);
            string[] keys = [.. moneyKeys, "probability", "benefit", "regret"];
            Compare("in scenario_results.csv, against result.json, ", keys, StatedSheet.Of(totalRows[f]), totals);
        }
        foreach ((int t, StatedSheet mean) in means.Index())
        {
            audit.Context = $"year {study.Shown(t + 1)}: ";
            var expected = StatedSheet.Sum(futures.Select((sums, f) => (byFuture[f][t], sums.Future.Probability)));
            Compare("the mean ", YearlyKeys, mean, expected);
        }
        new RegretChecks(result, audit).Check(futures);
    }

    private void CheckAgainstSums(StatedSheet[] years, FutureSums sums)
    {
        List<string> unknown = [];
        foreach (int year in sums.Future.AllYears)
        {
            audit.Context = $"{sums.Future.Describe(year)}: ";
            CheckYear(years[year - 1], year);
            Dictionary<string, Figure> recomputed = sums.Sheet(year);
            foreach (string key in YearlyKeys)
            {
                if (recomputed.TryGetValue(key, out Figure expected))
                    audit.Same(Claim.Accounts, key, "", years[year - 1][key], expected);
                else
                    unknown.Add(key);
            }
        }
        if (unknown.Count > 0)
        {
            audit.LeaveUnproven(
                $"{Wording.List(unknown.Distinct())} and all else that is measured against building nothing, "
                    + "since the results do not hold that clearing"
            );
        }
    }

    private void CheckYear(StatedSheet sheet, int year)
    {
        audit.Same(Claim.Accounts, "year", "", sheet["year"], year);
        if (study.BaseYear is not null)
            audit.Same(Claim.Accounts, "calendar_year", "", sheet["calendar_year"], study.Shown(year));
    }

    /// <summary>The capital cost alone is not discounted.</summary>
    private void CheckTotals(StatedSheet totals, StatedSheet[] years)
    {
        var discounted = StatedSheet.Sum(years.Select((sheet, t) => (sheet, Future.Discount(study, t + 1))));
        var plain = StatedSheet.Sum(years.Select(sheet => (sheet, 1.0)));
        foreach (string key in moneyKeys)
            audit.Same(Claim.Accounts, key, "", totals[key], (key == "capital_cost" ? plain : discounted)[key]);
    }

    private void Compare(string what, string[] keys, StatedSheet found, StatedSheet expected)
    {
        foreach (string key in keys)
            audit.Same(Claim.Accounts, what + key, "", found[key], expected[key]);
    }
}
