using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>What is built and when, with its capital cost and its discounted cost, and their totals.</summary>
internal sealed class PlanTable(ReportedPlan plan)
{
    /// <summary>With more scenarios than this, only their mean has a total.</summary>
    private const int MostScenarioTotals = 6;

    public TextTable Full => Build(isFull: true);

    /// <summary>Without the places and existing sizes, to fit a terminal.</summary>
    public TextTable Brief => Build(isFull: false);

    private TextTable Build(bool isFull)
    {
        Asset AssetOf(Work work) => Asset.Of(plan.Study, work.Candidate);
        bool hasOtherKinds = plan.Works.Any(work => work.Candidate.Source.Kind != AssetKind.Line);
        TextTable table = TextTable.Of(
            plan.Works,
            new("Asset", work => work.Candidate.Name) { IsText = true },
            new("What", work => AssetOf(work).Description) { IsText = true, IsShown = isFull },
            new("Kind", work => NounOf(work.Candidate.Source.Kind))
            {
                IsText = true,
                IsShown = !isFull && hasOtherKinds,
            },
            new("Only if", work => Joined(work.Scenarios, "or")) { IsText = true, IsShown = plan.HasConditions },
            new("Year", work => $"{plan.Source.Shown(work.Choice.Year)}"),
            new("Existing, MW", work => Quantity(AssetOf(work).ExistingMw)) { IsShown = isFull },
            new("Added, MW", work => Size(work.Choice.SizeMw)),
            new(plan.InMoney("Capital cost"), work => Money(work.CapitalCost)),
            new(plan.InMoney("Discounted cost"), work => Money(work.DiscountedCost))
        );

        string[] Row(Total total)
        {
            string[] figures = [total.AddedMw, Money(total.CapitalCost), Money(total.DiscountedCost)];
            return [total.Name, .. Enumerable.Repeat("", table.Header.Length - figures.Length - 1), .. figures];
        }
        return table with { Totals = [.. Totals().Select(Row)] };
    }

    private IEnumerable<Total> Totals()
    {
        Total Sum(string name, Func<Work, bool> counts)
        {
            Work[] works = [.. plan.Works.Where(counts)];
            string addedMw = Size(works.Sum(work => work.Choice.SizeMw));
            return new Total(
                name,
                addedMw,
                works.Sum(work => work.CapitalCost),
                works.Sum(work => work.DiscountedCost)
            );
        }

        if (!plan.HasConditions)
            return plan.Works.Count > 1 ? [Sum("Total", _ => true)] : [];
        IEnumerable<Scenario> named = plan.Source.Scenarios.Length <= MostScenarioTotals ? plan.Source.Scenarios : [];
        return
        [
            .. named.Select(scenario =>
                Sum($"Total if {scenario.Name}", work => !work.IsConditional || work.Scenarios.Contains(scenario.Name))
            ),
            new Total("Expected total", "", plan.Outcome.Totals.CapitalCost, plan.Outcome.Totals.InvestmentCost),
        ];
    }

    private sealed record Total(string Name, string AddedMw, double CapitalCost, double DiscountedCost);
}
