using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports;

/// <summary>How far a study's own periods were off, in the sentences that the terminal and the report share.</summary>
internal static class ReducedStudyFindings
{
    /// <summary>None unless the plan was cleared on other periods than the study's.</summary>
    public static IEnumerable<string> Of(Study study, ReducedStudy? reduced)
    {
        if (reduced is null)
            yield break;
        string own = $"The study's own {Wording.Count(reduced.Periods, "period")}";
        string these = $"on these {Quantity(study.Periods.Length)}";
        if (reduced.NetBenefit is { } benefit)
        {
            yield return $"{own} put the net benefit at {RoundMoney(benefit.Reduced, study.Currency)}, against "
                + $"{RoundMoney(benefit.Whole, study.Currency)} {these}{HowFarOff(benefit)}.";
        }
        else
        {
            yield return "Net benefits cannot be compared, since building nothing is infeasible on one set of periods.";
        }

        yield return Shed("Load shed", reduced.ShedMwh);
        if (!study.Feeders.IsEmpty)
            yield return Shed("Load shed in the local markets", reduced.LocalShedMwh);

        string Shed(string what, Estimate shed) =>
            $"{what} is {RoundQuantity(shed.Reduced, "MWh")} on the study's own periods, "
            + $"and {RoundQuantity(shed.Whole, "MWh")} {these}.";
    }

    private static string HowFarOff(Estimate estimate)
    {
        if (Money(estimate.Whole) == "0" || Money(estimate.Error) == "0")
            return "";
        if (estimate.Reduced * estimate.Whole < 0)
            return ": the wrong sign";
        return $": {Percent(Math.Abs(estimate.Error / estimate.Whole))} too {(estimate.Error > 0 ? "high" : "low")}";
    }
}
