using System.Text;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Tables;

/// <summary>
/// A raw table matched to a schema: its header found, its columns located, and its rows ready to be read by column
/// name.
/// </summary>
internal sealed class Table
{
    private readonly Dictionary<string, int> columns = [];

    /// <exception cref="InvalidInputException">It has no header.</exception>
    public Table(RawTable raw, TableSchema schema, InputLog log)
    {
        (Raw, Schema, Log, Numbers) = (raw, schema, log, NumberStyle.Of(raw));
        string expected = schema.Fields.Any(field => field.IsRequired)
            ? $" with {string.Join(", ", schema.Fields.Where(field => field.IsRequired).Select(field => field.Name))}"
            : "";
        (int position, Header) = raw
            .Rows.Take(CsvReader.HeaderSearchRows)
            .Index()
            .DefaultIfEmpty()
            .MaxBy(row => row.Item?.Cells.Count(cell => schema.Has(cell.Text)));
        if (Header is null || (expected.Length > 0 && !Header.Cells.Any(cell => schema.Has(cell.Text))))
            throw new InvalidInputException(
                raw.Source,
                $"expected a header row{expected}, found {(Header is null ? "an empty file" : "none")}.",
                Header?.Line
            );
        if (
            raw
                .Rows.Take(position)
                .FirstOrDefault(row =>
                    row.Cells.Count(cell => !cell.IsEmpty) > 1
                    || !(row[0].Text.StartsWith('#') || row[0].Text.StartsWith("sep=", StringComparison.Ordinal))
                ) is
            { } title
        )
            log.Warning(
                raw.Source,
                title.Line,
                null,
                $"{Count(position, "row")} above the header {(position == 1 ? "is" : "are")} not read."
            );

        LocateColumns();
        Rows =
        [
            .. raw
                .Rows.Skip(position + 1)
                .Index()
                .Where(row => FitsHeader(row.Item))
                .Select((row, index) => new TableRow(this, row.Item, index)),
        ];
    }

    public RawTable Raw { get; }

    public TableSchema Schema { get; }

    public InputLog Log { get; }

    public NumberStyle Numbers { get; }

    public RawRow Header { get; }

    public List<TableRow> Rows { get; }

    /// <summary>The headers that the schema does not name, as they are written.</summary>
    public List<string> OtherColumns { get; } = [];

    /// <summary>
    /// Whether a column or a row had to be left out, so that references to this table cannot be checked.
    /// </summary>
    public bool IsIncomplete { get; private set; }

    /// <summary>The cells, by row and column, about which an error has been logged.</summary>
    public HashSet<(int Row, string Column)> Refused { get; } = [];

    /// <summary>Reads a CSV file, or the one sheet of a workbook that has the table's name or is alone in it.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read as a table.</exception>
    public static Table Read(InputFile file, TableSchema schema, InputLog log, Encoding? codePage = null)
    {
        if (!file.IsZip && !file.Path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
            return new Table(CsvReader.Read(file.Path, file.Text(log, codePage), schema.Has), schema, log);
        List<(string Name, RawTable Table)> sheets = WorkbookReader.Read(file);
        int chosen = sheets.FindIndex(sheet => Field.Normalise(sheet.Name) == schema.Name);
        if (
            chosen < 0
            && sheets.Index().Where(sheet => sheets.Count == 1 || Resembles(sheet.Item.Table, schema)).ToList()
                is [var only]
        )
            chosen = only.Index;
        if (chosen < 0)
            throw new InvalidInputException(
                file.Path,
                $"expected one sheet of {schema.Name}, found {(sheets.Count == 0 ? "none" : List(sheets.Select(sheet => Quote(sheet.Name))))}. Name the one to read '{schema.Name}'."
            );
        if (sheets.Count > 1)
            log.Warning(file.Path, null, null, $"only the sheet {Quote(sheets[chosen].Name)} is read.");
        return new Table(sheets[chosen].Table, schema, log);
    }

    /// <summary>
    /// The position of a column, given by a schema's name or one of <see cref="OtherColumns"/>, or -1.
    /// </summary>
    public int IndexOf(string column) => columns.GetValueOrDefault(column, -1);

    /// <summary>A column's name, or its alias if the header has that instead.</summary>
    public string HeaderOf(string column) =>
        Schema.Find(column)?.Alias is { } alias && Field.Normalise(Header[IndexOf(column)].Text) == alias
            ? alias
            : column;

    /// <summary>Drops rows, with a warning for each.</summary>
    public void LeaveOut(Predicate<TableRow> isLeftOut, string why)
    {
        foreach (TableRow row in Rows.FindAll(isLeftOut))
            Log.Warning(Raw.Source, row.Line, null, why);
        Rows.RemoveAll(isLeftOut);
    }

    public static string NewerColumn(string header) =>
        $"the column {Quote(header)} needs 'format: 2' in study.yaml, and is not read.";

    private static bool Resembles(RawTable raw, TableSchema schema) =>
        raw
            .Rows.Take(CsvReader.HeaderSearchRows)
            .Any(row =>
                row.Cells.Count(cell => schema.Has(cell.Text)) >= schema.Fields.Count(field => field.IsRequired)
            );

    private void LocateColumns()
    {
        HashSet<string> written = [.. Header.Cells.Select(cell => Field.Normalise(cell.Text))];
        HashSet<string> seen = [];
        foreach ((int index, Cell cell) in Header.Cells.Index().Where(cell => !cell.Item.IsEmpty))
        {
            // Beside the column that it may stand for, an alias is a column like any other.
            Field? field = Schema.Find(cell.Text);
            if (field is not null && field.Name != Field.Normalise(cell.Text) && written.Contains(field.Name))
                field = null;
            string name = field?.Name ?? SpreadsheetText.Unprotect(cell.Text);
            if (!seen.Add(Schema.IsOpen ? name : Field.Normalise(name)))
                Log.Error(
                    Raw.Source,
                    Header.Line,
                    $"{index + 1}",
                    $"the column {Quote(name)} appears twice; expected it once."
                );
            else if (columns.TryAdd(name, index) && field is null)
                OtherColumns.Add(name);
        }

        List<string> absent =
        [
            .. Schema
                .Fields.Where(field => !columns.ContainsKey(field.Name) && (field.IsRequired || !Schema.IsOpen))
                .Select(field => field.Name),
        ];
        foreach (string other in OtherColumns)
        {
            if (Misspelt(Field.Normalise(other), absent) is { } meant)
            {
                Log.Error(
                    Raw.Source,
                    Header.Line,
                    $"{columns[other] + 1}",
                    $"{Quote(other)} is not a known column. Did you mean '{meant}'?"
                );
                IsIncomplete = absent.Remove(meant);
            }
            else if (!Schema.IsOpen)
            {
                Log.Warning(
                    Raw.Source,
                    Header.Line,
                    $"{columns[other] + 1}",
                    Schema.IsNewer(other)
                        ? NewerColumn(other)
                        : $"{Quote(other)} is not a known column, and is not read."
                );
            }
        }
        foreach (Field field in Schema.Fields.Where(field => field.IsRequired && absent.Contains(field.Name)))
        {
            Log.Error(Raw.Source, Header.Line, field.Name, "this column is missing from the header.");
            IsIncomplete = true;
        }
    }

    /// <summary>A slip of the keys, or a known name with its unit or its underscores left off.</summary>
    private static string? Misspelt(string header, List<string> absent) =>
        Nearest(header, absent)
        ?? absent.Find(name =>
            name.Replace("_", "", StringComparison.Ordinal) == header
            || (
                name.StartsWith(header + "_", StringComparison.Ordinal)
                && name[header.Length..] is "_mw" or "_pu" or "_deg" or "_ohm" or "_years" or "_mvar"
            )
        );

    private bool FitsHeader(RawRow row)
    {
        int stray = Enumerable
            .Range(0, row.Cells.Length)
            .FirstOrDefault(
                column => !row[column].IsEmpty && Header[column].IsEmpty && (column > 0 || Header.Cells.Length == 1),
                -1
            );
        Field? cut = Raw.Separator is null
            ? null
            : Array.Find(Schema.Fields, field => field.IsRequired && IndexOf(field.Name) >= row.Cells.Length);
        if (stray >= 0)
            Log.Error(
                Raw.Source,
                row.Line,
                $"{stray + 1}",
                $"{Quote(row[stray].Text)} stands in a column with no header.{(Raw.Separator == ',' ? " A number with a comma in it must be in quotes, or be written with a point." : "")}"
            );
        else if (cut is not null)
            Log.Error(
                Raw.Source,
                row.Line,
                cut.Name,
                $"the row ends after {Count(row.Cells.Length, "cell")}; expected {Header.Cells.Length}, as in the header."
            );
        else if (!IsTotal(row))
            return true;
        else
            Log.Error(
                Raw.Source,
                row.Line,
                null,
                "this looks like a row of totals, which would be read as data. Remove it, or rename it."
            );
        IsIncomplete = true;
        return false;
    }

    /// <summary>A last row that is labelled as a total and holds nothing else but numbers.</summary>
    private bool IsTotal(RawRow row) =>
        ReferenceEquals(row, Raw.Rows[^1])
        && Raw.Rows.IndexOf(Header) < Raw.Rows.Count - 2
        && row.Cells.Where(cell => !cell.IsEmpty && Numbers.Parse(cell).Fault is not null).ToList() is [var label]
        && Field.Normalise(label.Text).TrimEnd(':') is "total" or "totals" or "sum" or "grand_total";
}
