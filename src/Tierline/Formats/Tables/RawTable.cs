using Tierline.Studies;

namespace Tierline.Formats.Tables;

/// <summary>What a workbook says that a cell holds. Every cell of a CSV file is text.</summary>
internal enum CellKind
{
    Text,
    Number,
    Date,
}

/// <summary>A cell, trimmed. A number is in invariant form and a date in ISO form.</summary>
internal readonly record struct Cell(string Text, CellKind Kind = CellKind.Text)
{
    /// <summary>Stands for a formula whose workbook holds no value for it.</summary>
    public const string Uncalculated = "#UNCALCULATED_FORMULA!";

    public static Cell Empty => new("");

    public bool IsEmpty => Text.Length == 0;

    public bool IsError =>
        Text
            is "#N/A"
                or "#REF!"
                or "#NAME?"
                or "#VALUE!"
                or "#DIV/0!"
                or "#NUM!"
                or "#NULL!"
                or "#SPILL!"
                or Uncalculated;
}

/// <summary>A row that is not empty, and its line in the file or number in the sheet.</summary>
internal sealed record RawRow(int Line, Cell[] Cells)
{
    public Cell this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : Cell.Empty;
}

/// <summary>The cells of a CSV file or a sheet, before anything is known of their meaning.</summary>
/// <param name="source">The file, and the sheet if there is one.</param>
/// <param name="separator">Null for a sheet.</param>
internal sealed class RawTable(string source, char? separator)
{
    private long cells;

    public string Source => source;

    public char? Separator => separator;

    public List<RawRow> Rows { get; } = [];

    public IReadOnlyList<MergedRange> Merged { get; init; } = [];

    /// <summary>A warning for whoever uses the table.</summary>
    public InputProblem? Doubt { get; init; }

    /// <summary>Keeps a row unless it is empty.</summary>
    /// <exception cref="InvalidInputException">The table has outgrown a limit.</exception>
    public void Add(int line, Cell[] row)
    {
        cells += row.Length;
        if (cells > Limits.Cells || row.Length > Limits.Columns || line > Limits.Rows)
            throw new InvalidInputException(
                source,
                $"the table is past the limit of {Wording.Number(Limits.Rows)} rows, "
                    + $"{Wording.Number(Limits.Columns)} columns or {Wording.Number(Limits.Cells)} cells.",
                line
            );
        if (Array.Exists(row, cell => !cell.IsEmpty))
            Rows.Add(new RawRow(line, row));
    }
}
