using Tierline.Accounts;
using Tierline.Analysis.Comparisons;
using Tierline.Planning;
using Tierline.Reports.Html;
using Tierline.Studies;
using static Tierline.Reports.Phrases;
using static Tierline.Studies.Wording;

namespace Tierline.Reports;

/// <summary>What a comparison shows, in the sentences and tables that the terminal and the report share.</summary>
internal sealed class ComparisonFindings(Comparison comparison)
{
    /// <summary>A difference below this is shown as 0.</summary>
    private const double HalfACent = 0.005;

    /// <summary>Tables with a figure this large are given in millions.</summary>
    private const double LeastInMillions = 1e9;

    public string Verdict =>
        comparison.CostOfIgnoringLocalMarkets is { } cost ? VerdictOnPlanners(cost)
        : comparison.Plans is [_, var only] ? VerdictOnTwo(only)
        : VerdictOnMany();

    public string Proofs
    {
        get
        {
            if (comparison.IsOfPlanners)
                return string.Join(' ', comparison.Plans.Select(plan => Proof(plan.Outcome)));
            if (comparison.Status != PlanStatus.Optimal)
                return $"NOT proven optimal: {Joined([.. comparison.Plans.Where(IsInDoubt).Select(NameWithGap)])}.";
            double? widest = comparison.Plans.Max(plan => plan.Outcome.Selected.Gap);
            return IsLoose(widest)
                ? $"Each design's plan is proven to be near the best for its planner (at worst, {Gap(widest)})."
                : "Each design's plan is proven optimal for its planner.";
        }
    }

    /// <summary>For each design but the first, what it changes and for whom.</summary>
    public IEnumerable<string> WhoPays
    {
        get
        {
            foreach (string sentence in Others.Select(WhoPaysFor).OfType<string>())
                yield return sentence;
            if (Others.Any(plan => !plan.Design.IsAsSecureAs(comparison.First.Design)))
                yield return "Outages have no price here, so this shows what security costs and not what it is worth.";
        }
    }

    /// <summary>What several plans have to say alike is said once.</summary>
    public IEnumerable<string> Notices =>
        All.SelectMany(plan =>
                plan.Outcome.Caveats.Concat(plan.Outcome.Warnings).Select(text => (plan.Design.Name, text))
            )
            .GroupBy(notice => notice.text, notice => notice.Name)
            .Select(names => $"{Joined([.. names])}: {names.Key}")
            .Concat(comparison.Infeasibility is { } why ? [$"{Comparison.NothingName}: {why}"] : []);

    /// <summary>The rules in which the designs differ.</summary>
    public TextTable Rules
    {
        get
        {
            var rules = comparison.Plans.ToDictionary(plan => plan, plan => plan.Design.Rules());
            IEnumerable<string> differing = rules[comparison.First]
                .Keys.Where(key => rules.Values.DistinctBy(own => own[key]).Count() > 1);
            return TextTable.Of(
                comparison.Plans,
                [
                    new("Design", plan => plan.Design.Name) { IsText = true },
                    .. differing.Select(key => new TextColumn<ComparedPlan>(key, plan => rules[plan][key])
                    {
                        IsText = true,
                    }),
                    new("Gap", plan =>
                        IsUseful(plan.Outcome.Selected.Gap) ? Percent(plan.Outcome.Selected.Gap!.Value) : NoUsefulBound
                    ),
                ]
            );
        }
    }

    /// <summary>Each asset that any plan builds. Null if none does.</summary>
    public TextTable? Assets
    {
        get
        {
            string[] assets = [.. comparison.Plans.SelectMany(Investments).Select(built => built.Asset).Distinct()];
            TextColumn<string> ColumnOf(ComparedPlan plan) =>
                new(Marked(plan), asset => WhenBuilt(plan, asset)) { IsText = true };
            return assets.Length == 0
                ? null
                : TextTable.Of(
                    assets,
                    [new("Asset", asset => asset) { IsText = true }, .. comparison.Plans.Select(ColumnOf)]
                );
        }
    }

    public string GainsHeading =>
        $"What each plan gains over building nothing{(comparison.ClearsAlike ? "" : " under its own rules")}, {Basis}";

    /// <summary>A design that clears the markets otherwise has its own baseline, and so no difference here.</summary>
    public TextTable Gains =>
        WithDifferences(
            [FigureColumn.Investment, .. FigureColumn.Gains],
            Others.Where(plan => plan.Design.ClearsLike(comparison.First.Design))
        );

    public string LikeTermsHeading =>
        $"On like terms, over building nothing under {Name(comparison.First)}, before the fee, {Basis}";

    /// <summary>
    /// Null where the markets clear alike under all designs, so that <see cref="Gains"/> says it all.
    /// </summary>
    public TextTable? OnLikeTerms => comparison.ClearsAlike ? null : WithDifferences(LikeTermsColumns, Others);

    public TextTable Accounts
    {
        get
        {
            string[] infeasible = comparison.Nothing is null ? [Comparison.NothingName] : [];
            string[] Row(string key, Func<AccountSheet, double?> value) =>
                [
                    Label(key),
                    .. All.Select(plan => Money(value(plan.Outcome.Totals))),
                    .. infeasible.Select(_ => "infeasible"),
                ];
            return new TextTable(
                [WithCurrency("Totals", Currency), .. All.Select(Marked), .. infeasible],
                [.. AccountSheet.Figures.Select(figure => Row(figure.Key, figure.Value))]
            );
        }
    }

    public FigureColumn[] LikeTermsColumns =>
        Others.Any(RestsOnPenalty) ? [.. FigureColumn.OnLikeTerms, FigureColumn.AtBusPrices] : FigureColumn.OnLikeTerms;

    public IEnumerable<ComparedPlan> Others => comparison.Plans.Skip(1);

    private IEnumerable<ComparedPlan> All =>
        comparison.Nothing is { } nothing ? comparison.Plans.Append(nothing) : comparison.Plans;

    private string Currency => comparison.Study.Currency;

    private string Basis =>
        WithCurrency(
            comparison.Study.Scenarios.IsEmpty ? "discounted" : "expected and discounted",
            IsInMillions ? $"million {Currency}".TrimEnd() : Currency
        );

    private bool IsInMillions =>
        comparison
            .Plans.Select(comparison.FiguresOf)
            .Any(figures => DesignFigures.Keys.Any(key => Math.Abs(key.Value(figures) ?? 0) >= LeastInMillions));

    /// <summary>The plan's name, with its gap if it is not proven.</summary>
    public static string Marked(ComparedPlan plan) => WithDoubt(plan.Design.Name, Doubt(plan.Outcome.Selected));

    /// <summary>What society gains by this design in place of the first.</summary>
    private double ForSociety(ComparedPlan plan)
    {
        DesignFigures difference = comparison.DifferenceOf(plan);
        return comparison.ClearsAlike ? difference.NetBenefit!.Value : difference.OnLikeTerms!.Society;
    }

    /// <summary>Why a difference from the first design is not proven, or null if both plans are.</summary>
    public string? DoubtOfDifference(ComparedPlan plan) =>
        IsInDoubt(comparison.First) ? Doubts([comparison.First, plan]) : Doubt(plan.Outcome.Selected);

    private static string? Doubts(IEnumerable<ComparedPlan> plans) =>
        plans.Where(IsInDoubt).Select(plan => $"{Gap(plan.Outcome.Selected.Gap)} for {plan.Design.Name}").ToList()
            is [_, ..] doubts
            ? Joined(doubts)
            : null;

    private static bool IsZero(double money) => Math.Abs(money) < HalfACent;

    private static bool IsInDoubt(ComparedPlan plan) => Doubt(plan.Outcome.Selected) is not null;

    private static string Name(ComparedPlan plan) => Quote(plan.Design.Name);

    private static string NameWithGap(ComparedPlan plan) => $"{Name(plan)} ({Gap(plan.Outcome.Selected.Gap)})";

    private static IReadOnlyList<Investment> Investments(ComparedPlan plan) => plan.Outcome.Selected.Plan.Investments;

    private static string WhenBuilt(ComparedPlan plan, string asset)
    {
        string Describe(IGrouping<(double AddedMw, int Year), string?> scenarios) =>
            $"{Quantity(scenarios.Key.AddedMw)} MW in {Year(plan.Design.Study, scenarios.Key.Year)}"
            + (scenarios.Contains(null) ? "" : $" if {Joined([.. scenarios.OfType<string>()], "or")}");
        IEnumerable<string> choices = Investments(plan)
            .Where(built => built.Asset == asset)
            .GroupBy(built => (built.AddedMw, built.Year), built => built.Scenario)
            .Select(Describe);
        return string.Join("; ", choices.DefaultIfEmpty("not built"));
    }

    private bool HasFirstsPlan(ComparedPlan plan) => Investments(plan).SequenceEqual(Investments(comparison.First));

    private string Amount(double amount) => RoundMoney(Math.Abs(amount), Currency);

    private string VerdictOnPlanners(double cost)
    {
        string centralIsBetter = $"The central planner's plan is better by {Amount(cost)}";
        string verdict =
            HasFirstsPlan(comparison.Plans[1])
                ? "The company and a central planner choose the same plan, "
                    + "so ignoring the local markets costs nothing here"
            : cost >= 0 ? $"Ignoring the local markets leads to a different plan, and costs {Amount(cost)} of welfare"
            : comparison.Study.Objective != PlanObjective.Expected
                ? $"{centralIsBetter} in the mean, which neither planner maximises"
            : $"{centralIsBetter}, which is within what the company's search left open";
        return WithDoubt(verdict, Doubts(comparison.Plans)) + ".";
    }

    private string VerdictOnMany()
    {
        double most = comparison.Plans.Max(ForSociety);
        double least = comparison.Plans.Min(ForSociety);
        string Those(double gain) =>
            Joined([.. comparison.Plans.Where(plan => IsZero(ForSociety(plan) - gain)).Select(Name)]);
        string verdict = IsZero(most - least)
            ? $"Society does equally well under all {comparison.Plans.Count} designs"
            : $"Society does best under {Those(most)}, and worst, by {Amount(most - least)}, under {Those(least)}";
        string condition = Others.Any(RestsOnPenalty) ? ", if imbalance costs just its penalty" : "";
        return WithDoubt(verdict + condition, Doubts(comparison.Plans)) + ".";
    }

    private string VerdictOnTwo(ComparedPlan other)
    {
        string builds = HasFirstsPlan(other) ? "the same plan" : "another plan";
        string verdict =
            $"With {Name(other)} in place of {Name(comparison.First)}, {builds} is built "
            + $"and society {Fares(ForSociety(other))}";
        if (RestsOnPenalty(other))
        {
            double atBusPrices = comparison.DifferenceOf(other).OnLikeTerms!.SocietyAtBusPrices;
            verdict +=
                " if imbalance costs just its penalty; "
                + $"it {Fares(atBusPrices)} if imbalance is energy at the bus price";
        }
        return WithDoubt(verdict, DoubtOfDifference(other)) + ".";
    }

    private string Fares(double gain) =>
        IsZero(gain) ? "does equally well" : $"{(gain < 0 ? "loses" : "gains")} {Amount(gain)}";

    /// <summary>
    /// Under the paper's order, extra imports cost a feeder the penalty, and nobody is paid to make them.
    /// </summary>
    private bool RestsOnPenalty(ComparedPlan plan) =>
        !comparison.ClearsAlike && !IsZero(comparison.DifferenceOf(plan).OnLikeTerms!.ImbalanceUnderpayment);

    /// <summary>Null if nobody gains or loses.</summary>
    private string? WhoPaysFor(ComparedPlan plan)
    {
        DesignFigures difference = comparison.DifferenceOf(plan);
        LikeTerms alike = difference.OnLikeTerms!;
        bool isAfterFee = plan.Design.ClearsLike(comparison.First.Design) && difference.ConsumersGain is not null;
        (string Who, double? Gain)[] parties = isAfterFee
            ?
            [
                ("the company", difference.ProfitGain),
                ("consumers", difference.ConsumersGain),
                ("others", difference.OthersGain),
            ]
            :
            [
                ("the company", alike.Company),
                ("consumers", alike.Consumers),
                ("generators", alike.Generators),
                ("those on feeders", alike.Feeders),
            ];
        string[] changes =
        [
            .. parties
                .Where(party => !IsZero(party.Gain!.Value))
                .Select(party => $"{Amount(party.Gain!.Value)} {(party.Gain > 0 ? "more" : "less")} for {party.Who}"),
        ];
        string sentence = $"{Name(plan)} means {Joined(changes)}, {(isAfterFee ? "after" : "before")} the fee";
        return changes.Length == 0 ? null : WithDoubt(sentence, DoubtOfDifference(plan)) + ".";
    }

    /// <summary>A row for each design, and set apart below them each one's difference from the first.</summary>
    private TextTable WithDifferences(FigureColumn[] columns, IEnumerable<ComparedPlan> compared)
    {
        Func<double?, string> format = IsInMillions ? Millions : Money;
        string Change(double? change) =>
            change > 0 && format(change) != format(0) ? $"+{format(change)}" : format(change);
        string[] Level(ComparedPlan plan) =>
            [Marked(plan), .. columns.Select(column => format(column.Value(comparison.FiguresOf(plan))))];
        string[] Difference(ComparedPlan plan) =>
            [
                WithDoubt($"{plan.Design.Name} less {comparison.First.Design.Name}", DoubtOfDifference(plan)),
                .. columns.Select(column => Change(column.Value(comparison.DifferenceOf(plan)))),
            ];
        return new TextTable(
            ["Design", .. columns.Select(column => column.Heading)],
            [.. comparison.Plans.Select(Level)]
        )
        {
            Totals = [.. compared.Select(Difference)],
        };
    }
}
