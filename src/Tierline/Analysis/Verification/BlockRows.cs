using static Tierline.Studies.Wording;

namespace Tierline.Analysis.Verification;

/// <summary>
/// One large table, a block at a time. It must hold exactly the rows that are asked of it, or it throws <see
/// cref="InvalidDataException"/>.
/// </summary>
internal sealed class BlockRows(StoredTable table, params string[] keyColumns) : IDisposable
{
    private readonly Dictionary<(string, string), StoredRow> current = [];
    private readonly IEnumerator<StoredRow> rows = table.Rows().GetEnumerator();
    private bool hasStarted;
    private StoredRow? next;

    public void Begin(Moment moment)
    {
        RequireAllTaken();
        if (!hasStarted)
            Advance();
        for (; next is not null && moment.IsThatOf(next); Advance())
        {
            string secondKey = keyColumns.Length > 1 ? next.Text(keyColumns[1]) : "";
            if (!current.TryAdd((next.Text(keyColumns[0]), secondKey), next))
                throw table.Fault($"has two rows for {Quote(next.Text(keyColumns[^1]))}");
        }
    }

    public StoredRow Take(string key, string secondKey = "") =>
        current.Remove((key, secondKey), out StoredRow? row)
            ? row
            : throw table.Fault(
                $"has no row for {Quote($"{key} {secondKey}".Trim())}, or its years and periods are out of order"
            );

    public void End()
    {
        RequireAllTaken();
        if (next is not null)
            throw table.Fault("has rows for a year or period that the study lacks");
    }

    public void Dispose() => rows.Dispose();

    private void Advance()
    {
        hasStarted = true;
        next = rows.MoveNext() ? rows.Current : null;
    }

    private void RequireAllTaken()
    {
        if (current.Values.FirstOrDefault() is { } spare)
            throw table.Fault($"has a row for {Quote(spare.Text(keyColumns[^1]))}, which the study lacks");
    }
}
