using Tierline.Accounts;
using Tierline.Reports.Html;
using static Tierline.Reports.Phrases;

namespace Tierline.Reports.Sections;

/// <summary>Who gains and who loses, before and after the fee.</summary>
internal sealed class GainsSection(ReportedPlan plan)
{
    private const int MostCharted = 12;

    /// <summary>A smaller loss is shown as none.</summary>
    private const double Cent = 0.01;

    private const string WhyConsumersLose =
        "the fee pays the company for every participant's gain, generators' too, "
        + "and consumers alone are taken to pay it";

    private readonly IReadOnlyList<Gain> gains = plan.BuildsAnything ? plan.Outcome.Gains : [];

    /// <summary>Null if the plan changes nothing, or there is nothing to compare it with.</summary>
    public TextTable? ByParty =>
        gains.Count == 0
            ? null
            : TextTable.Of(
                GainsByParty(gains),
                new("", party => party.Who) { IsText = true },
                new("Before the fee", party => Money(party.BeforeFee)),
                new("After the fee", party => Money(party.AfterFee))
            );

    /// <summary>Why consumers end up worse off, if the fee makes them so.</summary>
    public IEnumerable<string> ConsumersLoss =>
        (FeeCostsConsumers, LosesBeforeFee: Consumers(gain => gain.BeforeFee) <= -Cent) switch
        {
            (true, false) => [$"Consumers lose because {WhyConsumersLose}."],
            (true, true) => [$"Consumers lose through their prices, and more because {WhyConsumersLose}."],
            _ => [],
        };

    public IEnumerable<string> InBrief
    {
        get
        {
            if (gains.Count == 0)
                return [];
            string before = $"Consumers {GainOrLose(Consumers(gain => gain.BeforeFee))}";
            string after = GainOrLose(Consumers(gain => gain.AfterFee));
            string reason = FeeCostsConsumers ? $": {WhyConsumersLose}" : "";
            return [HasFee ? $"{before} before the company's fee, and {after} after it{reason}." : $"{before}."];
        }
    }

    private bool HasFee => plan.Source.SurplusShare > 0;

    private bool FeeCostsConsumers => Consumers(gain => gain.AfterFee) <= -Cent && Consumers(gain => gain.Fee) <= -Cent;

    public void AddTo(HtmlPage page)
    {
        if (gains.Count == 0)
            return;
        string fee = HasFee
            ? " Consumers pay the fee in proportion to the energy that they buy. They can lose after it although "
                + $"society gains, because {WhyConsumersLose}. "
                + "Who bears the fee changes neither the plan nor its net benefit."
            : " The company is a pure merchant, and gets no fee.";
        (string Who, double BeforeFee, double AfterFee)[] places =
        [
            .. gains
                .Where(gain => gain.Party != Party.Company)
                .OrderByDescending(gain => Math.Abs(gain.BeforeFee))
                .Select(gain => (PlaceOf(gain), gain.BeforeFee, gain.AfterFee)),
        ];
        Chart largest = Bars(
            "The largest changes by group and bus",
            [.. places.Take(MostCharted).OrderByDescending(place => place.BeforeFee)]
        );
        string introduction = $"Against building nothing, discounted.{plan.MeansNote}{fee}";
        page.Section("gains", "Who gains and who loses", introduction, () => page.Pairs(() =>
            {
                page.Chart(Bars("By party", [.. GainsByParty(gains)]));
                page.Chart(largest, Bars("", places).ToTable());
            }));
    }

    private static string PlaceOf(Gain gain)
    {
        string who = gain.Party == Party.Feeders ? "imbalance" : gain.Group;
        return $"{(who.Length > 0 ? who : NameOf(gain.Party))} at bus {gain.Bus}";
    }

    private double Consumers(Func<Gain, double> figure) =>
        gains.Where(gain => gain.Party == Party.Consumers).Sum(figure);

    private string GainOrLose(double amount) =>
        $"{(amount <= -Cent ? "lose" : "gain")} {plan.RoundMoney(Math.Abs(amount))}";

    private Chart Bars(string title, (string Who, double BeforeFee, double AfterFee)[] rows) =>
        new(
            title,
            "Who",
            Array.ConvertAll(rows, row => row.Who),
            plan.Currency,
            Series.Of("Before the fee", rows.Select(row => row.BeforeFee)),
            Series.Of("After the fee", rows.Select(row => row.AfterFee))
        )
        {
            IsHorizontal = true,
        };
}
