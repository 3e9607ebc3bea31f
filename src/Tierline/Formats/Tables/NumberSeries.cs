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

    public static Parsed<double[]> Parse(string text, NumberStyle style, int most)
    {
        Parsed<double[]> Refuse(string fault) => new([], fault);
        string[] words =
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
                .SelectMany(word =>
                    word.Contains(',', StringComparison.Ordinal)
                    && word.Count(c => c is ',' or '.') > 1
                    && style.Parse(word, allowPercent: true).Fault is not null
                        ? word.Split(',')
                        : [word]
                ),
        ];
        List<double> values = [];
        for (int at = 0; at < words.Length; )
        {
            bool isRange = words.ElementAtOrDefault(at + 1) == "..",
                hasStep = isRange && "by".Equals(words.ElementAtOrDefault(at + 3), StringComparison.OrdinalIgnoreCase);
            int length =
                hasStep ? 5
                : isRange ? 3
                : 1;
            Parsed<double>[] parts =
            [
                .. Enumerable
                    .Range(0, (length + 1) / 2)
                    .Select(k => style.Parse(words.ElementAtOrDefault(at + (2 * k)) ?? "", allowPercent: true)),
            ];
            if (Array.Find(parts, part => part.Fault is not null).Fault is { } fault)
                return Refuse($"{fault} Write a list as 20 40 80, and a range as 1..100 or 0.5..1.5 by 0.5.");
            if (!isRange && !style.CommaIsNoSeparator && words[at].Contains(',', StringComparison.Ordinal))
                return Refuse(
                    $"{Quote(words[at])} is ambiguous: it may be one number or a list. Separate numbers by spaces, and write decimals with a point."
                );
            if (
                (
                    isRange
                        ? AddRange(values, parts[0].Value, parts[1].Value, hasStep ? parts[2].Value : 1, most)
                        : Add(values, parts[0].Value, most)
                ) is
                { } refusal
            )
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
