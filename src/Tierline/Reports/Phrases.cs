using System.Globalization;
using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Reports;

/// <summary>The sentences and figures that the terminal summary and the reports share, as plain text.</summary>
internal static class Phrases
{
    /// <summary>Whole units of money with thousands separated, or cents for a small amount.</summary>
    public static string Money(double? amount) =>
        amount is not { } value
            ? "n/a"
            : (Math.Round(value, Math.Abs(value) < 100 ? 2 : 0) + 0.0).ToString("#,0.##", CultureInfo.InvariantCulture);

    /// <summary>Three or four digits and the currency: "GBP 27.5 million".</summary>
    public static string RoundMoney(double amount, string currency)
    {
        (double unit, string word) = Math.Abs(amount) switch
        {
            >= 1e12 => (1e12, " trillion"),
            >= 1e9 => (1e9, " billion"),
            >= 1e6 => (1e6, " million"),
            _ => (1, ""),
        };
        string figure =
            unit == 1
                ? Money(amount)
                : (amount / unit).ToString(
                    Math.Abs(amount / unit) >= 10 ? "#,0.0" : "0.00",
                    CultureInfo.InvariantCulture
                );
        return $"{currency} {figure}{word}".TrimStart();
    }

    /// <summary>MW and the like, to three decimals at most.</summary>
    public static string Quantity(double? amount) =>
        amount is { } value ? (Math.Round(value, 3) + 0.0).ToString("#,0.###", CultureInfo.InvariantCulture) : "n/a";

    public static string Percent(double share) =>
        share is > 0 and < 1e-6
            ? "under 0.0001%"
            : (100 * share).ToString(share < 0.01 ? "0.####" : "#,0.#", CultureInfo.InvariantCulture) + "%";

    /// <summary>"Discounted, GBP", or without a currency "Discounted".</summary>
    public static string WithCurrency(string text, string currency) =>
        currency.Length == 0 ? text : $"{text}, {currency}";

    /// <summary>The decision in a sentence.</summary>
    public static string Decision(PlanOutcome outcome, string currency)
    {
        IReadOnlyList<Investment> plan = outcome.Selected.Plan.Investments;
        if (plan.Count == 0)
        {
            return outcome.Selected switch
            {
                { Method: null } => "This plan builds nothing.",
                { Status: not PlanStatus.Optimal } =>
                    "No expansion that pays for itself was found before the search stopped.",
                { Plan.Plans: [{ Choices.Count: 0 }, ..] } => "Build nothing: the study has no candidate lines.",
                _ => "Build nothing: no expansion pays for itself.",
            };
        }
        string what = plan is [var only] ? $"line {only.Line}" : Count(plan.Count, "line");
        string when =
            plan[0].Year == plan[^1].Year ? $"in year {plan[0].Year}" : $"in years {plan[0].Year} to {plan[^1].Year}";
        string worth = outcome.Totals.NetBenefit switch
        {
            null => ", since the markets cannot clear if nothing is built",
            < 0 and double loss => $", at a net loss of {RoundMoney(-loss, currency)}",
            double gain => $", for a net benefit of {RoundMoney(gain, currency)}",
        };
        string size = $"{(plan.Count > 1 ? "a total of " : "")}{Number(plan.Sum(investment => investment.AddedMw))} MW";
        return $"{(outcome.Selected.Method is null ? "This plan expands" : "Expand")} {what} by {size} {when}{worth}.";
    }

    /// <summary>Whose plan it is, and how well it is proven.</summary>
    public static string Proof(PlanOutcome outcome)
    {
        SelectedPlan selected = outcome.Selected;
        string whose =
            outcome.Options.Planner == PlannerKind.Central
                ? "The central planner's plan"
                : "The transmission company's plan";
        string gap = selected.Gap is { } share ? $"gap {Percent(share)}" : "no bound yet";
        return selected switch
        {
            { Method: null } => "A given plan, cleared and accounted. Other plans were not tried.",
            { Status: PlanStatus.Optimal } =>
                $"{whose}, proven optimal ({gap}){(outcome.Caveats.Count > 0 ? " with the caveats below" : "")}.",
            _ =>
                $"{whose}, NOT proven optimal: {(selected.Status == PlanStatus.TimeLimit ? "the time limit was reached" : "the search was interrupted")} ({gap}).",
        };
    }

    /// <summary>The gains of each party as a whole.</summary>
    public static IEnumerable<(string Who, double BeforeFee, double AfterFee)> GainsByParty(IEnumerable<Gain> gains) =>
        gains
            .GroupBy(gain => gain.Party)
            .Select(party => (NameOf(party.Key), party.Sum(gain => gain.BeforeFee), party.Sum(gain => gain.AfterFee)));

    public static string NameOf(Party party) =>
        party switch
        {
            Party.Feeders => "Feeders (imbalance)",
            Party.Company => "Transmission company",
            _ => party.ToString(),
        };

    /// <summary>A result key as a label: <c>net_benefit</c> is "Net benefit".</summary>
    public static string Label(string key) =>
        key == "transco_profit" ? "Company profit" : char.ToUpperInvariant(key[0]) + key[1..].Replace('_', ' ');
}
