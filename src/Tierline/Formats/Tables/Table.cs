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
        Raw = raw;
        Schema = schema;
        Log = log;
        Numbers = NumberStyle.Of(raw);
        int position = FindHeader();
        Header = raw.Rows[position];
        WarnOfTitles(position);
        if (raw.Doubt is { } doubt)
            log.Warnings.Add(doubt);
        MergedCells.Resolve(raw, Header, log);
        LocateColumns();
        Rows =
        [
            .. raw.Rows.Skip(position + 1).Where(FitsHeader).Select((row, index) => new TableRow(this, row, index)),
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
        int chosen = ChooseSheet(sheets, schema) ?? throw NoSheet(file, sheets.Select(sheet => sheet.Name), schema);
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

    public static string UnknownColumn(string header) => $"{Quote(header)} is not a known column, and is not read.";

    public static string NewerColumn(string header) =>
        $"the column {Quote(header)} needs 'format: 2' in study.yaml, and is not read.";

    private static int? ChooseSheet(List<(string Name, RawTable Table)> sheets, TableSchema schema)
    {
        IEnumerable<int> all = Enumerable.Range(0, sheets.Count);
        if (all.Where(sheet => Field.Normalise(sheets[sheet].Name) == schema.Name).ToList() is [int named, ..])
            return named;
        List<int> possible = [.. all.Where(sheet => sheets.Count == 1 || Resembles(sheets[sheet].Table, schema))];
        return possible is [int only] ? only : null;
    }

    private static InvalidInputException NoSheet(InputFile file, IEnumerable<string> names, TableSchema schema)
    {
        string found = names.Any() ? List(names.Select(Quote)) : "none";
        return new InvalidInputException(
            file.Path,
            $"expected one sheet of {schema.Name}, found {found}. Name the one to read '{schema.Name}'."
        );
    }

    private static bool Resembles(RawTable raw, TableSchema schema) =>
        raw
            .Rows.Take(CsvReader.HeaderSearchRows)
            .Any(row =>
                row.Cells.Count(cell => schema.Has(cell.Text)) >= schema.Fields.Count(field => field.IsRequired)
            );

    /// <summary>The position of the early row that has most known columns.</summary>
    private int FindHeader()
    {
        string[] required = [.. Schema.Fields.Where(field => field.IsRequired).Select(field => field.Name)];
        string expected = "expected a header row" + (required.Length > 0 ? $" with {string.Join(", ", required)}" : "");
        if (Raw.Rows.Count == 0)
            throw new InvalidInputException(Raw.Source, $"{expected}, found an empty file.");

        int KnownColumns(int row) => Raw.Rows[row].Cells.Count(cell => Schema.Has(cell.Text));
        int position = Enumerable.Range(0, Math.Min(Raw.Rows.Count, CsvReader.HeaderSearchRows)).MaxBy(KnownColumns);
        if (required.Length > 0 && KnownColumns(position) == 0)
            throw new InvalidInputException(Raw.Source, $"{expected}, found none.", Raw.Rows[position].Line);
        return position;
    }

    private void WarnOfTitles(int count)
    {
        static bool IsComment(RawRow row) =>
            row.Cells.Count(cell => !cell.IsEmpty) == 1
            && (row[0].Text.StartsWith('#') || row[0].Text.StartsWith("sep=", StringComparison.Ordinal));
        if (Raw.Rows.Take(count).FirstOrDefault(row => !IsComment(row)) is { } title)
            Log.Warning(
                Raw.Source,
                title.Line,
                null,
                $"{Count(count, "row")} above the header {(count == 1 ? "is" : "are")} not read."
            );
    }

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
                    Schema.IsNewer(other) ? NewerColumn(other) : UnknownColumn(other)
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
    public static string? Misspelt(string header, List<string> absent) =>
        Nearest(header, absent)
        ?? absent.Find(name =>
            name.Replace("_", "", StringComparison.Ordinal) == header
            || (
                name.StartsWith(header + "_", StringComparison.Ordinal)
                && name[header.Length..]
                    is "_mw"
                        or "_pu"
                        or "_deg"
                        or "_ohm"
                        or "_years"
                        or "_mvar"
                        or "_km"
                        or "_kv"
                        or "_h"
            )
        );

    /// <summary>Logs why not, if a row cannot be read under the header.</summary>
    private bool FitsHeader(RawRow row)
    {
        if ((StrayCell(row) ?? MissingCell(row) ?? Total(row)) is not { } problem)
            return true;
        Log.Errors.Add(problem);
        IsIncomplete = true;
        return false;
    }

    private InputProblem? StrayCell(RawRow row)
    {
        // A first column with no header is the index that pandas writes.
        for (int column = Header.Cells.Length == 1 ? 0 : 1; column < row.Cells.Length; column++)
        {
            if (row[column].IsEmpty || !Header[column].IsEmpty)
                continue;
            string hint =
                Raw.Separator == ','
                    ? " A number with a comma in it must be in quotes, or be written with a point."
                    : "";
            string message = $"{Quote(row[column].Text)} stands in a column with no header.{hint}";
            return new InputProblem(Raw.Source, row.Line, $"{column + 1}", message);
        }
        return null;
    }

    private InputProblem? MissingCell(RawRow row)
    {
        Field? cut = Array.Find(Schema.Fields, field => field.IsRequired && IndexOf(field.Name) >= row.Cells.Length);
        if (cut is null || Raw.Separator is null)
            return null;
        string message =
            $"the row ends after {Count(row.Cells.Length, "cell")}; expected {Header.Cells.Length}, as in the header.";
        return new InputProblem(Raw.Source, row.Line, cut.Name, message);
    }

    private InputProblem? Total(RawRow row)
    {
        const string message = "this looks like a row of totals, which would be read as data. Remove it, or rename it.";
        return IsTotal(row) ? new InputProblem(Raw.Source, row.Line, null, message) : null;
    }

    /// <summary>A last row that is labelled as a total and holds nothing else but numbers.</summary>
    private bool IsTotal(RawRow row) =>
        ReferenceEquals(row, Raw.Rows[^1])
        && Raw.Rows.IndexOf(Header) < Raw.Rows.Count - 2
        && row.Cells.Where(cell => !cell.IsEmpty && Numbers.Parse(cell).Fault is not null).ToList() is [var label]
        && Field.Normalise(label.Text).TrimEnd(':') is "total" or "totals" or "sum" or "grand_total";
}
