using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>
/// A row of the plan, and what it costs. Its year counts from 1, and its scenario is empty if all build it.
/// </summary>
internal sealed record Expansion(Candidate Candidate, int Year, double AddedMw, string Scenario)
{
    /// <summary>The whole cost, before spreading or discounting, and without upkeep.</summary>
    public double Capital(Study study) => CostScale(study) * (Candidate.FixedCost + (Candidate.CostPerMw * AddedMw));

    public double Upkeep(Study study) => CostScale(study) * Candidate.YearlyCost;

    /// <summary>An annuity that is paid at the start of each year of its life, and upkeep.</summary>
    public double PaymentIn(Study study, int year)
    {
        if (year < Year)
            return 0;
        int life = Candidate.LifetimeYears ?? 1;
        double annuity = Capital(study) / Enumerable.Range(1, life).Sum(paid => Future.Discount(study, paid));
        return (year < Year + life ? annuity : 0) + Upkeep(study);
    }

    private double CostScale(Study study) => study.CostScale.GetValueOrDefault(Candidate.Kind, 1);
}
