using Tierline.Planning.SingleLevel;
using Tierline.Planning.Valuation;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Planning;

/// <summary>What each method cannot do.</summary>
internal static class MethodLimits
{
    /// <summary>A MILP beyond this size would need tens of gigabytes.</summary>
    private const double LargestMilp = 40e6;

    /// <exception cref="InvalidInputException">
    /// The options are not valid, or the method cannot solve this study.
    /// </exception>
    public static void Check(IndexedStudy study, PlanOptions options)
    {
        options.Validate();
        Stake stake = Stake.Of(study, options.Planner);
        if (stake.CountsRent && study.IsLocalFirst)
        {
            throw new InvalidInputException(
                "study",
                "below 1 the company lives on prices, and the curves that feeders bid under market_order: local-first "
                    + "prove only welfare. Use one of the two, or --planner central.",
                column: "surplus_share"
            );
        }
        string? refusal = options.Method switch
        {
            PlanMethod.Milp => MilpRefusal(study, stake),
            PlanMethod.Misocp => MisocpRefusal(study, options),
            _ => null,
        };
        if (refusal is not null)
            throw new InvalidInputException("options", refusal, column: "method");
    }

    private static string? MilpRefusal(IndexedStudy study, Stake stake)
    {
        const string instead = "Use --method search, or --planner central.";
        if (stake.CountsImbalance)
            return $"the MILP has no imbalance term, and this study charges imbalance. {instead}";
        if (stake.CountsRent)
            return $"the MILP has no prices, so it cannot value a surplus_share below 1. {instead}";
        if (study.IsLocalFirst)
            return "the MILP cannot refine the curves of market_order: local-first. Use --method search.";
        return MilpModel.Size(study) > LargestMilp
            ? $"the MILP would have about {Wording.Number(MilpModel.Size(study))} rows and columns. "
                + "Use --method search."
            : null;
    }

    private static string? MisocpRefusal(IndexedStudy study, PlanOptions options)
    {
        Study source = study.Source;
        (bool IsUsed, string Name)[] features =
        [
            (study.Stores.Length > 0, "storage"),
            (study.IsSecure, "security"),
            (study.HasScenarios, "scenarios"),
            (study.IsLocalFirst, "market_order: local-first"),
            (source.SurplusShare < 1, "surplus_share"),
            (study.Timeline.ModelledYears.Length < study.Years, "modelled_years"),
            (source.Budget is not null, "budget"),
            (
                source.Candidates.Any(candidate => candidate.Kind != AssetKind.Line),
                "candidates of another kind than line"
            ),
            (source.Candidates.Any(candidate => candidate.Project is not null), "project"),
            (source.Candidates.Any(candidate => candidate.Exclusive is not null), "exclusive"),
            (source.Lines.Any(line => line.RatingProfile is not null), "rating_profile"),
            (
                source.Lines.Any(line => line.FirstYear is not null || line.LastYear is not null),
                "first_year or last_year on lines"
            ),
            (
                study.Lines.Any(line => line.IsNewCircuit && !line.Range.HoldsZero),
                "angle limits that force a flow on a new circuit"
            ),
            (source.Feeders.Any(feeder => feeder.Count != 1), "count"),
            (options.Alternatives > 0, "alternatives"),
            (options.StartFrom is not null, "start-from"),
        ];
        string[] used = [.. features.Where(feature => feature.IsUsed).Select(feature => feature.Name)];
        return used.Length == 0 ? null : $"the paper's MISOCP has no {string.Join(", ", used)}. Use --method search.";
    }
}
