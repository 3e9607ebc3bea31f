using System.Globalization;
using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;
using Tierline.Formats.Tables;

namespace Tierline.Formats.Results;

/// <summary>A row of a result table, with its cells in the order of the schema's columns.</summary>
/// <param name="Schema">The table.</param>
/// <param name="Cells">Null for a column that is not required, and that the file lacks. It reads as empty.</param>
internal sealed record ResultRow(TableSchema Schema, string?[] Cells)
{
    /// <summary>NaN if the cell is not a number, so that no comparison with it can pass.</summary>
    public double this[string column] =>
        double.TryParse(Cell(column), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN;

    public string Text(string column) => SpreadsheetText.Unprotect(Cell(column) ?? "");

    /// <summary>Whether the file has the column.</summary>
    public bool Has(string column) => Cell(column) is not null;

    private string? Cell(string column)
    {
        int index = 0;
        while (Schema.Fields[index].Name != column)
            index++;
        return Cells[index];
    }
}

/// <summary>Streams the rows of a result table, from CSV or Parquet.</summary>
internal static class ResultTableReader
{
    public static bool Exists(string folder, TableSchema schema) =>
        File.Exists(Path.Combine(folder, schema.Name + ".csv"))
        || File.Exists(Path.Combine(folder, schema.Name + ".parquet"));

    /// <exception cref="InvalidDataException">
    /// The table is missing or damaged. This is thrown as the rows are read.
    /// </exception>
    public static IEnumerable<ResultRow> Read(string folder, TableSchema schema)
    {
        string csv = Path.Combine(folder, schema.Name + ".csv"),
            parquet = Path.ChangeExtension(csv, "parquet");
        using IEnumerator<string?[]> rows = (
            File.Exists(csv) || !File.Exists(parquet) ? Csv(csv, schema) : Parquet(parquet, schema)
        ).GetEnumerator();
        while (Advance(rows, schema))
            yield return new ResultRow(schema, rows.Current);
    }

    private static bool Advance(IEnumerator<string?[]> rows, TableSchema schema)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // Damaged files make the two libraries throw almost anything.
            throw new InvalidDataException($"the table {schema.Name} cannot be read: {fault.Message.Split('\n')[0]}");
        }
    }

    private static IEnumerable<string?[]> Csv(string path, TableSchema schema)
    {
        using SepReader reader = new SepReaderOptions(new Sep(',')) { Unescape = true }.FromFile(path);
        int?[] columns = Array.ConvertAll(schema.Fields, field =>
            field.IsRequired || reader.Header.ColNames.Contains(field.Name)
                ? reader.Header.IndexOf(field.Name)
                : (int?)null
        );
        while (reader.MoveNext())
            yield return Array.ConvertAll(columns, column => column is { } at ? reader.Current[at].ToString() : null);
    }

    private static IEnumerable<string?[]> Parquet(string path, TableSchema schema)
    {
        using FileStream file = File.OpenRead(path);
        ParquetReader reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
        DataField? Stored(Tables.Field field) =>
            Array.Find(reader.Schema.DataFields, stored => stored.Name == field.Name)
            ?? (field.IsRequired ? throw new InvalidDataException($"it has no column {field.Name}.") : null);
        DataField?[] fields = Array.ConvertAll(schema.Fields, Stored);
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            string[]?[] columns = Array.ConvertAll(fields, field =>
                field is null ? null : ReadColumn(group, field).GetAwaiter().GetResult()
            );
            for (int row = 0; row < group.RowCount; row++)
                yield return Array.ConvertAll(columns, column => column?[row]);
        }
    }

    private static async Task<string[]> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        if (ResultTables.KindOf(field.Name) == ColumnKind.Text)
        {
            string?[] texts = new string[group.RowCount];
            await group.ReadAsync(field, texts.AsMemory()).ConfigureAwait(false);
            return Array.ConvertAll(texts, text => SpreadsheetText.Protect(text ?? ""));
        }
        if (field.ClrType == typeof(int))
        {
            int[] wholes = new int[group.RowCount];
            await group.ReadAsync<int>(field, wholes.AsMemory()).ConfigureAwait(false);
            return Array.ConvertAll(wholes, whole => whole.ToString(CultureInfo.InvariantCulture));
        }
        double?[] numbers = new double?[group.RowCount];
        await group.ReadAsync<double>(field, numbers.AsMemory()).ConfigureAwait(false);
        return Array.ConvertAll(numbers, number => ((Datum)number).InFile);
    }
}
