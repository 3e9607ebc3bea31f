using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Formats.Results;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks the plan and every account: against the tables' own sums, and <c>accounts.csv</c> against <c>result.json</c>.
/// </summary>
internal sealed class AccountChecks(Study study, string folder, JsonObject result, Audit audit)
{
    /// <summary>The plan of <c>plan.csv</c>, less any row that the study does not allow.</summary>
    public List<Investment> CheckPlan()
    {
        List<Investment> plan = [];
        List<ResultRow> rows = [.. ResultTableReader.Read(folder, ResultTables.Plan)];
        JsonArray listed = result.Member("plan").AsArray();
        audit.Equal(Claim.Plan, "the number of expansions in result.json", "", listed.Count, rows.Count, 0);
        foreach ((ResultRow row, JsonNode? entry) in rows.Zip(listed))
        {
            (string line, double year, double mw) = (row.Text("line"), row["year"], row["added_mw"]);
            Candidate? candidate = study.Candidates.FirstOrDefault(offered => offered.Line == line);
            double size = candidate?.SizesMw.MinBy(offered => Math.Abs(offered - mw)) ?? double.NaN;
            bool isAllowed =
                Math.Abs(size - mw) <= Audit.Physical
                && double.IsInteger(year)
                && year >= Math.Max(2, candidate!.EarliestYear)
                && year <= study.Years
                && !plan.Exists(other => other.Line == line);
            audit.Require(Claim.Plan, isAllowed, () =>
                $"the study does not allow the plan's expansion of {Wording.Quote(line)}."
            );
            if (!isAllowed)
                continue;
            plan.Add(new Investment(line, (int)year, size));
            audit.Require(
                Claim.Plan,
                (string?)entry?["line"] == line
                    && (double?)entry?["year"] == year
                    && (double?)entry?["added_mw"] == size,
                () => $"result.json and plan.csv differ on {Wording.Quote(line)}."
            );
            foreach (double cost in new[] { row["cost"], (double)entry.Member("cost") })
                audit.Equal(Claim.Plan, "the cost of", line, cost, Cost(candidate!, size), Exactness(cost));
        }
        return plan;
    }

    public void CheckAccounts(List<Investment> plan, YearSums[] sums)
    {
        List<ResultRow> rows = [.. ResultTableReader.Read(folder, ResultTables.Accounts)];
        JsonArray years = result.Member("years").AsArray();
        if (rows.Count != study.Years || years.Count != study.Years)
            throw new InvalidDataException($"the accounts do not have one row for each of the {study.Years} years.");

        string[] keys = [.. ResultTables.Accounts.Fields.Where(field => field.IsRequired).Select(field => field.Name)];
        for (int t = 0; t < study.Years; t++)
        {
            audit.Context = $"year {t + 1}: ";
            foreach (string key in keys.Where(key => years[t]?[key] is not null || rows[t].Text(key).Length > 0))
                audit.Equal(
                    Claim.Accounts,
                    $"in accounts.csv, against result.json, {key}",
                    "",
                    rows[t][key],
                    Figure(years[t], key),
                    key == "mean_price" ? 2 * Audit.Rounding : Exactness(rows[t][key])
                );
            foreach ((string key, double expected) in Recomputed(t, plan, sums))
                audit.Equal(
                    Claim.Accounts,
                    key,
                    "",
                    Figure(years[t], key),
                    expected,
                    sums[t].Noise + sums[0].Noise + Exactness(expected)
                );
            double meanPrice = sums[t].PriceHours / study.Periods.Sum(period => period.Hours);
            audit.Equal(
                Claim.Accounts,
                "mean_price",
                "",
                Figure(years[t], "mean_price"),
                meanPrice,
                (2 * Audit.Rounding) + (1e-12 * Math.Abs(meanPrice))
            );
            audit.Equal(Claim.Accounts, "year", "", Figure(years[t], "year"), t + 1, 0);
        }

        audit.Context = "totals: ";
        foreach (string key in keys.Where(key => key is not ("year" or "mean_price")))
        {
            double[] discounted =
            [
                .. years.Select((year, t) => Figure(year, key) / Math.Pow(1 + study.DiscountRate, t)),
            ];
            if (key != "net_benefit" || !double.IsNaN(discounted.Sum()) || result.Member("totals")[key] is not null)
                audit.Equal(
                    Claim.Accounts,
                    key,
                    "",
                    Figure(result.Member("totals"), key),
                    discounted.Sum(),
                    Exactness(discounted.Sum(Math.Abs))
                );
        }
    }

    private static double Figure(JsonNode? sheet, string key) => (double?)sheet?[key] ?? double.NaN;

    /// <summary>For figures that should differ only by being written with four decimals.</summary>
    private static double Exactness(double size) => 1e-4 + (1e-14 * Math.Abs(size));

    private static double Cost(Candidate candidate, double mw) => candidate.FixedCost + (candidate.CostPerMw * mw);

    /// <summary>The fee is taken in its closed form here, and not year on year as the accounts build it.</summary>
    private (string Key, double Value)[] Recomputed(int t, List<Investment> plan, YearSums[] sums)
    {
        YearSums year = sums[t];
        double investment = plan.Sum(built => Payment(built, t + 1));
        double fee =
            t == 0
                ? 0
                : year.LoadSurplus
                    + year.GeneratorSurplus
                    - sums[0].LoadSurplus
                    - sums[0].GeneratorSurplus
                    - year.ImbalanceCost;
        return
        [
            ("market_welfare", year.Welfare),
            ("merchandising_surplus", year.Rent),
            ("load_surplus", year.LoadSurplus),
            ("generator_surplus", year.GeneratorSurplus),
            ("imbalance_cost", year.ImbalanceCost),
            ("investment_cost", investment),
            ("incentive_fee", fee),
            ("transco_profit", t == 0 ? year.Rent - year.ImbalanceCost : year.Rent + fee - investment),
            ("wholesale_welfare", year.Welfare - investment - year.ImbalanceCost),
            ("overall_welfare", year.RealisedWelfare - investment - year.ImbalanceCost),
            ("generation_cost", year.GenerationCost),
            ("reactive_payments", year.ReactivePayments),
        ];
    }

    private double Payment(Investment built, int year)
    {
        Candidate candidate = study.Candidates.First(offered => offered.Line == built.Line);
        (int life, double factor) = (candidate.LifetimeYears ?? 1, 1 / (1 + study.DiscountRate));
        return year < built.Year || year >= built.Year + life
            ? 0
            : Cost(candidate, built.AddedMw) * (factor == 1 ? 1.0 / life : (1 - factor) / (1 - Math.Pow(factor, life)));
    }
}
