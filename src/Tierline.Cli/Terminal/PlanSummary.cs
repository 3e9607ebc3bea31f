using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Reports.Phrases;

namespace Tierline.Cli.Terminal;

/// <summary>What to build, when, what it costs and who gains.</summary>
internal static class PlanSummary
{
    public static Page Of(Study study, PlanOutcome outcome)
    {
        (AccountSheet totals, string currency) = (outcome.Totals, study.Currency);
        Page page = new Page()
            .Heading($"{study.Name}: {Decision(outcome, currency)}")
            .Text(Proof(outcome))
            .Notices(outcome.Caveats.Concat(outcome.Warnings));
        bool buildsAnything = outcome.Selected.Plan.Built.Any();
        if (buildsAnything)
        {
            page.Text()
                .Table(
                    outcome.Selected.Plan.Built.Select(row =>
                        new[]
                        {
                            row.Candidate.Source.Line,
                            $"{row.Choice.Year}",
                            Wording.Number(row.Choice.SizeMw),
                            Money(row.Candidate.Cost(row.Choice.SizeMw)),
                        }
                    ),
                    ["Line", "Year", "Added, MW", WithCurrency("Cost", currency)]
                );
        }

        page.Text()
            .Heading(WithCurrency($"Over {Wording.Count(study.Years, "year")}, discounted", currency))
            .Table([
                ["Investment cost", Money(totals.InvestmentCost)],
                ["Net benefit over building nothing", Money(totals.NetBenefit)],
                ["Company profit", Money(totals.TranscoProfit)],
                ["Merchandising surplus", Money(totals.MerchandisingSurplus)],
                ["Incentive fee", Money(totals.IncentiveFee)],
                .. study.Feeders.IsEmpty ? [] : new[] { new[] { "Imbalance cost", Money(totals.ImbalanceCost) } },
                ["Generation cost", Money(totals.GenerationCost)],
            ]);
        if (buildsAnything && outcome.Gains.Count > 0)
        {
            page.Text()
                .Heading(WithCurrency("Who gains, against building nothing", currency))
                .Table(
                    GainsByParty(outcome.Gains)
                        .Select(row => new[] { row.Who, Money(row.BeforeFee), Money(row.AfterFee) }),
                    ["", "Before the fee", "After the fee"]
                );
        }
        return page;
    }
}
