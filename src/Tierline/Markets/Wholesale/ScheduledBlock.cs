using Tierline.Markets.Wholesale.Parts;
using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale;

/// <summary>
/// One block of a long cycle by itself, in which the stores at each bus are one column of withdrawal.
/// </summary>
internal sealed class ScheduledBlock
{
    private readonly int[] balances;
    private readonly int[] withdrawals;

    /// <summary>The withdrawals are fixed, and are by the buses that have stores.</summary>
    public ScheduledBlock(MarketCase cycle, int position, AssetState state, int[] buses, double[] withdrawnMw)
    {
        OperatingCase alone = cycle.Case with
        {
            Blocks = [cycle.Case.Blocks[position]],
            Shares = [cycle.Case.Shares[position]],
        };
        var market = new MarketCase(cycle.Study, alone, [cycle.Feeders[position]]);
        Model = new WholesaleModel(new MathProgram(), market, new AssetTerms(state), hasStores: false);
        balances = Array.ConvertAll(buses, bus => Model.Blocks[0].Frame.Balances[bus]);
        withdrawals = Array.ConvertAll(withdrawnMw, mw => Model.Program.AddColumn(default, mw, mw));
        foreach ((int balance, int withdrawal) in balances.Zip(withdrawals))
            Model.Program.AddTerm(balance, withdrawal, 1);
    }

    public WholesaleModel Model { get; }

    /// <summary>By bus with stores, what one more MW withdrawn adds to the objective.</summary>
    public double[] Slopes(Solution best) => Array.ConvertAll(withdrawals, column => best.ColumnDuals[column]);

    /// <summary>Makes the objective minus the MW by which the withdrawals must change for the block to clear.</summary>
    public void Soften()
    {
        var elastic = new ElasticProgram(Model.Program);
        foreach (int balance in balances)
            elastic.Soften(balance);
    }

    /// <summary>
    /// Lets the stores trade freely at what a MW is worth to them, which holds their buses at those prices.
    /// </summary>
    public void TradeAt(double[] values)
    {
        foreach ((int column, double value) in withdrawals.Zip(values))
            Model.Program.Columns[column] = new Column(-MathProgram.Infinity, MathProgram.Infinity, value, false);
    }
}
