using System.Collections.Immutable;
using Tierline.Formats.Tables;
using Tierline.Studies;
using Tierline.Studies.Columns;

namespace Tierline.Formats.StudyFolders;

/// <summary>Turns the rows of a table into records, column by column.</summary>
internal sealed class RecordReader(ProfileNames profiles)
{
    public ImmutableArray<T> Read<T>(StudyTable<T> table, Table source)
    {
        Column<T>[] columns = [.. table.Typed.Where(column => source.Schema.Has(column.Name))];
        return [.. source.Rows.Select(row => ReadRow(table.Blank, columns, row))];
    }

    private T ReadRow<T>(T record, Column<T>[] columns, TableRow row)
    {
        foreach (Column<T> column in columns)
        {
            if (!row[column.Name].IsEmpty)
                record = ReadCell(record, column, row);
        }

        // Whether a cell may be empty depends on the others. Reading one that may not logs the error.
        foreach (Column<T> column in columns)
        {
            if (column.Default is null && row[column.Name].IsEmpty && column.MayBeEmpty?.Invoke(record) != true)
                record = ReadCell(record, column, row);
        }
        return record;
    }

    private T ReadCell<T>(T record, Column<T> column, TableRow row) =>
        column switch
        {
            TextColumn<T> text => text.Set(record, Text(row, text.Name, text.Role)),
            NumberColumn<T> number => number.Set(record, row.Number(number.Name, number.IsShare)),
            WholeColumn<T> whole => whole.Set(record, row.Integer(whole.Name)),
            SeriesColumn<T> series => series.Set(record, [.. row.Series(series.Name, series.MostValues)]),
            YesNoColumn<T> answer => answer.Set(record, row.YesOrNo(answer.Name)),
            KeywordColumn<T> keyword => ReadKeyword(record, keyword, row),
            _ => throw new NotSupportedException($"The column {column.Name} is of a type that cannot be read."),
        };

    private string Text(TableRow row, string column, TextRole role)
    {
        string text = row.Name(column, mayBeDate: role != TextRole.Name);
        return role switch
        {
            TextRole.Profile => profiles.Use(text),
            TextRole.Group => Bidder.DefaultGroups.FirstOrDefault(known => known == Field.Normalise(text)) ?? text,
            _ => text,
        };
    }

    private static T ReadKeyword<T>(T record, KeywordColumn<T> column, TableRow row)
    {
        string text = row[column.Name].Text;
        (string? word, string? fault) = Keywords.Parse(text, column.Words);
        if (word is not null)
            return column.WithWord(record, word);
        row.Refuse(column.Name, $"{fault} {column.Advice.GetValueOrDefault(Field.Normalise(text))}".TrimEnd());
        return record;
    }
}
