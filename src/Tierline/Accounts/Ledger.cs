using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>What one group cleared in one market and year.</summary>
/// <param name="Year">From 1.</param>
/// <param name="IsLocalMarket">False for the wholesale market.</param>
/// <param name="Group">The participants' group.</param>
/// <param name="AverageMw">The mean over the year's hours.</param>
/// <param name="EnergyMwh">The sum over the year.</param>
public sealed record ClearingVolume(int Year, bool IsLocalMarket, string Group, double AverageMw, double EnergyMwh);

/// <summary>Adds up cleared blocks into the accounts of a plan, and of building nothing.</summary>
internal sealed class Ledger(IndexedStudy study, ExpansionPlan plan)
{
    private readonly MarketYear[] baseline = NewYears(study);
    private readonly bool[] baselineFails = new bool[study.Years];
    private readonly double[] localWelfare = new double[study.Years],
        reactivePayments = new double[study.Years],
        priceHours = new double[study.Years];
    private readonly double[,] localEnergyMwh = new double[study.Years, study.Groups.Length];
    private readonly double hoursPerYear = study.Source.Periods.Sum(period => period.Hours);

    public MarketYear[] Planned { get; } = NewYears(study);

    /// <summary>Null if some market cannot clear with nothing built.</summary>
    public MarketYear[]? WithNothingBuilt => baselineFails.Contains(true) ? null : baseline;

    public void Add(BlockOutcome outcome)
    {
        foreach (int year in study.Timeline.YearsOf(outcome.Block.Year))
            Add(outcome, year - 1);
    }

    private void Add(BlockOutcome outcome, int t)
    {
        double hours = study.Hours(outcome.Block);
        Band[] bands = Array.ConvertAll(outcome.Feeders, feeder => feeder.Ends.Band);
        Planned[t].Add(hours, outcome.Wholesale, bands);
        priceHours[t] += hours * outcome.Wholesale.Prices.Average();
        if (outcome.WithNothingBuilt is { } unexpanded)
            baseline[t].Add(hours, unexpanded, bands);
        else
            baselineFails[t] = true;

        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            localWelfare[t] += hours * feeder.Dispatch.Welfare;
            reactivePayments[t] += hours * study.Source.ReactivePrice * feeder.Dispatch.ImportMvar;
            for (int k = 0; k < feeder.Market.Bidders.Length; k++)
                localEnergyMwh[t, feeder.Market.Bidders[k].Group] += hours * feeder.Dispatch.ClearedMw[k];
        }
    }

    /// <summary>The plain mean of the bus prices, weighted by hours.</summary>
    public double MeanPrice(int year) => priceHours[year - 1] / hoursPerYear;

    /// <summary>Each year's sheet, undiscounted.</summary>
    public AccountSheet[] Close()
    {
        double[] fees = IncentiveRule.Fees(Planned);
        return
        [
            .. Planned.Select(
                (market, t) =>
                {
                    double investment = plan.CostPaidIn(t + 1),
                        costs = investment + market.ImbalanceCost;
                    return new AccountSheet
                    {
                        MarketWelfare = market.Welfare,
                        MerchandisingSurplus = market.MerchandisingSurplus,
                        LoadSurplus = market.LoadSurplus,
                        GeneratorSurplus = market.GeneratorSurplus,
                        ImbalanceCost = market.ImbalanceCost,
                        InvestmentCost = investment,
                        IncentiveFee = fees[t],
                        TranscoProfit = IncentiveRule.Profit(t + 1, market, fees[t], investment),
                        WholesaleWelfare = market.Welfare - costs,
                        OverallWelfare = market.UpstreamWelfare + localWelfare[t] - costs,
                        GenerationCost = market.GenerationCost,
                        ReactivePayments = reactivePayments[t],
                        NetBenefit = baselineFails[t]
                            ? null
                            : market.Welfare - baseline[t].Welfare - (costs - baseline[t].ImbalanceCost),
                    };
                }
            ),
        ];
    }

    public IEnumerable<ClearingVolume> Volumes()
    {
        ILookup<int, int> members = Enumerable.Range(0, study.Bidders.Length).ToLookup(k => study.Bidders[k].Group);
        ClearingVolume Volume(int t, bool local, int group, double mwh) =>
            new(t + 1, local, study.Groups[group], mwh / hoursPerYear, mwh);
        return Enumerable
            .Range(0, study.Years)
            .SelectMany(t =>
                members
                    .Select(group => Volume(t, local: false, group.Key, group.Sum(k => Planned[t].EnergyMwh[k])))
                    .Concat(
                        members
                            .Where(group => group.Any(k => study.Bidders[k].Feeder is not null))
                            .Select(group => Volume(t, local: true, group.Key, localEnergyMwh[t, group.Key]))
                    )
            );
    }

    private static MarketYear[] NewYears(IndexedStudy study) =>
        [.. Enumerable.Range(0, study.Years).Select(_ => new MarketYear(study))];
}
