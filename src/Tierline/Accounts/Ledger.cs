using Tierline.Markets;
using Tierline.Studies.Indexed;

namespace Tierline.Accounts;

/// <summary>All that is added up of one modelled year in one future.</summary>
internal sealed class LedgerYear(IndexedStudy study)
{
    public MarketYear Planned { get; } = new(study);

    /// <summary>Null once one of its markets has failed to clear with nothing built.</summary>
    public MarketYear? Unexpanded { get; private set; } = new(study);

    public PhysicalYear PlannedPhysics { get; } = new(study);

    /// <summary>It is complete only where <see cref="Unexpanded"/> is not null.</summary>
    public PhysicalYear UnexpandedPhysics { get; } = new(study);

    /// <summary>Of the local bidders as the local markets cleared them.</summary>
    public double LocalWelfare { get; private set; }

    /// <summary>By group, in the local markets.</summary>
    public double[] LocalEnergyMwh { get; } = new double[study.Groups.Length];

    public double ReactivePayments { get; private set; }

    /// <summary>The sum over the year's hours of the plain mean of the bus prices.</summary>
    public double PriceHours { get; private set; }

    public void Add(BlockOutcome outcome)
    {
        double hours = study.Hours(outcome.Block);
        Planned.Add(hours, outcome.Wholesale, outcome.Feeders);
        PlannedPhysics.Add(hours, outcome.Wholesale);
        PriceHours += hours * outcome.Wholesale.Prices.Average();
        if (outcome.WithNothingBuilt is { } unexpanded)
        {
            Unexpanded?.Add(hours, unexpanded, outcome.Feeders);
            UnexpandedPhysics.Add(hours, unexpanded);
        }
        else
        {
            Unexpanded = null;
        }

        foreach (FeederOutcome feeder in outcome.Feeders)
        {
            double allHours = hours * feeder.Market.Feeder.Source.Count;
            LocalWelfare += allHours * feeder.Dispatch.Welfare;
            ReactivePayments += allHours * study.Source.ReactivePrice * feeder.Dispatch.ImportMvar;
            for (int k = 0; k < feeder.Market.Bidders.Length; k++)
                LocalEnergyMwh[feeder.Market.Bidders[k].Group] += allHours * feeder.Dispatch.ClearedMw[k];
        }
    }
}

/// <summary>Adds up one future's cleared blocks into the accounts of its plan, and of building nothing.</summary>
internal sealed class Ledger(IndexedStudy study, ExpansionPlan plan)
{
    private readonly Dictionary<int, LedgerYear> modelled = study.Timeline.ModelledYears.ToDictionary(
        year => year,
        _ => new LedgerYear(study)
    );

    public IndexedStudy Study => study;

    public ExpansionPlan Plan => plan;

    public IncentiveRule Rule { get; } = new(study.Source.SurplusShare);

    public double HoursPerYear { get; } = study.Source.Periods.Sum(period => period.Hours);

    /// <summary>Whether every market clears with nothing built.</summary>
    public bool HasBaseline => modelled.Values.All(year => year.Unexpanded is not null);

    /// <summary>
    /// Market welfare over building nothing, less investment, discounted. Null where that is infeasible.
    /// </summary>
    public double? MarketBenefit =>
        HasBaseline
            ? modelled.Sum(year =>
                study.Timeline.Weight(year.Key) * year.Value.Planned.WelfareOver(year.Value.Unexpanded!)
            ) - plan.PresentCost
            : null;

    /// <summary>Of the modelled year whose markets this year repeats.</summary>
    public LedgerYear this[int year] => modelled[study.Timeline.ModelledYearOf(year)];

    public void Add(BlockOutcome outcome) => modelled[outcome.Block.Year].Add(outcome);

    /// <summary>The plain mean of the bus prices, weighted by hours.</summary>
    public double MeanPrice(int year) => this[year].PriceHours / HoursPerYear;

    /// <summary>Each year's sheet, undiscounted.</summary>
    public AccountSheet[] Close() => [.. Enumerable.Range(1, study.Years).Select(SheetOf)];

    private AccountSheet SheetOf(int year)
    {
        LedgerYear sums = this[year];
        MarketYear market = sums.Planned;
        double investment = plan.CostPaidIn(year);
        double costs = investment + market.ImbalanceCost;
        double fee = Rule.Fee(year, market, this[1].Planned);
        var sheet = new AccountSheet
        {
            MarketWelfare = market.Welfare,
            MerchandisingSurplus = market.MerchandisingSurplus,
            LoadSurplus = market.LoadSurplus,
            GeneratorSurplus = market.GeneratorSurplus,
            StorageSurplus = market.StorageSurplus,
            ImbalanceCost = market.ImbalanceCost,
            InvestmentCost = investment,
            CapitalCost = plan
                .Built.Where(row => row.Choice.Year == year)
                .Sum(row => row.Candidate.Cost(row.Choice.SizeMw)),
            IncentiveFee = fee,
            TranscoProfit = Rule.Profit(year, market, fee, investment),
            WholesaleWelfare = market.Welfare - costs,
            OverallWelfare = market.UpstreamWelfare + sums.LocalWelfare - costs,
            GenerationCost = market.GenerationCost,
            ReactivePayments = sums.ReactivePayments,
        };
        if (sums.Unexpanded is not { } unexpanded)
            return sheet;

        double addedImbalance = market.ImbalanceCost - unexpanded.ImbalanceCost;
        double addedRent = market.MerchandisingSurplus - unexpanded.MerchandisingSurplus;
        double benefit = market.WelfareOver(unexpanded) - addedImbalance;
        return sheet with
        {
            NetBenefit = benefit - investment,
            // The same as the added rent and fee, but with the whole share no rent has to cancel.
            ProfitGain = (Rule.SurplusShare * benefit) + ((1 - Rule.SurplusShare) * addedRent) - investment,
        };
    }
}
