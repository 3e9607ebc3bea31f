using Spectre.Console;

namespace Tierline.Cli.Terminal;

/// <summary>Breaks text between words and nowhere else, so that no number is ever cut.</summary>
internal static class WordWrap
{
    /// <summary>Further lines start with <paramref name="indent"/>. Without a width there is one line.</summary>
    public static List<string> Lines(string text, int? width, string indent = "")
    {
        if (width is null || text.GetCellWidth() <= width)
            return [text];
        string[] words = text.Split(' ');
        List<string> lines = [words[0]];
        foreach (string word in words.Skip(1))
        {
            string longer = $"{lines[^1]} {word}";
            if (longer.GetCellWidth() <= width || string.IsNullOrWhiteSpace(lines[^1]))
                lines[^1] = longer;
            else
                lines.Add(indent + word);
        }
        return lines;
    }

    public static int LongestWord(string text) => text.Split(' ').Max(word => word.GetCellWidth());
}
