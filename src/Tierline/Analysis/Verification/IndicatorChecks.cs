using System.Text.Json.Nodes;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks the volumes and the indicators, which are means over the futures, against the large tables.
/// </summary>
internal sealed class IndicatorChecks(Study study, FutureSums[] futures, Audit audit)
{
    private const string Ratio = "benefit_cost_ratio";

    /// <summary>The most that writing six decimals changes a ratio.</summary>
    private const double RatioRounding = 5e-7;

    private static readonly string[] Columns = ["with_plan", "with_nothing", "change"];

    private IEnumerable<int> Years => futures[0].Future.AllYears;

    public void CheckVolumes(StoredTable table)
    {
        HashSet<(double Year, (string Market, string Group) Key)> unlisted =
        [
            .. Years.SelectMany(year => futures[0].WithPlan(year).VolumesMwh.Keys.Select(key => ((double)year, key))),
        ];
        foreach (StoredRow row in table.Rows())
        {
            (string Market, string Group) key = (row.Text("market"), row.Text("group"));
            if (!unlisted.Remove((row["year"], key)))
                throw table.Fault($"has a row to spare for {Quote(key.Group)}");
            int year = (int)row["year"];
            Figure EnergyMwh(FutureSums sums) => sums.WithPlan(year).VolumesMwh[key];

            audit.Context = $"year {study.Shown(year)}, {key.Market} market: ";
            var stated = StatedSheet.Of(row);
            Figure? meanMw = Mean(sums => EnergyMwh(sums) / sums.Future.HoursPerYear);
            audit.Same(
                Claim.Indicators,
                "cleared_mwh of",
                key.Group,
                stated["cleared_mwh"],
                Mean(sums => EnergyMwh(sums))
            );
            audit.Same(Claim.Indicators, "cleared_mw of", key.Group, stated["cleared_mw"], meanMw);
        }
        if (unlisted.Count > 0)
            throw table.Fault($"has no row for {Quote(unlisted.First().Key.Group)}");
    }

    public void CheckShedLoad(JsonObject result)
    {
        audit.Context = "";
        foreach (string key in new[] { "shed_mwh", "local_shed_mwh" })
        {
            Figure? shedMwh = Mean(sums => Figure.Sum(Years.Select(year => sums.WithPlan(year).ShedMwh[key])));
            audit.Same(Claim.Indicators, key, "", StatedSheet.Of(result)[key], shedMwh);
        }
    }

    public void CheckIndicators(StoredTable table, JsonObject result)
    {
        ILookup<Measure, StoredRow> rows = table
            .Rows()
            .ToLookup(row => new Measure(row.Text("indicator"), row.Text("subject")));
        foreach (Measure measure in MeasuresToCheck(rows))
        {
            StoredRow[] years = [.. rows[measure]];
            if (!years.Select(row => row["year"]).SequenceEqual(Years.Select(year => (double)year)))
                throw table.Fault(
                    $"does not have one row a year for {Quote($"{measure.Name} {measure.Subject}".Trim())}"
                );
            foreach (int year in Years)
                CheckYear(measure, year, StatedSheet.Of(years[year - 1]));
            if (measure.Subject.Length == 0)
                CheckTotal(measure, years, StatedSheet.Of(result["indicators"]?[measure.Name]));
        }
        CheckRatio(rows[new Measure(Ratio)].FirstOrDefault() ?? throw table.Fault($"has no row for {Ratio}"), result);
    }

    /// <summary>Those of the system, of every line that is congested, and whatever else is listed.</summary>
    private IEnumerable<Measure> MeasuresToCheck(ILookup<Measure, StoredRow> rows)
    {
        IEnumerable<Measure> seen = futures
            .SelectMany(sums => Years.SelectMany(year => new[] { sums.WithPlan(year), sums.WithNothing(year) }))
            .OfType<YearSums>()
            .SelectMany(sums => sums.Indicators.Sums.Keys.Where(key => sums.Indicators.Sums[key].Value != 0));
        return Measure.OfTheSystem.Union(seen).Union(rows.Select(listed => listed.Key)).Except([new Measure(Ratio)]);
    }

    private void CheckYear(Measure measure, int year, StatedSheet stated)
    {
        audit.Context = $"year {study.Shown(year)}, {measure.Name}: ";
        bool isKnown = measure.IsKnownIn(study);
        void Check(string column, Figure? expected) =>
            audit.Same(Claim.Indicators, column, measure.Subject, stated[column], isKnown ? expected : null);

        Check("with_plan", Mean(sums => sums.WithPlan(year).Indicators.Sums[measure]));
        Check("change", stated["with_plan"] - stated["with_nothing"]);
        if (Mean(sums => sums.WithNothing(year)?.Indicators.Sums[measure]) is { } withNothing)
            Check("with_nothing", withNothing);
    }

    /// <summary>Only money is discounted.</summary>
    private void CheckTotal(Measure measure, StoredRow[] years, StatedSheet stated)
    {
        audit.Context = $"all years, {measure.Name}: ";
        var total = StatedSheet.Sum(
            years.Select((row, t) => (StatedSheet.Of(row), measure.IsMoney ? Future.Discount(study, t + 1) : 1))
        );
        Figure? change = total["with_plan"] - total["with_nothing"];
        foreach (string column in Columns)
            audit.Same(Claim.Indicators, column, "", stated[column], column == "change" ? change : total[column]);
    }

    private void CheckRatio(StoredRow row, JsonObject result)
    {
        audit.Context = "";
        var totals = StatedSheet.Of(result["totals"]);
        Figure? cost = totals["investment_cost"];
        Figure? expected = cost?.Value > 0 ? (totals["net_benefit"] + cost) / cost : null;
        Figure? written = row.Optional("with_plan") is { } ratio ? new Figure(ratio, RatioRounding) : null;
        audit.Same(Claim.Indicators, $"in indicators.csv, {Ratio}", "", written, expected);
        audit.Same(Claim.Indicators, Ratio, "", StatedSheet.Of(result["indicators"]?[Ratio])["with_plan"], expected);
    }

    /// <summary>Null if it is not known in some future.</summary>
    private Figure? Mean(Func<FutureSums, Figure?> figure) =>
        futures.Aggregate((Figure?)0, (sum, sums) => sum + ((Figure)sums.Future.Probability * figure(sums)));
}
