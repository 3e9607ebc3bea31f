using Tierline.Solvers.Modelling;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>What the parts of one block's market share: the program, and the balance of each bus.</summary>
internal sealed class BlockFrame
{
    /// <summary>A frame for stores alone has no balances of buses.</summary>
    public BlockFrame(MathProgram program, MarketCase market, int position, AssetTerms assets, bool hasBuses = true)
    {
        Program = program;
        Study = market.Study;
        Block = market.Case.Blocks[position];
        Share = market.Case.Shares[position];
        Feeders = market.Feeders[position];
        Assets = assets;
        Balances = Array.ConvertAll(hasBuses ? Study.Buses : [], bus =>
            program.AddRow(new Label("balance", bus), 0, 0)
        );
    }

    public MathProgram Program { get; }

    public IndexedStudy Study { get; }

    public Block Block { get; }

    /// <summary>The factor on the block's money per hour in the objective.</summary>
    public double Share { get; }

    public FeederTerms Feeders { get; }

    public AssetTerms Assets { get; }

    /// <summary>
    /// Rows by bus: withdrawals + outflows - inflows = 0, so that the dual is the share times the price.
    /// </summary>
    public int[] Balances { get; }
}
