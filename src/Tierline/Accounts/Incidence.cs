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

    /// <summary>Batteries, pumped storage and reservoirs.</summary>
    Storage,
}

/// <summary>What a plan is worth to someone, discounted, against building nothing. With scenarios, a mean.</summary>
/// <param name="Party">Who.</param>
/// <param name="Bus">Where; empty for the company.</param>
/// <param name="Group">
/// The participants' group. Empty for storage, feeders and the company, and for what consumers pay for feeders' losses
/// and reactive power where local markets clear first.
/// </param>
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
internal sealed class Incidence
{
    private readonly IndexedStudy study;
    private readonly double[] ofBidders;
    private readonly double[] feesOfBidders;
    private readonly double[] ofStores;
    private readonly double[] fromImbalance;
    private readonly double[] fromNetworks;
    private double ofCompany;
    private double feeOfCompany;

    private Incidence(IndexedStudy study)
    {
        this.study = study;
        ofBidders = new double[study.Bidders.Length];
        feesOfBidders = new double[study.Bidders.Length];
        ofStores = new double[study.Stores.Length];
        fromImbalance = new double[study.Feeders.Length];
        fromNetworks = new double[study.Feeders.Length];
    }

    /// <summary>Empty if building nothing is infeasible in some future.</summary>
    public static IReadOnlyList<Gain> Gains(IndexedStudy study, IReadOnlyList<Ledger> futures)
    {
        if (!futures.All(future => future.HasBaseline))
            return [];
        var incidence = new Incidence(study);
        foreach (Ledger future in futures)
        {
            incidence.ofCompany -= future.Study.Probability * future.Plan.PresentCost;
            foreach (int year in study.Timeline.PlanYears)
                incidence.Add(future.Study.Probability * study.Timeline.Weight(year), future[year], future.Rule);
        }
        return [.. incidence.Rows()];
    }

    private static void AddChanges(double[] sums, double weight, double[] planned, double[] unexpanded)
    {
        for (int i = 0; i < sums.Length; i++)
            sums[i] += weight * (planned[i] - unexpanded[i]);
    }

    private void Add(double weight, LedgerYear year, IncentiveRule rule)
    {
        MarketYear planned = year.Planned;
        MarketYear unexpanded = year.Unexpanded!;
        AddChanges(ofBidders, weight, planned.Surpluses, unexpanded.Surpluses);
        AddChanges(ofStores, weight, planned.StoreSurpluses, unexpanded.StoreSurpluses);
        AddChanges(fromImbalance, -weight, planned.ImbalanceCosts, unexpanded.ImbalanceCosts);
        AddChanges(fromNetworks, -weight, planned.NetworkCosts, unexpanded.NetworkCosts);
        ofCompany += weight * (planned.MerchandisingSurplus - unexpanded.MerchandisingSurplus);

        double fee = weight * rule.FeeGain(planned, unexpanded);
        feeOfCompany += fee;
        int[] buyers = Side(1);
        double boughtMwh = buyers.Sum(k => planned.EnergyMwh[k]);
        foreach (int k in buyers)
            feesOfBidders[k] -= boughtMwh > 0 ? fee * planned.EnergyMwh[k] / boughtMwh : fee / buyers.Length;
    }

    private int[] Side(int side) =>
        [.. Enumerable.Range(0, ofBidders.Length).Where(k => study.Bidders[k].Side == side)];

    private IEnumerable<Gain> Rows()
    {
        int[] feederBuses = Array.ConvertAll(study.Feeders, feeder => feeder.Bus);
        return OfBidders(Party.Consumers, Side(1))
            .Concat(study.IsLocalFirst ? ByBus(Party.Consumers, feederBuses, fromNetworks) : [])
            .Concat(OfBidders(Party.Generators, Side(-1)))
            .Concat(ByBus(Party.Storage, Array.ConvertAll(study.Stores, store => store.Bus), ofStores))
            .Concat(ByBus(Party.Feeders, feederBuses, fromImbalance))
            .Append(new Gain(Party.Company, "", "", ofCompany, feeOfCompany));
    }

    private IEnumerable<Gain> OfBidders(Party party, int[] bidders) =>
        bidders
            .GroupBy(k => (study.Bidders[k].Bus, study.Bidders[k].Group))
            .OrderBy(members => members.Key.Bus)
            .Select(members => new Gain(
                party,
                study.Buses[members.Key.Bus],
                study.Groups[members.Key.Group],
                members.Sum(k => ofBidders[k]),
                members.Sum(k => feesOfBidders[k])
            ));

    private IEnumerable<Gain> ByBus(Party party, int[] buses, double[] gains) =>
        Enumerable
            .Range(0, buses.Length)
            .GroupBy(i => buses[i])
            .Select(members => new Gain(party, study.Buses[members.Key], "", members.Sum(i => gains[i]), 0));
}
