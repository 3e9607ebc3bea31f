namespace Tierline.Planning;

/// <summary>A figure on a study's own periods, and on the fuller ones that it was checked on.</summary>
/// <param name="Reduced">On the study's own periods.</param>
/// <param name="Whole">On the others.</param>
public sealed record Estimate(double Reduced, double Whole)
{
    /// <summary>By how much the study's own periods overstate it.</summary>
    public double Error => Reduced - Whole;
}

/// <summary>
/// How far a study's own periods were off, for a plan that was cleared on others, such as a whole year.
/// </summary>
/// <param name="Periods">How many the study itself has.</param>
/// <param name="NetBenefit">Discounted. Null if building nothing is infeasible on either set of periods.</param>
/// <param name="ShedMwh">Over the horizon, in the wholesale market.</param>
/// <param name="LocalShedMwh">Over the horizon, in the local markets.</param>
public sealed record ReducedStudy(int Periods, Estimate? NetBenefit, Estimate ShedMwh, Estimate LocalShedMwh);
