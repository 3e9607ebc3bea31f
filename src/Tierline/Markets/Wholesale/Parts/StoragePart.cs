using Tierline.Solvers.Modelling;
using Tierline.Studies;
using Tierline.Studies.Indexed;

namespace Tierline.Markets.Wholesale.Parts;

/// <summary>
/// One store over one cycle: what it charges, discharges and takes in, and the level that links the blocks.
/// </summary>
internal sealed class StoragePart
{
    private readonly IndexedStore store;
    private readonly BlockFrame[] frames;
    private readonly Capacity power;
    private readonly BlockColumns[] columns;
    private readonly int[] levelRows;

    /// <summary>It trades in the rows <paramref name="balances"/>, one for each block.</summary>
    public StoragePart(BlockFrame[] frames, IndexedStore store, IEnumerable<int> balances)
    {
        this.store = store;
        this.frames = frames;
        power = Capacity.Of(frames[0].Study, store, frames[0].Block.Year);
        columns = [.. frames.Zip(balances, AddColumns)];
        levelRows = [.. frames.Select(AddLevelRow)];
    }

    private Store Source => store.Source;

    /// <summary>For one block of the case.</summary>
    public StoreOutcome Read(int position, double[] values, Solution prices)
    {
        BlockFrame frame = frames[position];
        BlockColumns block = columns[position];
        return new StoreOutcome
        {
            PowerMw = power.At(frame.Assets.State.AddedMw),
            ChargeMw = values[block.Charge],
            DischargeMw = values[block.Discharge],
            InflowMw = values[block.Inflow],
            LevelMwh = values[block.Level],
            EnergyValue = prices.RowDuals[levelRows[position]] * DurationH(frame) / frame.Share,
        };
    }

    private static double DurationH(BlockFrame frame) => frame.Study.Source.Periods[frame.Block.Period].DurationH;

    private BlockColumns AddColumns(BlockFrame frame, int balance)
    {
        MathProgram program = frame.Program;
        Label Named(string kind) => new(kind, Source.Name);
        int charge = program.AddColumn(Named("charge"), 0, Source.CanCharge ? MathProgram.Infinity : 0);
        int discharge = program.AddColumn(Named("discharge"), 0, MathProgram.Infinity, -frame.Share * Source.Price);
        int inflow = program.AddColumn(Named("inflow"), 0, frame.Study.InflowMw(store, frame.Block));
        int level = frame.Assets.AddColumnUpTo(program, Named("level"), 0, power.Times(Source.DurationH));
        frame.Assets.AddCapacityRow(program, Named("power"), power, new Term(charge, 1), new Term(discharge, 1));
        program.AddTerm(balance, charge, 1);
        program.AddTerm(balance, discharge, -1);
        return new BlockColumns(charge, discharge, inflow, level);
    }

    /// <summary>Level - level before - what is stored = 0, so that the dual is the value of a stored MWh.</summary>
    private int AddLevelRow(BlockFrame frame, int position)
    {
        BlockColumns block = columns[position];
        double hours = DurationH(frame);
        int row = frame.Program.AddRow(
            new Label("level_balance", Source.Name),
            0,
            0,
            new Term(block.Charge, -hours * Source.ChargeEfficiency),
            new Term(block.Discharge, hours / Source.DischargeEfficiency),
            new Term(block.Inflow, -hours)
        );
        if (columns.Length > 1)
        {
            frame.Program.AddTerm(row, block.Level, 1);
            frame.Program.AddTerm(row, columns[(position + columns.Length - 1) % columns.Length].Level, -1);
        }
        return row;
    }

    private readonly record struct BlockColumns(int Charge, int Discharge, int Inflow, int Level);
}
