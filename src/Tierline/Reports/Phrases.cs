using System.Globalization;
using Tierline.Accounts;
using Tierline.Planning;
using Tierline.Studies;

namespace Tierline.Reports;

/// <summary>The figures and words that the terminal summaries and the reports share, as plain text.</summary>
internal static class Phrases
{
    public const string NoUsefulBound = "no useful bound yet";

    /// <summary>A bound that is further from a plan than this many times its cost tells a reader nothing.</summary>
    private const double LargestUsefulGap = 10;

    /// <summary>
    /// A plan that met a wider gap than this is proven to be near the best, and is not called optimal.
    /// </summary>
    private const double WidestOptimalGap = 0.01;

    /// <summary>Whole units of money with thousands separated, or cents for a small amount.</summary>
    public static string Money(double? amount) =>
        amount is { } value ? Digits(value, Math.Abs(value) < 100 ? 2 : 0) : "n/a";

    /// <summary>The same for a change, with a plus sign if it is a rise.</summary>
    public static string Signed(double? change) =>
        change > 0 && Money(change) != "0" ? $"+{Money(change)}" : Money(change);

    /// <summary>An amount in millions, without the word, for a table whose heading has it.</summary>
    public static string Millions(double? amount) => Ratio(amount / 1e6);

    /// <summary>Three or four digits and the currency: "GBP 27.5 million".</summary>
    public static string RoundMoney(double amount, string currency) => $"{currency} {Round(amount)}".TrimStart();

    /// <summary>The same with a unit: "1.20 million t".</summary>
    public static string RoundQuantity(double amount, string unit) => $"{Round(amount)} {unit}";

    /// <summary>MW and the like, to three decimals at most.</summary>
    public static string Quantity(double? amount) => amount is { } value ? Digits(value, 3) : "n/a";

    /// <summary>The size of an expansion, which is never rounded away.</summary>
    public static string Size(double mw) => mw >= 1000 ? Quantity(mw) : Wording.Number(mw);

    public static string Ratio(double? ratio) =>
        ratio?.ToString("#,0.00;-#,0.00;0.00", CultureInfo.InvariantCulture) ?? "n/a";

    /// <summary>A share that was computed, to no more digits than matter.</summary>
    public static string Percent(double share) =>
        share switch
        {
            > 0 and < 1e-6 => "under 0.0001%",
            < 1e-3 => Digits(100 * share, 4) + "%",
            < 1e-2 => Digits(100 * share, 2) + "%",
            _ => Digits(100 * share, 1) + "%",
        };

    /// <summary>A share that the user gave, with all its digits.</summary>
    public static string Rate(double share) => Digits(100 * share, 8) + "%";

    public static bool IsUseful(double? gap) => gap <= LargestUsefulGap;

    public static bool IsLoose(double? gap) => gap > WidestOptimalGap;

    /// <summary>"gap 1.2%", or that there is no bound worth giving.</summary>
    public static string Gap(double? gap) =>
        gap is { } share && IsUseful(gap) ? $"gap {Percent(share)}" : NoUsefulBound;

    /// <summary>The gap of a plan that was sought and is not proven, and otherwise null.</summary>
    public static string? Doubt(SelectedPlan selected) =>
        selected is { Method: not null, Status: not PlanStatus.Optimal } ? Gap(selected.Gap) : null;

    /// <summary>A figure or clause, marked if there is a doubt about it.</summary>
    public static string WithDoubt(string text, string? doubt) =>
        doubt is null ? text : $"{text} (not proven: {doubt})".TrimStart();

    /// <summary>"Discounted, GBP", or without a currency "Discounted".</summary>
    public static string WithCurrency(string text, string currency) =>
        currency.Length == 0 ? text : $"{text}, {currency}";

    /// <summary>"a, b and c".</summary>
    public static string Joined(IReadOnlyList<string> items, string conjunction = "and") =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} {conjunction} {items[^1]}";

    /// <summary>"2028 to 2034", or without a base year "years 3 to 9".</summary>
    public static string Years(Study study, int first, int last) =>
        first == last
            ? Wording.Year(study, first)
            : $"{(study.BaseYear is null ? "years " : "")}{study.Shown(first)} to {study.Shown(last)}";

    /// <summary>Years as a chart's axis names them.</summary>
    public static string[] YearNames(Study study, IEnumerable<int> years) =>
        [.. years.Select(year => $"{study.Shown(year)}")];

    /// <summary>"2 lines and 1 store".</summary>
    public static string Assets(IEnumerable<AssetKind> kinds) =>
        Joined([.. kinds.Order().CountBy(kind => kind).Select(kind => Wording.Count(kind.Value, NounOf(kind.Key)))]);

    public static string NounOf(AssetKind kind) =>
        kind switch
        {
            AssetKind.Storage => "store",
            AssetKind.Generator => "generator",
            _ => "line",
        };

    /// <summary>Whose plan it is, and how well it is proven.</summary>
    public static string Proof(PlanOutcome outcome)
    {
        SelectedPlan selected = outcome.Selected;
        if (selected.Method is null)
            return "A given plan, cleared and accounted. Other plans were not tried.";
        string whose =
            outcome.Options.Planner == PlannerKind.Central
                ? "The central planner's plan"
                : "The transmission company's plan";
        string gap = Gap(selected.Gap);
        string caveats = outcome.Caveats.Count > 0 ? " with the caveats below" : "";
        return selected.Status switch
        {
            PlanStatus.Optimal when IsLoose(selected.Gap) =>
                $"{whose}, proven to be near the best ({gap}){caveats}. A smaller --gap may find a better one.",
            PlanStatus.Optimal => $"{whose}, proven optimal ({gap}){caveats}.",
            PlanStatus.TimeLimit => $"{whose}, NOT proven optimal: the time limit was reached ({gap}).",
            PlanStatus.Cancelled => $"{whose}, NOT proven optimal: the search was interrupted ({gap}).",
            _ => $"{whose}, NOT proven optimal: the method finished without a proof ({gap}).",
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
        key switch
        {
            "transco_profit" => "Company profit",
            "capital_cost" => "Capital cost, not discounted",
            "profit_gain" => "Company's gain in profit",
            _ => char.ToUpperInvariant(key[0]) + key[1..].Replace('_', ' '),
        };

    private static string Round(double amount)
    {
        (double unit, string word) = Math.Abs(amount) switch
        {
            >= 1e12 => (1e12, " trillion"),
            >= 1e9 => (1e9, " billion"),
            >= 1e6 => (1e6, " million"),
            _ => (1, ""),
        };
        double units = amount / unit;
        string pattern = Math.Abs(units) >= 10 ? "#,0.0" : "0.00";
        string figure = unit == 1 ? Money(amount) : units.ToString(pattern, CultureInfo.InvariantCulture);
        return figure + word;
    }

    /// <summary>Adding zero turns a negative zero into a plain one.</summary>
    private static string Digits(double value, int decimals) =>
        (Math.Round(value, decimals) + 0.0).ToString("#,0.########", CultureInfo.InvariantCulture);
}
