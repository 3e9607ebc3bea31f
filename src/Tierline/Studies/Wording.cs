using System.Globalization;
using System.Text;

namespace Tierline.Studies;

/// <summary>How names and numbers appear in messages.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>The user's text in quotes, shortened, with nothing that could steer a terminal.</summary>
    public static string Quote(string text) =>
        $"'{Printable(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string Number(double value) =>
        Math.Abs(value) is >= 1e12 or (> 0 and < 1e-4)
            ? value.ToString("0.###e0", CultureInfo.InvariantCulture)
            : (value + 0.0).ToString(Math.Abs(value) >= 1e4 ? "#,0.#" : "0.######", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun, string? plural = null) =>
        $"{count.ToString("#,0", CultureInfo.InvariantCulture)} {(count == 1 ? noun : plural ?? noun + "s")}";

    /// <summary>The first few items, and how many more there are.</summary>
    public static string List(IEnumerable<string> items, int most = 6)
    {
        List<string> all = [.. items];
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    /// <summary>A year counted from 1 as people are shown it: "2028", or without a base year "year 3".</summary>
    public static string Year(Study study, int year) =>
        study.BaseYear is null ? $"year {year}" : $"{study.Shown(year)}";

    public static string Plan(Study study, IEnumerable<Investment> plan, int most = int.MaxValue)
    {
        string Describe(Investment investment) =>
            $"{investment.Asset} +{Number(investment.AddedMw)} MW in {Year(study, investment.Year)}"
            + (investment.Scenario is null ? "" : $" if {investment.Scenario}");
        return List(plan.Select(Describe), most) is [_, ..] list ? list : "nothing";
    }

    /// <summary>" Did you mean 'x'?" if a known word is close, and otherwise nothing.</summary>
    public static string Suggestion(string word, IEnumerable<string> known) =>
        known.FirstOrDefault(other => other == word + ".0" || other + ".0" == word) is { } whole
            ? $" Names are text, so it is not the same as {Quote(whole)}."
        : word.Any(IsLooseAccent) || (!Ascii.IsValid(word) && known.Any(other => other.Any(IsLooseAccent)))
            ? " If it looks the same as one that is, their accents are stored differently: "
                + "copy one name over the other."
        : Nearest(word, known) is { } nearest ? $" Did you mean {Quote(nearest)}?"
        : "";

    /// <summary>The known word that <paramref name="word"/> most looks like a misspelling of, if any.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        const int mostCompared = 5000;
        int allowed =
            word.Length > LongestQuote ? -1
            : word.Length < 3 ? 0
            : word.Length < 8 ? 1
            : 2;
        return known
            .Take(mostCompared)
            .Where(other => Math.Abs(other.Length - word.Length) <= allowed)
            .Select(other => (Word: other, Distance: Distance(word.ToLowerInvariant(), other.ToLowerInvariant())))
            .Where(other => other.Distance <= allowed)
            .OrderBy(other => other.Distance)
            .Select(other => other.Word)
            .FirstOrDefault();
    }

    private static bool IsLooseAccent(char c) => c is >= '\u0300' and <= '\u036F';

    /// <summary>The number of insertions, deletions, replacements and swaps of neighbours between two words.</summary>
    private static int Distance(string a, string b)
    {
        int[,] d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(d[i - 1, j], d[i, j - 1]) + 1,
                            d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }
        return d[a.Length, b.Length];
    }
}
