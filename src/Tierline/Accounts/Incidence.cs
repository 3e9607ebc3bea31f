using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>Who is meant by a <see cref="Gain"/>.</summary>
public enum Party
{
    /// <summary>Flexible and fixed demand.</summary>
    Consumers,

    /// <summary>Generators.</summary>
    Generators,

    /// <summary>Feeders, as the payers of imbalance.</summary>
    Feeders,

    /// <summary>The transmission company.</summary>
    Company,
}

/// <summary>What a plan is worth to someone, discounted, against building nothing.</summary>
/// <param name="Party">Who.</param>
/// <param name="Bus">Where; empty for the company.</param>
/// <param name="Group">The participants' group; empty for feeders and the company.</param>
/// <param name="BeforeFee">
/// The change in surplus, in imbalance paid, or in merchandising surplus less investment.
/// </param>
/// <param name="Fee">The change in the incentive fee received, negative where it is paid.</param>
public sealed record Gain(Party Party, string Bus, string Group, double BeforeFee, double Fee)
{
    /// <summary>The gain once the fee has changed hands.</summary>
    public double AfterFee => BeforeFee + Fee;
}

/// <summary>
/// Who gains and who loses. The paper does not say who pays the fee; here consumers do, by the energy that they buy in
/// the year, as with a network tariff. Both before and after the fee, the gains add up to the net benefit.
/// </summary>
internal static class Incidence
{
    /// <summary>Empty if building nothing is infeasible.</summary>
    public static IReadOnlyList<Gain> Gains(IndexedStudy study, ExpansionPlan plan, Ledger ledger)
    {
        if (ledger.WithNothingBuilt is not { } baseline)
            return [];
        MarketYear[] planned = ledger.Planned;
        double Change(Func<MarketYear, double> figure) =>
            Enumerable
                .Range(0, study.Years)
                .Sum(t => study.Discount(t + 1) * (figure(planned[t]) - figure(baseline[t])));
        double[] fees =
        [
            .. IncentiveRule.Fees(planned).Zip(IncentiveRule.Fees(baseline), (with, without) => with - without),
        ];

        double[] before = new double[study.Bidders.Length],
            paid = new double[before.Length];
        for (int t = 0; t < study.Years; t++)
        {
            double discount = study.Discount(t + 1),
                bought = planned[t].EnergyMwh.Where((_, k) => study.Bidders[k].Side > 0).Sum();
            for (int k = 0; k < before.Length; k++)
            {
                before[k] += discount * (planned[t].Surplus[k] - baseline[t].Surplus[k]);
                paid[k] +=
                    study.Bidders[k].Side > 0 && bought > 0 ? discount * fees[t] * planned[t].EnergyMwh[k] / bought : 0;
            }
        }

        return
        [
            .. Enumerable
                .Range(0, before.Length)
                .GroupBy(k => (study.Bidders[k].Side, study.Bidders[k].Bus, study.Bidders[k].Group))
                .OrderByDescending(members => members.Key.Side)
                .ThenBy(members => members.Key.Bus)
                .Select(members => new Gain(
                    members.Key.Side > 0 ? Party.Consumers : Party.Generators,
                    study.Buses[members.Key.Bus],
                    study.Groups[members.Key.Group],
                    members.Sum(k => before[k]),
                    -members.Sum(k => paid[k])
                )),
            .. Enumerable
                .Range(0, study.Feeders.Length)
                .GroupBy(f => study.Feeders[f].Bus)
                .Select(feeders => new Gain(
                    Party.Feeders,
                    study.Buses[feeders.Key],
                    "",
                    -Change(year => feeders.Sum(f => year.ImbalanceCosts[f])),
                    0
                )),
            new Gain(
                Party.Company,
                "",
                "",
                Change(year => year.MerchandisingSurplus) - plan.PresentCost,
                fees.Select((fee, t) => study.Discount(t + 1) * fee).Sum()
            ),
        ];
    }
}
