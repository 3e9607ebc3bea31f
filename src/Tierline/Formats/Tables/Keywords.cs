using System.Text.Json;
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
        string[] words = Words<T>.All;
        int index = Array.IndexOf(words, text) is int exact and >= 0
            ? exact
            : Array.IndexOf(words, Field.Normalise(text));
        return index >= 0
            ? new(Words<T>.Values[index])
            : new(
                null,
                $"expected {string.Join(", ", words[..^1])} or {words[^1]}, found {(text.Length == 0 ? "nothing" : Quote(text))}.{Suggestion(text, words)}"
            );
    }

    private static class Words<T>
        where T : struct, Enum
    {
        public static readonly T[] Values = Enum.GetValues<T>();
        public static readonly string[] All = Array.ConvertAll(
            Enum.GetNames<T>(),
            JsonNamingPolicy.SnakeCaseLower.ConvertName
        );
    }
}
