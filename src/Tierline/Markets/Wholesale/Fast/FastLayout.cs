using Tierline.Solvers.Separable;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Fast;

/// <summary>A variable with one price, whose bounds move with the asset state.</summary>
internal sealed record RangedVariable(int Variable, double Gain, MovingLimit Limit);

/// <summary>
/// The variables of a case in the fast form, block by block and then the stores' levels, and the rows that are always
/// there.
/// </summary>
internal sealed class FastLayout
{
    private readonly MarketCase market;
    private readonly IndexedStudy study;
    private readonly ShiftFactors factors;

    public FastLayout(MarketCase market, ShiftFactors factors)
    {
        this.market = market;
        this.factors = factors;
        study = market.Study;
        Blocks = [.. market.Case.Blocks.Select((_, position) => new FastBlock(market, factors, position))];
        for (int position = 0; position < Blocks.Length; position++)
        {
            AddBids(position);
            AddStores(position);
            AddNetwork(position);
        }
        foreach ((int s, IndexedStore store) in study.Stores.Index())
            AddLevels(s, store);
    }

    public FastBlock[] Blocks { get; }

    /// <summary>By variable. One is empty if a feeder's minimums lie outside its own limits.</summary>
    public List<List<Corner>> Curves { get; } = [];

    public List<RangedVariable> Ranged { get; } = [];

    public List<MarketRow> Rows { get; } = [];

    private TradingPoints Points => factors.Points;

    private void AddBids(int position)
    {
        Block block = market.Case.Blocks[position];
        double share = market.Case.Shares[position];
        FeederTerms terms = market.Feeders[position];
        foreach (int[] bidders in Points.BiddersAtBuses)
            Curves.Add(BidCurve.Times(BidCurve.Merge(study, block, bidders), share));
        foreach ((int f, IndexedFeeder feeder) in study.Feeders.Index())
        {
            List<Corner> bids = terms.Curves is { } curves
                ? BidCurve.Of(curves[f], feeder.Source.Count)
                : BidCurve.Merge(study, block, feeder.Bidders);
            Curves.Add(BidCurve.Times(BidCurve.ForFeeder(bids, feeder, terms.Bands?[f], study.Penalty), share));
        }
        foreach (IndexedBidder generator in Points.Generators.Select(k => study.Bidders[k]))
        {
            Bid bid = study.WholesaleBid(generator, block);
            AddRanged(-share * bid.Price, MovingLimit.From(bid.MinMw, Capacity.Of(study, generator, block)));
        }
    }

    private void AddStores(int position)
    {
        foreach (IndexedStore store in study.Stores)
        {
            Capacity power = Capacity.Of(study, store, market.Case.Year);
            AddRanged(0, MovingLimit.From(0, store.Source.CanCharge ? power : default));
            AddRanged(-market.Case.Shares[position] * store.Source.Price, MovingLimit.From(0, power));
        }
    }

    private void AddNetwork(int position)
    {
        FastBlock block = Blocks[position];
        foreach (int link in Points.Links)
            AddRanged(0, block.LimitOf(link));
        for (int angle = Points.Count; angle < factors.VariableCount; angle++)
            AddRanged(0, new MovingLimit(double.PositiveInfinity, []));
        foreach (double[] balance in factors.Balances)
            AddBalance(new RowCoefficients(balance, block.FirstVariable), 0);
    }

    /// <summary>The level rises by what is stored, and by any part of the inflow.</summary>
    private void AddLevels(int s, IndexedStore store)
    {
        Capacity energy = Capacity.Of(study, store, market.Case.Year).Times(store.Source.DurationH);
        int firstLevel = Curves.Count;
        foreach ((int position, Block block) in market.Case.Blocks.Index())
        {
            double hours = study.Source.Periods[block.Period].DurationH;
            int first = Blocks[position].FirstVariable;
            List<int> variables = [first + Points.Charge(s), first + Points.Discharge(s)];
            List<double> values = [-hours * store.Source.ChargeEfficiency, hours / store.Source.DischargeEfficiency];
            if (Blocks.Length > 1)
            {
                AddRanged(0, MovingLimit.From(0, energy));
                variables.AddRange(
                    firstLevel + position,
                    firstLevel + ((position + Blocks.Length - 1) % Blocks.Length)
                );
                values.AddRange(1, -1);
            }
            AddBalance(new RowCoefficients([.. values], [.. variables]), hours * study.InflowMw(store, block));
        }
    }

    private void AddRanged(double gain, MovingLimit limit)
    {
        Ranged.Add(new RangedVariable(Curves.Count, gain, limit));
        Curves.Add([default, default, default]);
    }

    /// <summary>A row from zero up to <paramref name="most"/>.</summary>
    private void AddBalance(RowCoefficients coefficients, double most)
    {
        var key = new RowKey(RowKind.Balance, 0, Rows.Count);
        Rows.Add(new MarketRow(key, coefficients, MovingLimit.From(0, new Capacity(most, null, 0))));
    }
}
