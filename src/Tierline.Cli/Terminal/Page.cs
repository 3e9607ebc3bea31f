using Spectre.Console;
using Tierline.Reports.Html;
using Tierline.Studies;

namespace Tierline.Cli.Terminal;

/// <summary>Lines of a summary, laid out the same on a terminal and in a pipe. Only the emphasis differs.</summary>
internal sealed class Page
{
    private readonly List<(string Text, Decoration Emphasis)> lines = [];

    public IReadOnlyList<(string Text, Decoration Emphasis)> Lines => lines;

    public Page Heading(string text) => Add(text, Decoration.Bold);

    public Page Text(string text = "") => Add(text, Decoration.None);

    /// <summary>Indented columns: the first <paramref name="textColumns"/> set left, and the figures right.</summary>
    public Page Table(IEnumerable<string[]> rows, string[]? header = null, int textColumns = 1)
    {
        List<string[]> all = header is null ? [.. rows] : [header, .. rows];
        int[] widths =
        [
            .. Enumerable
                .Range(0, all.Count == 0 ? 0 : all[0].Length)
                .Select(column => all.Max(row => row[column].GetCellWidth())),
        ];
        string Pad(string cell, int column) =>
            new string(' ', widths[column] - cell.GetCellWidth()) is var gap && column < textColumns
                ? cell + gap
                : gap + cell;
        foreach (string[] row in all)
            Add(
                ("  " + string.Join("   ", row.Select(Pad))).TrimEnd(),
                row == header ? Decoration.Dim : Decoration.None
            );
        return this;
    }

    public Page Table(TextTable table) => Table(table.Rows, table.Header, table.TextColumns);

    /// <summary>Warnings that must not be missed by someone who reads only the summary.</summary>
    public Page Notices(IEnumerable<string> notices) =>
        notices.Aggregate(this, (page, notice) => page.Heading($"! {notice}"));

    private Page Add(string text, Decoration emphasis)
    {
        lines.Add((Wording.Printable(text), emphasis));
        return this;
    }
}
