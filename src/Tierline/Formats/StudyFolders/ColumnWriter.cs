using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;

namespace Tierline.Formats.StudyFolders;

internal sealed record WrittenColumn(string Header, Datum[] Cells);

/// <summary>Turns a study's records into the columns that are required or hold something.</summary>
internal sealed class ColumnWriter(Study study) : ITableVisitor<List<WrittenColumn>>
{
    public List<WrittenColumn> Visit<T>(StudyTable<T> table)
    {
        List<WrittenColumn> written = [];
        foreach (Column<T> column in table.Typed)
        {
            Datum[] cells =
            [
                .. table
                    .Get(study)
                    .Select(row => GoesWithoutSaying(row, column, table.Blank) ? default : Cell(row, column)),
            ];
            if (column.Default is null || Array.Exists(cells, cell => !cell.IsEmpty))
                written.Add(new WrittenColumn(column.Name, cells));
        }
        return written;
    }

    private static bool GoesWithoutSaying<T>(T row, Column<T> column, T blank)
    {
        bool mayBeEmpty = column.Default is not null || column.MayBeEmpty?.Invoke(row) == true;
        return mayBeEmpty && !column.IsAlwaysWritten && column.IsSameIn(row, blank);
    }

    private static Datum Cell<T>(T row, Column<T> column) =>
        column switch
        {
            TextColumn<T> text => text.Get(row),
            NumberColumn<T> number => number.Get(row),
            WholeColumn<T> whole => (double?)whole.Get(row),
            SeriesColumn<T> series => NumberSeries.Format(series.Get(row)),
            YesNoColumn<T> answer => answer.Get(row) ? "yes" : "no",
            KeywordColumn<T> keyword => keyword.WordIn(row),
            _ => throw new NotSupportedException($"The column {column.Name} is of a type that cannot be written."),
        };
}
