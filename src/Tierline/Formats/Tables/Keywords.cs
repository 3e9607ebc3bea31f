using System.Text.Json;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Tables;

/// <summary>
/// The words for an enumeration's members in files and on the command line: <c>TimeLimit</c> is <c>time_limit</c>.
/// </summary>
internal static class Keywords
{
    public static string Of<T>(T value)
        where T : struct, Enum => Words<T>.All[Array.IndexOf(Words<T>.Values, value)];

    public static IReadOnlyList<string> All<T>()
        where T : struct, Enum => Words<T>.All;

    public static Parsed<T?> Parse<T>(string text)
        where T : struct, Enum
    {
        (string? word, string? fault) = Parse(text, Words<T>.All);
        return word is null ? new(null, fault) : new(Words<T>.Values[Array.IndexOf(Words<T>.All, word)]);
    }

    /// <summary>The one of these words that a text stands for.</summary>
    public static Parsed<string?> Parse(string text, IReadOnlyList<string> words)
    {
        if (words.Contains(text))
            return new(text);
        if (words.FirstOrDefault(word => Field.Normalise(word) == Field.Normalise(text)) is { } meant)
            return new(meant);
        string found = text.Length == 0 ? "nothing" : Quote(text);
        return new(
            null,
            $"expected {string.Join(", ", words.SkipLast(1))} or {words[^1]}, found {found}.{Suggestion(text, words)}"
        );
    }

    private static string Spell(string member) =>
        member switch
        {
            nameof(SecurityRule.NMinusOne) => "n-1",
            nameof(PlanObjective.WeightedRegret)
            or nameof(MarketOrder.WholesaleFirst)
            or nameof(MarketOrder.LocalFirst) => JsonNamingPolicy.KebabCaseLower.ConvertName(member),
            _ => JsonNamingPolicy.SnakeCaseLower.ConvertName(member),
        };

    private static class Words<T>
        where T : struct, Enum
    {
        public static readonly T[] Values = Enum.GetValues<T>();
        public static readonly string[] All = Array.ConvertAll(Enum.GetNames<T>(), Spell);
    }
}
