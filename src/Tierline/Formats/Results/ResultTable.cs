using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Formats.Results;

/// <summary>
/// A result table that is being written. It ends each row with the calendar year and the scenario, if both the table
/// and the study have them.
/// </summary>
internal sealed class ResultTable : IDisposable
{
    private readonly Study study;
    private readonly bool hasCalendarYear;
    private readonly bool hasScenario;

    public ResultTable(TableSchema schema, Study study, Func<TableSchema, TableWriter> open)
    {
        bool Offers(string column) => schema.Find(column) is { IsRequired: false };
        this.study = study;
        hasCalendarYear = Offers(ResultTables.CalendarYear) && study.BaseYear is not null;
        hasScenario = Offers(ResultTables.Scenario) && !study.Scenarios.IsEmpty;

        bool IsWritten(Field field) =>
            field.Name switch
            {
                ResultTables.CalendarYear => hasCalendarYear,
                ResultTables.Scenario => hasScenario || field.IsRequired,
                _ => true,
            };
        Cells = open(schema with { Fields = Array.FindAll(schema.Fields, IsWritten) });
    }

    /// <summary>Takes the row's other cells.</summary>
    public TableWriter Cells { get; }

    public void EndRow(int? year = null, string? scenario = null)
    {
        if (hasCalendarYear)
            Cells.Whole(year is { } known ? study.Shown(known) : null);
        if (hasScenario)
            Cells.Text(scenario ?? "");
        Cells.EndRow();
    }

    public void Complete() => Cells.Complete();

    public void Dispose() => Cells.Dispose();
}
