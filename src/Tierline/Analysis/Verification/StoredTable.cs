using System.Globalization;
using nietras.SeparatedValues;
using Parquet;
using Parquet.Schema;
using Tierline.Formats.Tables;

namespace Tierline.Analysis.Verification;

/// <summary>A table of a result folder, in CSV or Parquet, with whatever columns it was written with.</summary>
internal sealed record StoredTable(string Folder, string Name)
{
    public bool Exists => File.Exists(CsvPath) || File.Exists(ParquetPath);

    private string CsvPath => Path.Combine(Folder, Name + ".csv");

    private string ParquetPath => Path.Combine(Folder, Name + ".parquet");

    /// <exception cref="InvalidDataException">
    /// The table is missing or damaged. This is thrown as the rows are read.
    /// </exception>
    public IEnumerable<StoredRow> Rows()
    {
        bool isCsv = File.Exists(CsvPath) || !File.Exists(ParquetPath);
        using IEnumerator<StoredRow> rows = (isCsv ? CsvRows() : ParquetRows()).GetEnumerator();
        while (Advance(rows))
            yield return rows.Current;
    }

    public InvalidDataException Fault(string what) => new($"the table {Name} {what}.");

    private static Dictionary<string, int> Positions(IEnumerable<string> header) =>
        header.Index().ToDictionary(column => column.Item, column => column.Index);

    private static async Task<string[]> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(int))
        {
            int[] wholes = new int[group.RowCount];
            await group.ReadAsync<int>(field, wholes.AsMemory()).ConfigureAwait(false);
            return Array.ConvertAll(wholes, whole => whole.ToString(CultureInfo.InvariantCulture));
        }
        if (field.ClrType == typeof(double))
        {
            double?[] numbers = new double?[group.RowCount];
            await group.ReadAsync<double>(field, numbers.AsMemory()).ConfigureAwait(false);
            return Array.ConvertAll(numbers, number => ((Datum)number).InFile);
        }
        string?[] texts = new string[group.RowCount];
        await group.ReadAsync(field, texts.AsMemory()).ConfigureAwait(false);
        return Array.ConvertAll(texts, text => SpreadsheetText.Protect(text ?? ""));
    }

    private bool Advance(IEnumerator<StoredRow> rows)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // Damaged files make the two libraries throw almost anything.
            throw new InvalidDataException($"the table {Name} cannot be read: {fault.Message.Split('\n')[0]}");
        }
    }

    private IEnumerable<StoredRow> CsvRows()
    {
        using SepReader reader = new SepReaderOptions(new Sep(',')) { Unescape = true }.FromFile(CsvPath);
        Dictionary<string, int> columns = Positions(reader.Header.ColNames);
        while (reader.MoveNext())
        {
            string[] cells = new string[columns.Count];
            for (int column = 0; column < cells.Length; column++)
                cells[column] = reader.Current[column].ToString();
            yield return new StoredRow(Name, columns, cells);
        }
    }

    private IEnumerable<StoredRow> ParquetRows()
    {
        using FileStream file = File.OpenRead(ParquetPath);
        ParquetReader reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
        DataField[] fields = reader.Schema.DataFields;
        Dictionary<string, int> columns = Positions(fields.Select(field => field.Name));
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            string[][] cells = Array.ConvertAll(fields, field => ReadColumn(group, field).GetAwaiter().GetResult());
            for (int row = 0; row < group.RowCount; row++)
                yield return new StoredRow(Name, columns, Array.ConvertAll(cells, column => column[row]));
        }
    }
}
