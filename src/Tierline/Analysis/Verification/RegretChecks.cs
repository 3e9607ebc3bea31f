using System.Text.Json.Nodes;
using Tierline.Formats;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// Checks each scenario's benefit, and that its regret follows from that and from what the results say of its own best
/// plan. That plan's clearing is not stored.
/// </summary>
internal sealed class RegretChecks(JsonObject result, Audit audit)
{
    /// <summary>
    /// Regrets come from the search, which knows a plan's value to about this share of the money that changes hands.
    /// </summary>
    private const double SearchPrecision = 1e-7;

    public void Check(FutureSums[] futures)
    {
        JsonArray listed = result.Member("scenarios").AsArray();
        foreach ((FutureSums sums, JsonNode? entry) in futures.Zip(listed))
        {
            audit.Context = $"scenario {Wording.Quote(sums.Future.Scenario)}: ";
            var stated = StatedSheet.Of(entry);
            audit.Same(Claim.Accounts, "probability", "", stated["probability"], sums.Future.Probability);
            CheckBenefit(stated, sums);
            if (stated["regret"] is { } regret)
                CheckRegret(regret, entry, sums);
        }

        audit.Context = "";
        const string key = "value_of_perfect_foresight";
        var mean = StatedSheet.Sum(
            futures.Zip(listed, (sums, entry) => (StatedSheet.Of(entry), sums.Future.Probability))
        );
        audit.Same(Claim.Accounts, $"against the mean regret, {key}", "", StatedSheet.Of(result)[key], mean["regret"]);
    }

    /// <summary>The results of a given plan do not say whose benefit it is, so either planner's will do.</summary>
    private void CheckBenefit(StatedSheet stated, FutureSums sums)
    {
        string? planner = (string?)result["planner"];
        bool isOfCompany = planner is null ? stated["benefit"] == stated["profit_gain"] : planner != "central";
        if (isOfCompany)
        {
            audit.Same(Claim.Accounts, "benefit", "", stated["benefit"], stated["profit_gain"]);
        }
        else if (sums.HasBaseline)
        {
            Figure Gain(int year) =>
                sums.WithPlan(year).Welfare - sums.WithNothing(year)!.Welfare - sums.InvestmentCost(year);
            audit.Same(Claim.Accounts, "benefit", "", stated["benefit"], sums.Future.PresentValue(Gain));
        }
    }

    private void CheckRegret(Figure regret, JsonNode? entry, FutureSums sums)
    {
        audit.LeaveUnproven("the benefits of each scenario's own best plan, from which regret is measured");
        audit.Within(Claim.Accounts, "regret", "", regret.Value, 0, double.PositiveInfinity, 0);
        Figure? ownBenefit = StatedSheet.Of(entry?["own_plan"]?["benefits"])[sums.Future.Scenario];
        if (ownBenefit - StatedSheet.Of(entry)["benefit"] is not { } shortfall)
            return;

        double Turnover(int year)
        {
            Tally<Measure> money = sums.WithPlan(year).Indicators.Sums;
            return Math.Abs(money[Measure.GenerationCost].Value) + Math.Abs(money[Measure.ConsumerPayments].Value);
        }

        // The stated tolerance of the curves is a mean, and may all lie in this scenario. It applies to both plans.
        double ofCurves = 2 * ((double?)result["curve_tolerance"] ?? 0) / sums.Future.Probability;
        Figure ofSearch = sums.Future.PresentValue(year =>
            (SearchPrecision * Turnover(year)) + sums.WithPlan(year).Welfare.Noise
        );
        var expected = new Figure(Math.Max(0, shortfall.Value), shortfall.Noise + ofSearch.Value + ofCurves);
        audit.Same(Claim.Accounts, "against its own best plan, regret", "", regret, expected);
    }
}
