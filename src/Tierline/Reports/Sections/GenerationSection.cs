using Tierline.Reports.Html;
using Tierline.Reports.Views;
using Tierline.Studies;

namespace Tierline.Reports.Sections;

/// <summary>The generation mix, and how the plan shifts it.</summary>
internal static class GenerationSection
{
    /// <summary>Groups with a colour of their own. The rest are drawn together.</summary>
    private const int MostGroups = 9;

    private const double MwhPerGwh = 1e3;
    private const double MwhPerTwh = 1e6;

    public static void AddTo(HtmlPage page, ReportedPlan plan, GenerationMix mix)
    {
        GroupEnergy[] groups = [.. mix.Groups];
        if (groups.Length == 0)
            return;
        string[] years = Phrases.YearNames(plan.Source, plan.Study.Timeline.ModelledYears);
        int named = groups.Length > MostGroups + 1 ? MostGroups : groups.Length;

        bool isLarge = groups[0].WithPlan.Max() >= MwhPerTwh;
        (string unit, double mwhPerUnit) = isLarge ? ("TWh", MwhPerTwh) : ("GWh", MwhPerGwh);

        void AddStack(string title, Func<GroupEnergy, int, double> mwh)
        {
            Series Sum(string name, GroupEnergy[] parts) =>
                Series.Of(name, years.Select((_, year) => parts.Sum(group => mwh(group, year)) / mwhPerUnit));
            Series[] all = Array.ConvertAll(groups, group => Sum(group.Group, [group]));
            Series rest = Sum(Wording.Count(groups.Length - named, "other group"), groups[named..]) with
            {
                IsMuted = true,
            };
            var chart = new Chart(title, "Year", years, unit, all) { IsStacked = true, Format = Phrases.Quantity };
            page.Chart(
                named < groups.Length ? chart with { Series = [.. all[..named], rest] } : chart,
                chart.ToTable()
            );
        }

        string introduction = $"What each group sells in the wholesale market, in each modelled year.{plan.MeansNote}";
        page.Section("generation", "Generation", introduction, () => page.Pairs(() =>
            {
                AddStack("The mix", (group, year) => group.WithPlan[year]);
                if (plan.BuildsAnything && mix.HasBaseline && groups.Length > 1)
                    AddStack("What the plan changes", (group, year) => group.WithPlan[year] - group.WithNothing[year]);
            }));
    }
}
