using Spectre.Console;
using Tierline.Reports.Html;
using Tierline.Studies;

namespace Tierline.Cli.Terminal;

internal readonly record struct PageLine(string Text, Decoration Emphasis = Decoration.None);

/// <summary>The sentences and tables of a summary, which are laid out once the width is known.</summary>
internal sealed class Page
{
    /// <summary>For tables where no width is known, as in a pipe.</summary>
    private const int TableWidth = 110;

    private readonly List<Func<int?, IEnumerable<PageLine>>> parts = [];

    public IEnumerable<PageLine> Lines(int? width) => parts.SelectMany(part => part(width));

    public Page Heading(string text) => Add(text, Decoration.Bold);

    public Page Text(string text = "") => Add(text, Decoration.None);

    /// <summary>Indented, each on lines of its own.</summary>
    public Page Sentences(IEnumerable<string> sentences) =>
        sentences.Aggregate(this, (page, sentence) => page.Add($"  {sentence}", Decoration.None, "    "));

    /// <summary>Indented columns: the first <paramref name="textColumns"/> set left, and the figures right.</summary>
    public Page Table(IEnumerable<string[]> rows, string[]? header = null, int textColumns = 1) =>
        Table(new TextTable(header ?? [], [.. rows], textColumns));

    public Page Table(TextTable table)
    {
        static string[] Printable(string[] cells) => Array.ConvertAll(cells, Wording.Printable);
        var layout = new TableLayout(
            table with
            {
                Header = Printable(table.Header),
                Rows = [.. table.Rows.Select(Printable)],
                Totals = [.. table.Totals.Select(Printable)],
            }
        );
        parts.Add(width => layout.Lines(width ?? TableWidth));
        return this;
    }

    /// <summary>Warnings that must not be missed by someone who reads only the summary.</summary>
    public Page Notices(IEnumerable<string> notices) =>
        notices.Aggregate(this, (page, notice) => page.Add($"! {notice}", Decoration.Bold, "  "));

    private Page Add(string text, Decoration emphasis, string indent = "")
    {
        parts.Add(width =>
            WordWrap.Lines(Wording.Printable(text), width, indent).Select(line => new PageLine(line, emphasis))
        );
        return this;
    }
}
