using Parquet;
using Parquet.Schema;

namespace Tierline.Formats.Tables;

/// <summary>Writes a table as Parquet, a row group at a time. Figures keep every digit.</summary>
internal sealed class ParquetTableWriter : TableWriter
{
    private const int RowsPerGroup = 1 << 17;

    private readonly FileStream file;
    private readonly ParquetWriter writer;
    private readonly DataField[] fields;
    private readonly List<string>[] texts;
    private readonly List<double?>[] numbers;
    private readonly ColumnKind[] kinds;
    private int column;
    private int rows;

    /// <summary>No cell of a column of whole numbers may be empty.</summary>
    public ParquetTableWriter(string path, TableSchema schema, Func<string, ColumnKind> kindOf)
    {
        kinds = Array.ConvertAll(schema.Fields, field => kindOf(field.Name));
        fields = [.. schema.Fields.Zip(kinds, (field, kind) => Describe(field.Name, kind))];
        texts = Array.ConvertAll(fields, _ => new List<string>());
        numbers = Array.ConvertAll(fields, _ => new List<double?>());
        file = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), file).GetAwaiter().GetResult();
    }

    public override TableWriter Text(string text)
    {
        texts[column++].Add(text);
        return this;
    }

    public override TableWriter Whole(int value) => Number(value);

    public override TableWriter Number(double? value, int decimals = 9)
    {
        numbers[column++].Add(value is { } number && double.IsFinite(number) ? number : null);
        return this;
    }

    public override void EndRow()
    {
        column = 0;
        if (++rows == RowsPerGroup)
            WriteGroup();
    }

    public override void Complete()
    {
        if (rows > 0)
            WriteGroup();
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        file.Dispose();
    }

    public override void Dispose() => file.Dispose();

    private static DataField Describe(string name, ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Text => new DataField<string>(name),
            ColumnKind.Whole => new DataField<int>(name),
            _ => new DataField<double?>(name),
        };

    private void WriteGroup()
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach ((int index, DataField field) in fields.Index())
        {
            Task write = kinds[index] switch
            {
                ColumnKind.Text => group.WriteAsync(field, texts[index]),
                ColumnKind.Whole => group.WriteAsync<int>(
                    field,
                    numbers[index].Select(whole => (int)whole!.Value).ToArray()
                ),
                _ => group.WriteAsync<double>(field, new ReadOnlyMemory<double?>([.. numbers[index]])),
            };
            write.GetAwaiter().GetResult();
            texts[index].Clear();
            numbers[index].Clear();
        }
        rows = 0;
    }
}
