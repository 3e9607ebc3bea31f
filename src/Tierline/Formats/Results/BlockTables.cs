using Tierline.Formats.Tables;
using Tierline.Markets;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>
/// Some of the tables that have rows for every block. They are written block by block, so that no more than one need be
/// in memory.
/// </summary>
internal abstract class BlockTables(Study study, Func<TableSchema, TableWriter> open) : IDisposable
{
    private readonly List<ResultTable> tables = [];
    private int year;
    private string period = "";
    private string? scenario;

    public void Add(BlockOutcome outcome)
    {
        year = outcome.Block.Year;
        period = outcome.Study.PeriodName(outcome.Block);
        scenario = outcome.Study.Scenario?.Name;
        Write(outcome);
    }

    public void Complete() => tables.ForEach(table => table.Complete());

    public void Dispose() => tables.ForEach(table => table.Dispose());

    protected abstract void Write(BlockOutcome outcome);

    protected ResultTable Open(TableSchema schema)
    {
        tables.Add(new ResultTable(schema, study, open));
        return tables[^1];
    }

    /// <summary>Starts a row of the present block with its year, period and subject.</summary>
    protected TableWriter Begin(ResultTable table, string subject) =>
        table.Cells.Whole(year).Text(period).Text(subject);

    protected void End(ResultTable table) => table.EndRow(year, scenario);
}
