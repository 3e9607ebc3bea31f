using System.Collections.Immutable;
using Tierline.Formats.Tables;
using Tierline.Studies;
using static Tierline.Studies.Wording;

namespace Tierline.Formats.StudyFolders;

/// <summary>
/// A key with its value as text, from <c>study.yaml</c> or from an override. A list is held as its items with spaces
/// between.
/// </summary>
internal sealed record Setting(string Key, string Value, string Source, int? Line = null, int? Column = null)
{
    public InputProblem Problem(string message) =>
        new(Source, Line, Column is null ? Printable(Key) : $"{Column} ({Printable(Key)})", message);
}

/// <summary>The sort of value that a key takes.</summary>
internal enum KeyShape
{
    Text,
    Whole,
    Number,

    /// <summary>A number that may be written as a percentage.</summary>
    Rate,

    /// <summary>One number for all years, or one for each.</summary>
    ByYear,

    /// <summary>A list of years.</summary>
    Years,
}

/// <summary>
/// A key of <c>study.yaml</c> with one value: how it is set from text, where empty text restores the default, and the
/// text that sets it, where null is none.
/// </summary>
internal sealed record StudyKey(
    Field Field,
    KeyShape Shape,
    Func<Study, string, Parsed<Study>> Set,
    Func<Study, string?> Get
)
{
    public IReadOnlyList<string>? Choices { get; init; }

    public bool IsDefaultIn(Study study) => Get(study) == Get(new Study());

    public static StudyKey Text(Field field, Func<Study, string?> get, Func<Study, string?, Study> set) =>
        new(field, KeyShape.Text, (study, text) => new(set(study, text.Length == 0 ? null : text)), get);

    public static StudyKey Number(
        Field field,
        Func<Study, double?> get,
        Func<Study, double?, Study> set,
        KeyShape shape = KeyShape.Number
    ) =>
        Numbers(
            field,
            shape,
            study => get(study) is { } value ? [value] : [],
            (study, values) => set(study, values.Length == 0 ? null : values[0])
        );

    public static StudyKey Numbers(
        Field field,
        KeyShape shape,
        Func<Study, IReadOnlyList<double>> get,
        Func<Study, double[], Study> set
    )
    {
        Parsed<Study> Set(Study study, string text)
        {
            (double[] values, string? fault) = Parse(text, shape);
            return new(fault is null ? set(study, values) : study, fault);
        }
        return new StudyKey(field, shape, Set, study => get(study) is [_, ..] values ? Write(values, shape) : null);
    }

    public static StudyKey Keyword<T>(Field field, Func<Study, T> get, Func<Study, T, Study> set)
        where T : struct, Enum
    {
        Parsed<Study> Set(Study study, string text)
        {
            (T? value, string? fault) = text.Length == 0 ? new(default(T)) : Keywords.Parse<T>(text);
            return new(value is null ? study : set(study, value.Value), fault);
        }
        return new StudyKey(field, KeyShape.Text, Set, study => Keywords.Of(get(study)))
        {
            Choices = Keywords.All<T>(),
        };
    }

    /// <summary>The numbers in a value, of which an empty one has none.</summary>
    public static Parsed<double[]> Parse(string text, KeyShape shape)
    {
        if (text.Length == 0)
            return new([]);
        (double number, string? fault) = NumberStyle.Alone.Parse(text, allowPercent: shape == KeyShape.Rate);
        Parsed<double[]> parsed = shape is KeyShape.ByYear or KeyShape.Years
            ? NumberSeries.Parse(text, NumberStyle.Alone, Limits.Years)
            : new([number], fault);
        bool IsWhole(double value) => double.IsInteger(value) && Math.Abs(value) <= int.MaxValue;
        return shape switch
        {
            KeyShape.Whole when !IsWhole(number) => new([], $"expected a whole number, found {Quote(text)}."),
            KeyShape.Years when !parsed.Value.All(IsWhole) => new([], $"expected whole years, found {Quote(text)}."),
            _ => parsed,
        };
    }

    /// <summary>As YAML.</summary>
    public static string Write(IReadOnlyList<double> values, KeyShape shape) =>
        values is [double only] && shape != KeyShape.Years
            ? StudyKeys.Format(only)
            : $"[{string.Join(", ", values.Select(StudyKeys.Format))}]";
}

/// <summary>The value of a key for one group.</summary>
internal sealed record GroupValues(string Group, IReadOnlyList<double> Values);

/// <summary>
/// A key with a value for each group, as in <c>growth.demand</c>. Setting no values removes the group.
/// </summary>
internal sealed record GroupedKey(
    Field Field,
    KeyShape Shape,
    Func<Study, string, double[], Study> Set,
    Func<Study, IEnumerable<GroupValues>> Get
)
{
    /// <summary>Its groups, if they are not those of participants. The bare key then sets them all.</summary>
    public IReadOnlyList<string>? OwnGroups { get; init; }

    public static IEnumerable<GroupValues> Members(IEnumerable<KeyValuePair<string, double>> values) =>
        InOrder(values.Select(pair => new GroupValues(pair.Key, [pair.Value])));

    public static IEnumerable<GroupValues> Members(ImmutableDictionary<string, ImmutableArray<double>> values) =>
        InOrder(values.Select(pair => new GroupValues(pair.Key, pair.Value)));

    public static ImmutableDictionary<TGroup, double> With<TGroup>(
        ImmutableDictionary<TGroup, double> all,
        TGroup group,
        double[] values
    )
        where TGroup : notnull => values.Length == 0 ? all.Remove(group) : all.SetItem(group, values[0]);

    public static ImmutableDictionary<string, ImmutableArray<double>> With(
        ImmutableDictionary<string, ImmutableArray<double>> all,
        string group,
        double[] values
    ) => values.Length == 0 ? all.Remove(group) : all.SetItem(group, [.. values]);

    private static IEnumerable<GroupValues> InOrder(IEnumerable<GroupValues> members) =>
        members.OrderBy(member => member.Group, StringComparer.Ordinal);
}
