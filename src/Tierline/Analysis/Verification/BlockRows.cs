using Tierline.Formats.Results;
using Tierline.Formats.Tables;
using Tierline.Studies;

namespace Tierline.Analysis.Verification;

/// <summary>One large table, a year and period at a time. It must hold exactly the rows that are asked of it.</summary>
internal sealed class BlockRows : IDisposable
{
    private readonly TableSchema schema;
    private readonly string[] keyColumns;
    private readonly IEnumerator<ResultRow> rows;
    private readonly Dictionary<(string, string), ResultRow> current = [];
    private bool hasNext;

    public BlockRows(string folder, TableSchema schema, params string[] keyColumns)
    {
        (this.schema, this.keyColumns, rows) = (
            schema,
            keyColumns,
            ResultTableReader.Read(folder, schema).GetEnumerator()
        );
        hasNext = rows.MoveNext();
    }

    /// <exception cref="InvalidDataException">
    /// The last block had a row to spare, or this one has a row twice.
    /// </exception>
    public void Begin(int year, string period)
    {
        RequireAllTaken();
        for (
            ;
            hasNext && rows.Current["year"] == year && rows.Current.Text("period") == period;
            hasNext = rows.MoveNext()
        )
        {
            if (
                !current.TryAdd(
                    (rows.Current.Text(keyColumns[0]), keyColumns.Length > 1 ? rows.Current.Text(keyColumns[1]) : ""),
                    rows.Current
                )
            )
                throw Fault($"has two rows for {Wording.Quote(rows.Current.Text(keyColumns[^1]))}");
        }
    }

    /// <exception cref="InvalidDataException">There is no such row.</exception>
    public ResultRow Take(string key, string secondKey = "") =>
        current.Remove((key, secondKey), out ResultRow? row)
            ? row
            : throw Fault(
                $"has no row for {Wording.Quote($"{key} {secondKey}".Trim())}, or its years and periods are out of order"
            );

    public void End()
    {
        RequireAllTaken();
        if (hasNext)
            throw Fault("has rows for a year or period that the study lacks");
    }

    public void Dispose() => rows.Dispose();

    private void RequireAllTaken()
    {
        if (current.Count > 0)
            throw Fault(
                $"has a row for {Wording.Quote(current.Values.First().Text(keyColumns[^1]))}, which the study lacks"
            );
    }

    private InvalidDataException Fault(string what) => new($"the table {schema.Name} {what}.");
}
