namespace Tierline.Analysis.Verification;

/// <summary>What the stored clearings of one future add up to, year by year.</summary>
internal sealed class FutureSums(Future future, bool storesNothingBuilt)
{
    private readonly Dictionary<int, YearSums> planned = future.ModelledYears.ToDictionary(
        year => year,
        _ => new YearSums()
    );
    private readonly Dictionary<int, YearSums> unbuilt = future.ModelledYears.ToDictionary(
        year => year,
        _ => new YearSums()
    );

    public Future Future => future;

    /// <summary>Whether <see cref="WithNothing"/> is known for every year.</summary>
    public bool HasBaseline => storesNothingBuilt || future.Built.Count == 0;

    /// <summary>For any year of the horizon.</summary>
    public YearSums WithPlan(int year) => planned[future.ModelledYearOf(year)];

    /// <summary>
    /// Null if the results do not hold it. Until something is built, the plan's own clearing is that.
    /// </summary>
    public YearSums? WithNothing(int year)
    {
        if (storesNothingBuilt)
            return unbuilt[future.ModelledYearOf(year)];
        return future.Built.Values.Any(expansion => expansion.Year <= year) ? null : WithPlan(year);
    }

    public Figure InvestmentCost(int year) =>
        Figure.Computed(future.Built.Values.Sum(expansion => expansion.PaymentIn(future.Study, year)));

    /// <summary>The fee in its closed form, with the plan or with nothing built.</summary>
    public Figure Fee(int year, YearSums sums) =>
        year == 1
            ? 0
            : future.Study.SurplusShare
                * (sums.ParticipantsSurplus - WithPlan(1).ParticipantsSurplus - sums.ImbalanceCost);

    /// <summary>By money key. It lacks those that need <see cref="WithNothing"/> where that is not known.</summary>
    public Dictionary<string, Figure> Sheet(int year)
    {
        YearSums sums = WithPlan(year);
        Figure investment = InvestmentCost(year);
        Figure costs = investment + sums.ImbalanceCost;
        IEnumerable<Expansion> builtNow = future.Built.Values.Where(expansion => expansion.Year == year);
        Dictionary<string, Figure> sheet = new()
        {
            ["market_welfare"] = sums.Welfare,
            ["merchandising_surplus"] = sums.Rent,
            ["load_surplus"] = sums.SurplusOf(Payee.Consumers),
            ["generator_surplus"] = sums.SurplusOf(Payee.Generators),
            ["storage_surplus"] = sums.SurplusOf(Payee.Storage),
            ["imbalance_cost"] = sums.ImbalanceCost,
            ["investment_cost"] = investment,
            ["capital_cost"] = Figure.Computed(builtNow.Sum(expansion => expansion.Capital(future.Study))),
            ["incentive_fee"] = Fee(year, sums),
            ["transco_profit"] = Earnings(year, sums) - investment,
            ["wholesale_welfare"] = sums.Welfare - costs,
            ["overall_welfare"] = sums.UpstreamWelfare + sums.LocalWelfare - costs,
            ["generation_cost"] = sums.Indicators.Sums[Measure.GenerationCost],
            ["reactive_payments"] = sums.ReactivePayments,
            ["mean_price"] = sums.PriceHours / future.HoursPerYear,
        };
        if (WithNothing(year) is { } baseline)
        {
            sheet["net_benefit"] = sums.Welfare - costs - (baseline.Welfare - baseline.ImbalanceCost);
            sheet["profit_gain"] = Earnings(year, sums) - investment - Earnings(year, baseline);
        }
        return sheet;
    }

    /// <summary>The company's, before investment.</summary>
    private Figure Earnings(int year, YearSums sums) =>
        sums.Rent + (year == 1 ? -future.Study.SurplusShare * sums.ImbalanceCost : Fee(year, sums));
}
