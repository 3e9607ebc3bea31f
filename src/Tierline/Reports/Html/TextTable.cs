namespace Tierline.Reports.Html;

/// <summary>A table's text: the first <paramref name="TextColumns"/> are set left, and the figures right.</summary>
internal sealed record TextTable(string[] Header, IReadOnlyList<string[]> Rows, int TextColumns = 1)
{
    /// <summary>Rows that are set apart below the others.</summary>
    public IReadOnlyList<string[]> Totals { get; init; } = [];

    /// <summary>A row for each item, under those of the columns that are shown. Text columns must come first.</summary>
    public static TextTable Of<T>(IEnumerable<T> items, params IEnumerable<TextColumn<T>> columns)
    {
        TextColumn<T>[] shown = [.. columns.Where(column => column.IsShown)];
        return new TextTable(
            Array.ConvertAll(shown, column => column.Heading),
            [.. items.Select(item => Array.ConvertAll(shown, column => column.Cell(item)))],
            shown.Count(column => column.IsText)
        );
    }
}

/// <summary>A column of a <see cref="TextTable"/>: figures, unless it says otherwise.</summary>
internal sealed record TextColumn<T>(string Heading, Func<T, string> Cell)
{
    public bool IsText { get; init; }

    public bool IsShown { get; init; } = true;
}
