using System.Globalization;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.Tables;

/// <summary>
/// Lists of numbers, as sizes and swept values are written: <c>100</c>, <c>20 40 80</c>, <c>1..100</c>, <c>0.5..1.5 by
/// 0.5</c>.
/// </summary>
internal static class NumberSeries
{
    /// <summary>
    /// Ranges are stepped in decimal arithmetic, so that 0.1..0.3 by 0.1 ends on 0.3. This keeps them inside its range.
    /// </summary>
    private const double LargestEnd = 1e20;

    /// <summary>An item is a number, then perhaps ".." and its end, then perhaps "by" and its step.</summary>
    private const int WordsInARange = 3;

    private const int WordsInASteppedRange = 5;

    public static Parsed<double[]> Parse(string text, NumberStyle style, int most)
    {
        Parsed<double[]> Refuse(string fault) => new([], fault);
        string[] words = Words(text, style);
        List<double> values = [];
        int at = 0;
        while (at < words.Length)
        {
            int length = ItemLength(words, at);
            List<double> numbers = [];
            for (int word = at; word < at + length; word += 2)
            {
                (double number, string? fault) = style.Parse(words.ElementAtOrDefault(word) ?? "", allowPercent: true);
                if (fault is not null)
                    return Refuse($"{fault} Write a list as 20 40 80, and a range as 1..100 or 0.5..1.5 by 0.5.");
                numbers.Add(number);
            }
            if (length == 1 && !style.CommaIsNoSeparator && words[at].Contains(',', StringComparison.Ordinal))
                return Refuse(
                    $"{Quote(words[at])} is ambiguous: it may be one number or a list. "
                        + "Separate numbers by spaces, and write decimals with a point."
                );

            string? refusal = numbers switch
            {
                [double from, double to, double step] => AddRange(values, from, to, step, most),
                [double from, double to] => AddRange(values, from, to, step: 1, most),
                _ => Add(values, numbers[0], most),
            };
            if (refusal is not null)
                return Refuse($"{Quote(text)} {refusal}");
            at += length;
        }
        return values.Count > 0
            ? new([.. values])
            : Refuse("expected a number, a list such as 20 40 80 or a range such as 1..100, found nothing.");
    }

    /// <summary>The shortest text that reads back as these values.</summary>
    public static string Format(IReadOnlyList<double> values)
    {
        static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture);
        string range =
            values.Count > 3
                ? $"{Text(values[0])}..{Text(values[^1])}"
                    + (values[1] - values[0] == 1 ? "" : $" by {Text(values[1] - values[0])}")
                : "";
        return range.Length > 0 && Parse(range, NumberStyle.Alone, values.Count).Value.SequenceEqual(values)
            ? range
            : string.Join(' ', values.Select(Text));
    }

    private static string[] Words(string text, NumberStyle style)
    {
        bool IsListWithoutSpaces(string word) =>
            word.Contains(',', StringComparison.Ordinal)
            && word.Count(c => c is ',' or '.') > 1
            && style.Parse(word, allowPercent: true).Fault is not null;
        return
        [
            .. text.Trim()
                .TrimStart('[')
                .TrimEnd(']')
                .Replace("\u2026", "..", StringComparison.Ordinal)
                .Replace("..", " .. ", StringComparison.Ordinal)
                .Replace(';', ' ')
                .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.TrimEnd(','))
                .Where(word => word.Length > 0)
                .SelectMany(word => IsListWithoutSpaces(word) ? word.Split(',') : [word]),
        ];
    }

    private static int ItemLength(string[] words, int start)
    {
        if (words.ElementAtOrDefault(start + 1) != "..")
            return 1;
        bool hasStep = "by".Equals(words.ElementAtOrDefault(start + WordsInARange), StringComparison.OrdinalIgnoreCase);
        return hasStep ? WordsInASteppedRange : WordsInARange;
    }

    private static string TooMany(int most) => $"gives more than the limit of {Number(most)} values.";

    private static string? Add(List<double> values, double value, int most)
    {
        values.Add(value);
        return values.Count > most ? TooMany(most) : null;
    }

    private static string? AddRange(List<double> values, double from, double to, double step, int most)
    {
        if (!(step > 0) || to < from)
            return "is not a rising range with a step above 0.";
        if ((to - from) / step >= most - values.Count)
            return TooMany(most);
        if (Math.Max(Math.Max(-from, to), step) > LargestEnd || step < 1 / LargestEnd)
            return "is outside the range of numbers that can be stepped.";
        for (decimal value = (decimal)from; value <= (decimal)to && values.Count <= most; value += (decimal)step)
            values.Add(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
        return values.Count > most ? TooMany(most) : null;
    }
}
