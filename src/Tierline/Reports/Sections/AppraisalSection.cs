using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>What each candidate is worth on its own.</summary>
internal static class AppraisalSection
{
    private const int MostUnbuiltUnfolded = 10;

    private const string Introduction =
        "Discounted benefit before cost. TOOT is what is lost if the project alone is taken out of the plan; PINT is "
        + "what is gained if it alone is put into today's grid. A ratio to the discounted cost above 1 pays. "
        + "CO2 and curtailment, where they are known, are what it adds over the horizon.";

    public static void AddTo(HtmlPage page, ReportedPlan plan)
    {
        if (plan.Outcome.Appraisals is not [_, ..] appraisals)
            return;
        ILookup<bool, LineAppraisal> byBuilt = appraisals
            .OrderByDescending(project => (project.TakeOutRatio, project.PutInRatio))
            .ToLookup(project => project.IsBuilt);
        page.Section("appraisal", "The value of each project", Introduction + plan.MeansNote, () =>
        {
            if (byBuilt.Contains(true))
            {
                page.Subheading("In the plan");
                page.Table("appraisal-built", Table(plan, byBuilt[true], isBuilt: true));
                if (plan.HasConditions)
                    page.Note("Year and size are those of the likeliest scenario that builds the project.");
            }
            if (byBuilt.Contains(false))
            {
                page.Subheading("Not in the plan, each at its best year and size");
                page.LongTable("appraisal-unbuilt", Table(plan, byBuilt[false], isBuilt: false), MostUnbuiltUnfolded);
            }
        });
    }

    private static TextTable Table(ReportedPlan plan, IEnumerable<LineAppraisal> projects, bool isBuilt)
    {
        bool hasOtherKinds = projects.Any(project => project.Kind != AssetKind.Line);
        static string TakeOut(LineAppraisal project) => project.TakeOutBenefit is { } lost ? Money(lost) : "essential";
        return TextTable.Of(
            projects,
            new("Asset", project => project.Asset) { IsText = true },
            new("Kind", project => NounOf(project.Kind)) { IsText = true, IsShown = hasOtherKinds },
            new("Year", project => $"{plan.Source.Shown(project.Year)}"),
            new("MW", project => Quantity(project.AddedMw)),
            new(plan.InMoney(isBuilt && plan.HasConditions ? "Expected discounted cost" : "Discounted cost"), project =>
                Money(project.Cost)
            ),
            new(plan.InMoney("TOOT"), TakeOut) { IsShown = isBuilt },
            new("TOOT ratio", project => Ratio(project.TakeOutRatio)) { IsShown = isBuilt },
            new(plan.InMoney("PINT"), project => Money(project.PutInBenefit)),
            new("PINT ratio", project => Ratio(project.PutInRatio)),
            new("CO2, t", project => Signed(project.Co2ChangeT))
            {
                IsShown = projects.Any(p => p.Co2ChangeT is not null),
            },
            new("Curtailment, MWh", project => Signed(project.CurtailmentChangeMwh))
            {
                IsShown = projects.Any(project => project.CurtailmentChangeMwh is not null),
            }
        );
    }
}
