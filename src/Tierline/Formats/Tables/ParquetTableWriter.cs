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
    private int column,
        rows;

    /// <summary>
    /// The first column holds whole numbers, those that <paramref name="isText"/> accepts hold text, and the rest hold
    /// figures.
    /// </summary>
    public ParquetTableWriter(string path, TableSchema schema, Func<string, bool> isText)
    {
        fields =
        [
            .. schema.Fields.Select(
                (field, index) =>
                    index == 0 ? new DataField<int>(field.Name)
                    : isText(field.Name) ? new DataField<string>(field.Name)
                    : (DataField)new DataField<double?>(field.Name)
            ),
        ];
        (texts, numbers) = (
            Array.ConvertAll(fields, _ => new List<string>()),
            Array.ConvertAll(fields, _ => new List<double?>())
        );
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

    private void WriteGroup()
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach ((int index, DataField field) in fields.Index())
        {
            Task write =
                index == 0 ? group.WriteAsync<int>(field, numbers[0].Select(whole => (int)whole!.Value).ToArray())
                : texts[index].Count > 0 ? group.WriteAsync(field, texts[index])
                : group.WriteAsync<double>(field, new ReadOnlyMemory<double?>([.. numbers[index]]));
            write.GetAwaiter().GetResult();
            texts[index].Clear();
            numbers[index].Clear();
        }
        rows = 0;
    }
}
