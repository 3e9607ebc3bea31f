using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;

namespace Tierline.Formats.StudyFolders;

/// <summary>The headers of a study's tables, as files of each format have them.</summary>
internal static class StudyTables
{
    public static TableSchema Lines { get; } = Of(GridTables.Lines);

    public static TableSchema Participants { get; } = Of(BidderTables.Participants);

    public static TableSchema Periods { get; } = Of(TimeTables.Periods);

    public static TableSchema Candidates { get; } = Of(CandidateTable.Candidates);

    public static TableSchema Feeders { get; } = Of(FeederTables.Feeders);

    public static TableSchema FeederLines { get; } = Of(FeederTables.Lines);

    public static TableSchema FeederNodes { get; } = Of(FeederTables.Nodes);

    public static TableSchema LocalParticipants { get; } = Of(BidderTables.LocalParticipants);

    public static IEnumerable<TableSchema> All => StudyTable.All.Select(table => Of(table));

    public static TableSchema Of(StudyTable table, int format = Study.LatestFormat)
    {
        IEnumerable<Field> fields = table
            .Columns.Where(column => column.Since <= format)
            .Select(column => new Field(column.Name, column.Default, column.Meaning)
            {
                Since = column.Since,
                Alias = column.Alias,
            });
        return new TableSchema(table.Name, table.Purpose, [.. fields])
        {
            IsOpen = table.IsOpen,
            NewerColumns = [.. table.Columns.Where(column => column.Since > format).Select(column => column.Name)],
        };
    }
}
