using Tierline.Reports.Html;
using Tierline.Reports.Views;
using Tierline.Studies;

namespace Tierline.Reports.Sections;

/// <summary>The maps of congestion and prices, before and after the plan.</summary>
internal static class GridSection
{
    public static void AddTo(HtmlPage page, ReportedPlan plan, MapView map)
    {
        string limit = plan.Study.IsSecure ? "its limit, before or after an outage," : "its limit";
        string introduction =
            $"A line is congested while {limit} holds the market back. Point at a line or a bus for its figures. "
            + map.Sample.Omissions;
        page.Section("grid", "Congestion and prices", introduction, () =>
        {
            page.Data["grid"] = map.ToJson(plan.Outcome.Selected.Plan);
            page.Slot("map-selectors");
            page.Pairs(() =>
            {
                if (plan.BuildsAnything)
                    page.Canvas("map-nothing", "With nothing built");
                page.Canvas("map", plan.BuildsAnything ? "With the plan" : "With nothing built");
            });
            page.Slot("map-key");
            if (plan.Source.Coordinates == Coordinates.Degrees)
                page.Note("Coastlines and borders are from Natural Earth.");
            else if (map.Layout.Outlines.Count > 0)
                page.Note("The buses' x and y are taken for degrees. Coastlines and borders are from Natural Earth.");
            page.Folded("Table", () => page.Slot("map-table"));
        });
    }
}
