using static Tierline.Studies.Wording;

namespace Tierline.Studies.Validation;

/// <summary>
/// Checks that figures stay within the limits under their factors. Needs a study that is otherwise valid.
/// </summary>
internal sealed class ScaledFigures
{
    private readonly Study study;
    private readonly Findings findings;
    private readonly Dictionary<string, double> profilePeak;

    private ScaledFigures(Study study, Findings findings)
    {
        this.study = study;
        this.findings = findings;
        profilePeak = study.UsedProfiles.ToDictionary(
            name => name,
            name => study.Periods.Max(period => Math.Abs(period.Profiles[name]))
        );
    }

    public static void Check(Study study, Findings findings)
    {
        var figures = new ScaledFigures(study, findings);
        figures.CheckBidders();
        figures.CheckRatingsAndInflows();
        figures.CheckCosts();
    }

    private double Peak(string? profile) => profile is null ? 1 : profilePeak[profile];

    private double Peak(Func<int, double> inYear) => Enumerable.Range(1, study.Years).Max(inYear);

    private void CheckBidders()
    {
        var quantityPeak = study.Groups.ToDictionary(
            group => group,
            group => Peak(year => study.GroupFactor(group, year))
        );
        var pricePeak = study.Groups.ToDictionary(
            group => group,
            group => Peak(year => study.PriceFactor(group, year))
        );
        foreach ((Place at, Bidder bidder) in BidderRules.Rows(study))
        {
            double largest = bidder is LocalParticipant local
                ? Math.Max(Math.Max(local.MaxMw, local.RevisedMaxMw ?? 0), Math.Max(local.MaxMvar, -local.MinMvar))
                : bidder.MaxMw;
            double factor = quantityPeak[bidder.GroupOrDefault] * Peak(bidder.Profile);
            PowerIsInRange(at, "max_mw", largest * factor, "scale, growth and profile take");

            if (
                bidder.Price is { } price
                && !(Math.Abs(price) * pricePeak[bidder.GroupOrDefault] * Peak(bidder.PriceProfile) <= Limits.Price)
            )
                findings.Error(at, "price", $"its profile, scale and growth take this above {Number(Limits.Price)}.");
        }
    }

    private void CheckRatingsAndInflows()
    {
        foreach ((int row, Line line) in study.Lines.Index())
            PowerIsInRange(
                new Place("lines", row),
                "capacity_mw",
                (line.CapacityMw ?? 0) * Peak(line.RatingProfile),
                "its profile takes"
            );
        foreach ((int row, Store store) in study.Storage.Index())
            PowerIsInRange(
                new Place("storage", row),
                "inflow_mw",
                store.InflowMw * Peak(store.Profile),
                "its profile takes"
            );
    }

    private void CheckCosts()
    {
        foreach ((int row, Candidate candidate) in study.Candidates.Index())
        {
            double largest = Math.Max(Math.Max(candidate.FixedCost, candidate.CostPerMw), candidate.YearlyCost);
            if (largest * study.CostScale.GetValueOrDefault(candidate.Kind, 1) > Limits.Cost)
                findings.Error(
                    new Place("candidates", row),
                    null,
                    $"cost_scale takes a cost above {Number(Limits.Cost)}."
                );
        }
    }

    private void PowerIsInRange(Place at, string field, double mw, string cause)
    {
        if (!(mw <= Limits.Power))
            findings.Error(at, field, $"{cause} this to {Number(mw)} MW; expected at most {Number(Limits.Power)}.");
    }
}
